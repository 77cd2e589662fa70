package org.tapeloop.vault;

import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What may have changed since the vault confirmed it. Each change draws a ticket, and so does each sync, which is over
 * when nothing with an earlier ticket is left. Any thread may call this.
 */
final class Backlog {
    /** Stands for the identity and the inventory. No label is empty. */
    static final String LIBRARY = "";

    /** A moment in the order of the changes. */
    record Mark(long ticket, Instant time) {}

    /**
     * A cartridge that is not known to be safe.
     *
     * @param oldest its first change that is not
     * @param latest the ticket of its last change
     * @param bytes its records that the vault lacks, when last looked at
     * @param problem why it cannot be uploaded, if the fault is its own
     */
    record Item(
            Mark oldest, long latest, long bytes, @Nullable String problem) {}

    private final InstantSource clock;
    private final Map<String, Item> items = new TreeMap<>();

    /** The last manifest sequence of each item, and the labels for which that has gone back. */
    private final Map<String, Long> sequences = new HashMap<>();

    private final Set<String> replaced = new HashSet<>();

    private long ticket;

    Backlog(InstantSource clock) {
        this.clock = clock;
        // From the time, so that a ticket from before a restart still comes before all that follow it.
        ticket = clock.millis() * 1000;
    }

    synchronized Mark now() {
        return new Mark(ticket, clock.instant());
    }

    synchronized long add(String label) {
        ticket++;
        addSince(label, now());
        return ticket;
    }

    /** For a change that has only now been found, and that a sync since that mark has to wait for. */
    synchronized void addSince(String label, Mark since) {
        Item old = items.getOrDefault(label, new Item(since, 0, 0, null));
        items.put(
                label,
                new Item(
                        since.ticket() < old.oldest().ticket() ? since : old.oldest(),
                        ticket,
                        old.bytes(),
                        old.problem()));
    }

    synchronized void changed(String label, long sequence) {
        Long before = sequences.put(label, sequence);
        if (sequence == 0 || (before != null && sequence < before)) {
            replaced.add(label);
        }
        add(label);
    }

    /** Whether other files may have been put in the cartridge's folder since the last call. */
    synchronized boolean takeReplaced(String label) {
        return replaced.remove(label);
    }

    synchronized void measure(String label, long bytes) {
        items.computeIfPresent(label, (same, old) -> new Item(old.oldest(), old.latest(), bytes, old.problem()));
    }

    /** Returns whether that is news. */
    synchronized boolean setProblem(String label, @Nullable String problem) {
        Item old = items.get(label);
        if (old == null || Objects.equals(old.problem(), problem)) {
            return false;
        }
        items.put(label, new Item(old.oldest(), old.latest(), old.bytes(), problem));
        return true;
    }

    /** The vault has confirmed what the cartridge was at that mark. */
    synchronized void confirm(String label, Mark seen) {
        Item old = items.remove(label);
        if (old != null && old.latest() > seen.ticket()) {
            items.put(label, new Item(new Mark(seen.ticket() + 1, seen.time()), old.latest(), old.bytes(), null));
        } else {
            sequences.remove(label);
            replaced.remove(label);
        }
    }

    synchronized @Nullable Item item(String label) {
        return items.get(label);
    }

    synchronized Map<String, Item> items() {
        return new TreeMap<>(items);
    }

    /** The {@link #items} but for the {@link #LIBRARY}. */
    Map<String, Item> cartridges() {
        Map<String, Item> cartridges = items();
        cartridges.remove(LIBRARY);
        return cartridges;
    }

    /** Whether there is a cartridge that an upload could make safe. */
    synchronized boolean hasWork() {
        return items.entrySet().stream()
                .anyMatch(item ->
                        !item.getKey().equals(LIBRARY) && item.getValue().problem() == null);
    }

    /** Every change up to this ticket is safe. */
    synchronized long safeThrough() {
        return items.values().stream()
                .mapToLong(item -> item.oldest().ticket() - 1)
                .min()
                .orElse(ticket);
    }
}
