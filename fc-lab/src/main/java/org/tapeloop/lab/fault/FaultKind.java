package org.tapeloop.lab.fault;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.text.Choices;

/** What a rule does when it fires. The names are those that users type, and label a metric. */
public enum FaultKind {
    DROP(Layer.FRAME, "loses a frame"),
    DELAY(Layer.FRAME, "holds a frame back while later ones pass"),
    DUPLICATE(Layer.FRAME, "sends a frame twice"),
    REORDER(Layer.FRAME, "swaps a frame with the next one"),
    TRUNCATE(Layer.FRAME, "cuts a frame short"),
    BAD_CRC(Layer.FRAME, "spoils a frame's CRC"),
    EOFA(Layer.FRAME, "ends a frame with EOFa"),
    LIP(Layer.EVENT, "initializes the loop"),
    ALPA_CHANGE(Layer.EVENT, "moves a port to another AL_PA"),
    BIT_ERRORS(Layer.EVENT, "flips bits on a fibre"),
    LOSS_OF_SIGNAL(Layer.EVENT, "takes a port's link down for a while"),
    WITHHOLD_CREDIT(Layer.EVENT, "makes a port grant no credit for a while"),
    BYPASS(Layer.EVENT, "has the hub bypass a port for a while"),
    CLEAR_VIRTUAL_LINKS(Layer.EVENT, "throws FCoE hosts out of the fabric"),
    RSCN_STORM(Layer.EVENT, "has the switch report changes that did not happen"),
    REJECT(Layer.FRAME, "answers FLOGI, PLOGI, PRLI or another link service with LS_RJT"),
    IGNORE(Layer.FRAME, "leaves a link service unanswered"),
    LOGO(Layer.EVENT, "logs a host out"),
    PRLO(Layer.EVENT, "ends a host's process login"),
    IMPOSTOR(Layer.FRAME, "gives another port name at the same address"),
    WRONG_SECRET(Layer.FRAME, "spoils a DH-CHAP response"),
    REAUTHENTICATE(Layer.EVENT, "asks a host for DH-CHAP again"),
    BUSY(Layer.COMMAND, "answers a command with BUSY"),
    SENSE(Layer.COMMAND, "answers a command with any sense"),
    UNIT_ATTENTION(Layer.COMMAND, "answers a command with a unit attention"),
    SLOW_STATUS(Layer.COMMAND, "runs a command and holds its status back"),
    DEFERRED_WRITE_ERROR(Layer.COMMAND, "reports that an earlier write failed"),
    MEDIUM_ERROR(Layer.COMMAND, "fails every READ or WRITE of one block"),
    STUCK_PICKER(Layer.COMMAND, "fails every move"),
    TAPE_ALERT(Layer.COMMAND, "sets flags in the TapeAlert log page"),
    POWER_CYCLE(Layer.EVENT, "switches a port's device off and on");

    /** What a fault acts on: a frame as it passes, a port or the network, or a command at its device. */
    public enum Layer {
        FRAME,
        EVENT,
        COMMAND
    }

    public final Layer layer;
    private final String effect;

    FaultKind(Layer layer, String effect) {
        this.layer = layer;
        this.effect = effect;
    }

    /** A clause for help texts and reports. */
    public String effect() {
        return effect;
    }

    /** The keys that a rule of this kind may have. */
    public List<Key<?>> keys() {
        List<Key<?>> matches = switch (this) {
            case REJECT, IGNORE, IMPOSTOR -> List.of(Key.SERVICE);
            case WRONG_SECRET -> List.of(Key.DIRECTION);
            case STUCK_PICKER, TAPE_ALERT -> List.of();
            default -> layer == Layer.COMMAND ? List.of(Key.OPCODE) : Key.FRAME_MATCHES;
        };
        return Stream.of(List.<Key<?>>of(Key.PORT, Key.INITIATOR), matches, Key.FIRING, settings())
                .flatMap(List::stream)
                .toList();
    }

    private List<Key<?>> settings() {
        return switch (this) {
            case DELAY, REORDER, SLOW_STATUS -> List.of(Key.DELAY);
            case TRUNCATE -> List.of(Key.BYTES);
            case LIP -> List.of(Key.LIP);
            case ALPA_CHANGE -> List.of(Key.ALPA);
            case BIT_ERRORS -> List.of(Key.BITS);
            case LOSS_OF_SIGNAL, WITHHOLD_CREDIT, BYPASS, POWER_CYCLE -> List.of(Key.DURATION);
            case RSCN_STORM -> List.of(Key.NOTICES);
            case REJECT -> List.of(Key.REASON);
            case IMPOSTOR -> List.of(Key.NAME, Key.DURATION);
            case SENSE -> List.of(Key.SENSE);
            case UNIT_ATTENTION -> List.of(Key.CODE);
            case MEDIUM_ERROR -> List.of(Key.BLOCK);
            case TAPE_ALERT -> List.of(Key.FLAGS);
            default -> List.of();
        };
    }

    @Nullable
    public Key<?> requiredKey() {
        return switch (this) {
            case DELAY, SLOW_STATUS -> Key.DELAY;
            case REJECT, IGNORE -> Key.SERVICE;
            case SENSE -> Key.SENSE;
            case MEDIUM_ERROR -> Key.BLOCK;
            case TAPE_ALERT -> Key.FLAGS;
            default -> null;
        };
    }

    /** A state rather than an accident: unless the rule says otherwise, it strikes every match. */
    boolean persists() {
        return this == IMPOSTOR || this == MEDIUM_ERROR || this == STUCK_PICKER;
    }

    public Set<TopologyKind> topologies() {
        return switch (this) {
            case LIP, ALPA_CHANGE, BIT_ERRORS, BYPASS ->
                EnumSet.of(TopologyKind.PRIVATE_LOOP, TopologyKind.PUBLIC_LOOP);
            case CLEAR_VIRTUAL_LINKS, RSCN_STORM -> EnumSet.of(TopologyKind.PUBLIC_LOOP, TopologyKind.FABRIC);
            case WITHHOLD_CREDIT ->
                EnumSet.of(TopologyKind.PRIVATE_LOOP, TopologyKind.PUBLIC_LOOP, TopologyKind.FABRIC);
            default -> EnumSet.allOf(TopologyKind.class);
        };
    }

    @Override
    public String toString() {
        return Choices.nameOf(this);
    }
}
