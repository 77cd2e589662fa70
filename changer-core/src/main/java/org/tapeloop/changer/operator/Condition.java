package org.tapeloop.changer.operator;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.robot.Move;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Sense;

/**
 * A row of a model's table of hardware conditions, which the operator causes and clears by name. Each method gives a copy
 * with one more trait. With no trait it only reaches the model's listeners.
 */
public final class Condition {
    /** What a condition can get in the way of. */
    public enum Effect {
        /** Every command that needs the changer ready, and every move. */
        STOP,
        /** Taking a cartridge from its element. */
        PICK,
        /** Putting a cartridge into its element. */
        PUT,
        /** The commands that it names. */
        COMMAND,
        /** Nothing: hosts get a unit attention when it is caused. */
        ATTENTION
    }

    private final String name;
    private final String description;
    private final Map<Effect, Sense> effects = new EnumMap<>(Effect.class);
    private Set<Integer> opcodes = Set.of();
    private List<Integer> alerts = List.of();
    private @Nullable Predicate<Element> sites;
    private Function<Element, List<Element>> reach = List::of;
    private @Nullable AdditionalSense exception;
    private boolean blocks;
    private boolean once;
    private @Nullable UnaryOperator<Element> refuge;
    private Predicate<Move> moves = move -> true;

    /** {@code name} is what users type, and so a promise. */
    public Condition(String name, String description) {
        this.name = name;
        this.description = description;
    }

    /** It is caused at one element of these types. Without this it is a whole frame's. */
    public Condition at(ElementType... types) {
        return at(element -> List.of(types).contains(element.type()));
    }

    public Condition at(Predicate<Element> elements) {
        return with(copy -> copy.sites = elements);
    }

    /** Caused at one element, it holds for all of a group, such as a magazine. */
    public Condition spanning(Function<Element, List<Element>> group) {
        return with(copy -> copy.reach = group);
    }

    /** The changer is not ready, with a sense of any key. When that ends, hosts get 28/00. */
    public Condition stops(Sense sense) {
        return with(copy -> copy.effects.put(Effect.STOP, sense));
    }

    /** A move that could otherwise be made fails. With the key RECOVERED ERROR or NO SENSE it is made, and then reported so. */
    public Condition failsMoves(Sense sense) {
        return failsPicks(sense).failsPuts(sense);
    }

    /** As {@link #failsMoves}, where its element is the source. */
    public Condition failsPicks(Sense sense) {
        return with(copy -> copy.effects.put(Effect.PICK, sense));
    }

    /** As {@link #failsMoves}, where its element is the destination. */
    public Condition failsPuts(Sense sense) {
        return with(copy -> copy.effects.put(Effect.PUT, sense));
    }

    /** A move that it fails leaves the cartridge in the hand. */
    public Condition strands() {
        return strandsIn(hand -> hand);
    }

    /** A move that it fails leaves the cartridge in a cell that only this hand reaches, or in the hand if that is full. */
    public Condition strandsIn(UnaryOperator<Element> cellOfHand) {
        return with(copy -> copy.refuge = cellOfHand);
    }

    /** Only these moves run into it. */
    public Condition only(Predicate<Move> which) {
        return with(copy -> copy.moves = which);
    }

    /** Commands with these opcodes fail, if their handlers are wrapped in {@code whenReady} or {@code unlessFailing}. */
    public Condition failsCommands(Sense sense, Integer... which) {
        return with(copy -> {
            copy.effects.put(Effect.COMMAND, sense);
            copy.opcodes = Set.of(which);
        });
    }

    public Condition raises(Sense attention) {
        return with(copy -> copy.effects.put(Effect.ATTENTION, attention));
    }

    /** Its element's descriptor has Except and this code. */
    public Condition marks(AdditionalSense code) {
        return with(copy -> copy.exception = code);
    }

    /** Its element's descriptor has Access 0. */
    public Condition blocks() {
        return with(copy -> copy.blocks = true);
    }

    /** TapeAlert flags, for the model's listener to raise. */
    public Condition alerts(Integer... flags) {
        return with(copy -> copy.alerts = List.of(flags));
    }

    /** It clears itself when it has arisen. */
    public Condition once() {
        return with(copy -> copy.once = true);
    }

    public String name() {
        return name;
    }

    public String description() {
        return description;
    }

    public List<Integer> alertFlags() {
        return alerts;
    }

    public boolean needsElement() {
        return sites != null;
    }

    public boolean canBeAt(Element element) {
        return sites != null && sites.test(element);
    }

    public Optional<Sense> sense(Effect effect) {
        return Optional.ofNullable(effects.get(effect));
    }

    public Optional<AdditionalSense> exception() {
        return Optional.ofNullable(exception);
    }

    public boolean isBlocking() {
        return blocks;
    }

    /** Where a move that it fails leaves the cartridge, if not at the source. */
    public Optional<Element> refugeOf(Element hand) {
        return Optional.ofNullable(refuge).map(cell -> cell.apply(hand));
    }

    boolean awaits(Move move) {
        return moves.test(move);
    }

    boolean isOnce() {
        return once;
    }

    boolean fails(int opcode) {
        return opcodes.contains(opcode);
    }

    /** Whether it shows only once a move or a command runs into it. */
    boolean isLatent() {
        return !effects.containsKey(Effect.STOP)
                && Stream.of(Effect.PICK, Effect.PUT, Effect.COMMAND).anyMatch(effects::containsKey);
    }

    List<Element> reachFrom(Element site) {
        return reach.apply(site);
    }

    private Condition with(Consumer<Condition> change) {
        Condition copy = new Condition(name, description);
        copy.effects.putAll(effects);
        copy.opcodes = opcodes;
        copy.alerts = alerts;
        copy.sites = sites;
        copy.reach = reach;
        copy.exception = exception;
        copy.blocks = blocks;
        copy.once = once;
        copy.refuge = refuge;
        copy.moves = moves;
        change.accept(copy);
        return copy;
    }
}
