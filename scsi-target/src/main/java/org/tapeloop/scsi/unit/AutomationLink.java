package org.tapeloop.scsi.unit;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * The wire between a library and one of its drives, which know nothing else of each other. It carries named facts,
 * such as the library's mode; the two models agree on the names. A drive outside such a library finds none.
 */
public final class AutomationLink {
    private final Map<String, Supplier<String>> facts = new HashMap<>();

    private final Map<String, Consumer<Consumer<String>>> slowFacts = new HashMap<>();

    private final Map<String, Runnable> orders = new HashMap<>();

    AutomationLink() {}

    /** Says what to do when the other end gives an order. */
    public void obey(String order, Runnable action) {
        orders.put(order, action);
    }

    /** Gives an order. An end that does not know it does nothing. */
    public void order(String name) {
        orders.getOrDefault(name, () -> {}).run();
    }

    /** Offers a fact, which is asked for afresh at each use. */
    public void offer(String name, Supplier<String> fact) {
        facts.put(name, fact);
    }

    /** Offers a fact that takes work to find out. {@code finder} hands it on, once, now or later. */
    public void offerLater(String name, Consumer<Consumer<String>> finder) {
        slowFacts.put(name, finder);
    }

    /** Asks for such a fact, and says whether it is on offer. If it is not, {@code then} never runs. */
    public boolean ask(String name, Consumer<String> then) {
        Consumer<Consumer<String>> finder = slowFacts.get(name);
        if (finder != null) {
            finder.accept(then);
        }
        return finder != null;
    }

    public Optional<String> get(String name) {
        return Optional.ofNullable(facts.get(name)).map(Supplier::get);
    }
}
