package org.tapeloop.changer.operator;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.tapeloop.changer.element.AddressMap;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.operator.Condition.Effect;
import org.tapeloop.changer.robot.Move;
import org.tapeloop.changer.robot.Usage;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;

/** A model's table of hardware conditions, and those that hold now: each at most once at each element, and none after a restart. */
public final class Conditions {
    private final Usage usage;
    private final Map<String, Condition> table = new LinkedHashMap<>();
    private final Set<Trouble> present = new LinkedHashSet<>();
    private final List<Consumer<Trouble>> listeners = new ArrayList<>();

    /** A condition that a move has run into, and its sense for that move. */
    public record Mishap(Trouble trouble, Sense sense) {
        /** Whether the move is made all the same. */
        public boolean isRecovered() {
            return sense.key() == SenseKey.RECOVERED_ERROR || sense.key() == SenseKey.NO_SENSE;
        }
    }

    Conditions(Usage usage) {
        this.usage = usage;
    }

    public void declare(List<Condition> conditions) {
        conditions.forEach(condition -> table.put(condition.name(), condition));
    }

    public List<Condition> declared() {
        return List.copyOf(table.values());
    }

    /** Throws IllegalArgumentException, with the valid choices, if the model has no such condition. */
    public Condition named(String name) {
        Condition condition = table.get(name.toLowerCase(Locale.ROOT));
        if (condition == null) {
            throw new IllegalArgumentException("there is no condition '" + name + "'; "
                    + (table.isEmpty() ? "this library has none" : "choose from " + String.join(", ", table.keySet())));
        }
        return condition;
    }

    /** Oldest first. */
    public List<Trouble> present() {
        return List.copyOf(present);
    }

    public boolean holds(Condition condition, Element element) {
        return at(element).contains(condition);
    }

    public List<Condition> at(Element element) {
        return present.stream()
                .filter(trouble -> trouble.elements().contains(element))
                .map(Trouble::condition)
                .toList();
    }

    /** Hears each time that a condition fails a move or a command, or, if it is not of that kind, when it is caused. */
    public void onArising(Consumer<Trouble> listener) {
        listeners.add(listener);
    }

    /** How often it has arisen in the library's life. */
    public long timesArisen(Condition condition) {
        return usage.get(countOf(condition));
    }

    /** Ends conditions without the operator, as a reset or a recalibration does. Then call {@code Changer.noteReadiness}. */
    public void repair(Predicate<Trouble> which) {
        present.removeIf(which);
    }

    /** The sense of the oldest condition that stops a changer. */
    public Optional<Sense> stopping(AddressMap changer) {
        return present.stream()
                .filter(trouble -> trouble.concerns(changer))
                .flatMap(trouble -> trouble.condition().sense(Effect.STOP).stream())
                .findFirst();
    }

    /** Lets a command run into the oldest condition that fails it, and throws CheckCondition if there is one. */
    public void meet(AddressMap changer, int opcode) {
        failOn(trouble -> trouble.concerns(changer) && trouble.condition().fails(opcode), Effect.COMMAND);
    }

    /** Lets a command that must reach an element run into this condition, if it holds there. It then fails as a put would. */
    public void meet(Condition condition, Element element) {
        failOn(
                trouble -> trouble.condition().equals(condition)
                        && trouble.elements().contains(element),
                Effect.PUT);
    }

    private void failOn(Predicate<Trouble> which, Effect effect) {
        present.stream().filter(which).findFirst().ifPresent(trouble -> {
            arise(trouble);
            throw new CheckCondition(trouble.condition().sense(effect).orElseThrow());
        });
    }

    /** Lets a move run into one condition: one that fails it before one that it recovers from, and the pick's before the put's. */
    public Optional<Mishap> meet(Element hand, Move move) {
        Optional<Mishap> first = Stream.concat(
                        mishaps(Effect.PICK, hand, move.from()), mishaps(Effect.PUT, hand, move.to()))
                .filter(mishap -> mishap.trouble.condition().awaits(move))
                .min(Comparator.comparing(Mishap::isRecovered));
        first.ifPresent(mishap -> arise(mishap.trouble));
        return first;
    }

    private Stream<Mishap> mishaps(Effect effect, Element hand, Element element) {
        return present.stream()
                .filter(trouble ->
                        trouble.elements().contains(hand) || trouble.elements().contains(element))
                .flatMap(
                        trouble -> trouble.condition().sense(effect).map(sense -> new Mishap(trouble, sense)).stream());
    }

    void add(Trouble trouble) {
        present.add(trouble);
        if (!trouble.condition().isLatent()) {
            arise(trouble);
        }
    }

    private void arise(Trouble trouble) {
        if (trouble.condition().isOnce()) {
            present.remove(trouble);
        }
        usage.add(countOf(trouble.condition()), 1);
        listeners.forEach(listener -> listener.accept(trouble));
    }

    private static String countOf(Condition condition) {
        return "condition." + condition.name();
    }
}
