package org.tapeloop.vault;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.vault.format.Commit;
import org.tapeloop.vault.format.Head;
import org.tapeloop.vault.store.VaultException;

/**
 * The writer's view of what its vault has confirmed, and the way to add to that. A commit is an immutable object, and
 * takes effect at the moment that the head points to it. Any thread may read; one at a time may change.
 */
final class Catalog {
    private static final Logger LOG = LoggerFactory.getLogger(Catalog.class);

    private final Lease lease;
    private final Environment environment;

    private volatile @Nullable Contents contents;

    /** The commit with which the history begins, and its time. */
    private long oldestNumber;

    private volatile Instant oldest = Instant.EPOCH;

    /** A commit that the head may or may not point to. */
    private @Nullable Commit unsettled;

    /** Whether the commits before the next cannot be relied on, so that it must be a full one, even with no change. */
    private boolean startsOver;

    Catalog(Lease lease, Environment environment) {
        this.lease = lease;
        this.environment = environment;
    }

    /** Null until the vault has been reached. */
    @Nullable
    Contents contents() {
        return contents;
    }

    /** Takes the lease and reads the catalog, if that is still to do, and finds out what became of the last commit. */
    Contents open() throws IOException {
        lease.acquire();
        if (contents == null) {
            read();
        }
        Contents known = requireNonNull(contents);
        lease.settle();
        Commit commit = unsettled;
        if (commit != null && commit.number() == lease.head().commit()) {
            Map<String, byte[]> entries = known.entries();
            if (commit.isFull()) {
                entries.keySet().retainAll(commit.entries().keySet());
                startsOver = false;
            }
            apply(commit.entries(), entries);
            known = new Contents(commit, commit.isFull() ? 0 : known.sinceBase() + 1, entries);
            contents = known;
        }
        unsettled = null;
        followOldest(known);
        return known;
    }

    private void read() throws IOException {
        Head head = lease.head();
        try {
            contents = Contents.at(lease.repository(), head.commit());
            startsOver = lease.isForced();
        } catch (VaultException e) {
            e.requireLoss();
            if (!lease.isForced()) {
                throw e.advising("put it back, or stop the library and run tapeloop vault sync --force");
            }
            LOG.warn("Going on from the last whole state, since {}", e.getMessage());
            Contents whole =
                    new History(lease.repository()).newestWhole(head, null).contents();
            startOver(whole == null ? Map.of() : whole.entries());
        }
    }

    /** Takes these for the catalog, whatever the head's commit has and even if that is lost. The next commit stores them. */
    void startOver(Map<String, byte[]> entries) throws IOException {
        Head head = lease.head();
        Instant time = new History(lease.repository()).timeOf(head.commit()).orElse(now());
        Commit parent = new Commit(head.commit(), time, 0, 0, head.retention(), Map.of());
        startsOver = true;
        contents = new Contents(parent, 0, new ConcurrentHashMap<>(entries));
    }

    /** Makes sure that the newest commit is a full one, and that both its copies are sound. */
    void renew() throws IOException {
        Contents now = open();
        startsOver |= now.sinceBase() > 0
                || !lease.repository().lostCopies(lease.head().commit()).isEmpty();
        commit(Map.of());
    }

    private void followOldest(Contents known) throws IOException {
        long number = lease.head().oldest();
        if (number != oldestNumber) {
            oldest = new History(lease.repository()).timeOf(number).orElse(known.time());
            oldestNumber = number;
        }
    }

    Instant oldest() {
        return oldest;
    }

    /** Makes those of the changes that are any, in one step. An empty value removes its entry. */
    void commit(Map<String, byte[]> wanted) throws IOException {
        Contents now = open();
        Map<String, byte[]> changes = new HashMap<>(wanted);
        changes.entrySet()
                .removeIf(change ->
                        Arrays.equals(change.getValue(), now.entries().getOrDefault(change.getKey(), new byte[0])));
        Commit last = now.last();
        if (last == null && changes.isEmpty()) {
            return;
        } else if (last == null
                || startsOver
                || (now.sinceBase() >= environment.commitsPerBase() && !changes.isEmpty())) {
            Map<String, byte[]> all = new HashMap<>(now.entries());
            apply(changes, all);
            write(all, true);
        } else if (!changes.isEmpty() || !last.retention().equals(lease.head().retention())) {
            write(changes, false);
        }
    }

    private void write(Map<String, byte[]> entries, boolean full) throws IOException {
        Commit last = open().last();
        long number = lease.newNumber();
        Instant time = now();
        Duration retention = lease.head().retention();
        Commit commit = last == null
                ? new Commit(number, time, 0, number, retention, entries)
                : new Commit(
                        number,
                        time.isBefore(last.time()) ? last.time() : time,
                        last.number(),
                        full ? number : last.base(),
                        retention,
                        entries);
        lease.repository().put(commit);
        unsettled = commit;
        lease.change(head -> head.withHistory(head.oldest() == 0 ? number : head.oldest(), number));
        open();
    }

    private Instant now() {
        return environment.clock().instant().truncatedTo(ChronoUnit.MILLIS);
    }

    private static void apply(Map<String, byte[]> changes, Map<String, byte[]> entries) {
        changes.forEach((key, value) -> entries.compute(key, (same, old) -> value.length == 0 ? null : value));
    }
}
