package org.tapeloop.changer;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tapeloop.changer.element.AddressMap;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.operator.Condition;
import org.tapeloop.changer.operator.Conditions;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.operator.Trouble;
import org.tapeloop.changer.plan.ChangerPlan;
import org.tapeloop.changer.plan.Opening;
import org.tapeloop.changer.robot.Move;
import org.tapeloop.changer.robot.MoveOutcome;
import org.tapeloop.changer.robot.Robot;
import org.tapeloop.scsi.reserve.MediumRemoval;
import org.tapeloop.scsi.reserve.Reservations;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.SavedState;
import org.tapeloop.scsi.unit.UnitRules;

/** One medium changer logical unit: a view of its library, with addresses, reservations and attentions of its own. */
public final class Changer implements Robot.Mover {

    private final TapeLibrary library;
    private final ChangerPlan plan;
    private final LogicalUnit unit;
    private final LogicalUnit absentUnit;
    private final SavedState memory;
    private final Reservations reservations;
    private final Map<Opening, MediumRemoval> locks = new HashMap<>();
    private Supplier<Optional<AdditionalSense>> modeObstacle = Optional::empty;
    private AddressMap addresses;
    private boolean wasReady;
    private Conditions.@Nullable Mishap mishap;

    Changer(TapeLibrary library, ChangerPlan plan) {
        this.library = library;
        this.plan = plan;
        addresses = plan.addresses();
        memory = library.setup().memory().apply(plan.name());
        UnitRules rules = library.model().rules(this);
        unit = new LogicalUnit(plan.name(), rules, library.setup().scheduler());
        absentUnit = LogicalUnit.absent(plan.name(), rules.senseFormat());
        reservations = new Reservations(unit);
        for (Opening opening : library.blueprint().openings()) {
            locks.put(opening, new MediumRemoval(unit));
        }
    }

    /** Every element by rising address. The list is immutable, so any thread may be handed it. */
    public List<ElementStatus> snapshot() {
        return addresses.elements().map(this::status).toList();
    }

    public ElementStatus status(Element element) {
        Placement cartridge = library.inventory().at(element).orElse(null);
        Element source = cartridge == null ? null : cartridge.source();
        List<Condition> conditions = library.conditions().at(element);
        return new ElementStatus(
                element,
                addresses.addressOf(element),
                cartridge,
                source != null && addresses.has(source)
                        ? OptionalInt.of(addresses.addressOf(source))
                        : OptionalInt.empty(),
                element.isDrive() ? library.robot().status(element) : null,
                isInOpenStation(element),
                conditions.stream()
                        .flatMap(condition -> condition.exception().stream())
                        .findFirst()
                        .orElse(null),
                conditions.stream().anyMatch(Condition::isBlocking));
    }

    public Optional<Halt> halt() {
        if (!library.isStarted()) {
            return Optional.of(Halt.STARTING);
        }
        if (library.operator().opened(Opening.Kind.DOOR).anyMatch(door -> door.leadsTo(addresses))) {
            return Optional.of(Halt.DOOR_OPEN);
        }
        return library.operator().isOnline() ? Optional.empty() : Optional.of(Halt.OFFLINE);
    }

    /**
     * Sets a further reason to tell hosts NOT READY, such as a sequential mode, in which the library still moves by
     * itself. It must change only through the operator; when it goes, hosts get 28/00.
     */
    public void notReadyWhen(Supplier<Optional<AdditionalSense>> reason) {
        modeObstacle = reason;
    }

    /** What hosts are told, if the changer is not ready for them. */
    public Optional<Sense> notReady() {
        return halt().map(library.model()::notReady)
                .map(SenseKey.NOT_READY::with)
                .or(() -> library.conditions().stopping(addresses))
                .or(() -> modeObstacle.get().map(SenseKey.NOT_READY::with));
    }

    /** A handler that first refuses the command if the changer is not ready. */
    public Consumer<Command> whenReady(Consumer<Command> handler) {
        return command -> {
            Optional<Sense> refusal = notReady();
            if (refusal.isPresent()) {
                throw new CheckCondition(refusal.get());
            }
            unlessFailing(handler).accept(command);
        };
    }

    /** A handler that first refuses the command if a hardware condition fails its opcode. */
    public Consumer<Command> unlessFailing(Consumer<Command> handler) {
        return command -> {
            library.conditions().meet(addresses, command.cdb().u8(0));
            handler.accept(command);
        };
    }

    /** Hears of each hardware condition that arises at one of this changer's elements, for its alerts and logs. */
    public void onTrouble(Consumer<Trouble> listener) {
        library.conditions().onArising(trouble -> {
            if (trouble.concerns(addresses)) {
                listener.accept(trouble);
            }
        });
    }

    /** What the move that is ending has run into. Ask from a move's listener or callback. */
    public Optional<Conditions.Mishap> mishap() {
        return Optional.ofNullable(mishap);
    }

    /** Makes a move of the library's own, as an auto-loader does. Ask for one at a time for each drive. */
    public void move(Move move, Consumer<MoveOutcome> then) {
        library.robot()
                .move(
                        this,
                        move,
                        step -> {
                            try {
                                step.run();
                            } catch (RuntimeException e) {
                                // No command is there to fail, so the bug goes to whoever runs the scheduler.
                                library.setup().scheduler().execute(() -> {
                                    throw e;
                                });
                            }
                        },
                        then);
    }

    @Override
    public Optional<MoveOutcome> obstacleTo(Move move) {
        mishap = null;
        if (halt().isPresent() || library.conditions().stopping(addresses).isPresent()) {
            return Optional.of(MoveOutcome.HALTED);
        }
        return isInOpenStation(move.from()) || isInOpenStation(move.to())
                ? Optional.of(MoveOutcome.STATION_OPEN)
                : Optional.empty();
    }

    @Override
    public Optional<Element> attempt(Move move) {
        mishap = library.conditions().meet(hand(), move).orElse(null);
        return mishap().filter(met -> !met.isRecovered())
                .map(met -> met.trouble()
                        .condition()
                        .refugeOf(hand())
                        .map(refuge -> library.inventory().at(refuge).isEmpty() ? refuge : hand())
                        .orElse(move.from()));
    }

    @Override
    public String name() {
        return plan.name();
    }

    @Override
    public Element hand() {
        return plan.hand();
    }

    /** Its frame's. */
    public String serialNumber() {
        return library.setup().serialNumbers().get(plan.frame());
    }

    public AddressMap addresses() {
        return addresses;
    }

    /** Gives the same elements new addresses. */
    public void readdress(AddressMap changed) {
        addresses = changed;
    }

    public TapeLibrary library() {
        return library;
    }

    public ChangerPlan plan() {
        return plan;
    }

    public LogicalUnit unit() {
        return unit;
    }

    /** What answers for the other LUNs of the changer's own port. The model adds INQUIRY to it. */
    public LogicalUnit absentUnit() {
        return absentUnit;
    }

    public SavedState memory() {
        return memory;
    }

    public Reservations reservations() {
        return reservations;
    }

    /** This changer's hosts' lock on a door or station. It holds once the model's PREVENT handler applies it. */
    public MediumRemoval lock(Opening opening) {
        return requireNonNull(locks.get(opening));
    }

    void operatorActed(OperatorAction action) {
        noteReadiness();
        if (action instanceof OperatorAction.Cause cause && cause.trouble().concerns(addresses)) {
            cause.trouble().condition().sense(Condition.Effect.ATTENTION).ifPresent(unit::raise);
        }
        if (action instanceof OperatorAction.Close close
                && !close.opening().isDoor()
                && close.opening().leadsTo(addresses)) {
            unit.raise(library.model().stationClosed(close.opening()));
        }
    }

    /** Raises 28/00 if the changer has become ready. The operator's actions do this by themselves. */
    public void noteReadiness() {
        boolean ready = notReady().isEmpty();
        if (ready && !wasReady) {
            unit.raise(Sense.unitAttention(Asc.NOT_READY_TO_READY_CHANGE));
        }
        wasReady = ready;
    }

    /** Holds for any element of the library, also another changer's. */
    public boolean isInOpenStation(Element element) {
        return library.operator()
                .opened(Opening.Kind.STATION)
                .anyMatch(station -> station.cells().contains(element));
    }
}
