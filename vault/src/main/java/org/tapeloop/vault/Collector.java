package org.tapeloop.vault;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.cartridge.Position;
import org.tapeloop.text.Causes;
import org.tapeloop.vault.format.CartridgeEntry;
import org.tapeloop.vault.format.Commit;
import org.tapeloop.vault.format.Head;
import org.tapeloop.vault.format.Kind;
import org.tapeloop.vault.format.Ref;
import org.tapeloop.vault.format.Repository;
import org.tapeloop.vault.store.VaultException;

/**
 * Deletes the objects that no state within the retention time needs. It first moves the start of the history forward in
 * the head, and deletes only what that head cannot reach. No later head can reach those objects either, whoever writes
 * it, so a deletion is harmless however late it arrives. Uploads go on meanwhile. Since it lists every object, it also
 * notices those that the store has lost, and puts back a copy whose twin is still there.
 */
final class Collector {
    /** A writer that has been replaced stops after at most this many more deletions. */
    private static final int DELETIONS_PER_CHECK = 1000;

    /**
     * What a collection has done and found.
     *
     * @param missing the objects of the cartridges' present states that are lost
     * @param obstacle why not all was deleted that could have been
     */
    record Result(long deleted, NumberSet missing, @Nullable String obstacle) {}

    private final Lease lease;
    private final Repository repository;
    private final Head head;
    private final long through;
    private final Instant cutoff;
    private final NumberSet needed = new NumberSet();
    private final NumberSet unreadable = new NumberSet();
    private long deleted;

    /** Ends all deletion. A lost object is one too, since what it refers to is not known. */
    private @Nullable String obstacle;

    /**
     * The head's commit must be a full one. Objects with numbers above {@code through} are left alone, since they may be on
     * their way into a commit. With 0 it deletes nothing.
     */
    Collector(Lease lease, long through, Instant now) {
        this.lease = lease;
        this.through = through;
        repository = lease.repository();
        head = lease.head();
        cutoff = now.minus(head.retention());
    }

    Result run() throws IOException {
        Commit newest = repository.commit(head.commit());
        markStates(newest);
        NumberSet missing = new NumberSet();
        missing.addAll(unreadable);
        NumberSet present = new NumberSet();
        present.addAll(needed);
        NumberSet unseen = new NumberSet();
        unseen.addAll(needed);

        long oldest = through == 0 ? head.oldest() : markHistory(newest);
        if (obstacle == null && oldest != head.oldest()) {
            lease.change(now -> now.withHistory(oldest, now.commit()));
        }
        for (Kind kind : Kind.values()) {
            NumberSet single = new NumberSet();
            repository.list(kind, (name, number) -> {
                unseen.remove(number);
                if (kind.isMirrored() && present.has(number)) {
                    single.flip(number);
                }
                deleteUnlessNeeded(name, number);
            });
            for (long number : single.stream().toArray()) {
                if (!unreadable.has(number)) {
                    lease.check();
                    repository.putBackCopy(kind, number);
                }
            }
        }
        missing.addAll(unseen);
        return new Result(deleted, missing, obstacle);
    }

    /** A store that refuses deletions is still listed to its end. */
    private void deleteUnlessNeeded(String name, long number) {
        try {
            if (obstacle == null && number <= through && !needed.has(number)) {
                if (deleted % DELETIONS_PER_CHECK == 0) {
                    lease.check();
                }
                repository.store().delete(name);
                deleted++;
            }
        } catch (IOException e) {
            obstacle = Causes.withPath(e);
        }
    }

    /** Marks all that the commits need, back to the last full one that is old enough, and returns that. */
    private long markHistory(Commit newest) throws IOException {
        Commit commit = newest;
        needed.add(commit.number());
        try {
            while (commit.parent() >= head.oldest()
                    && (!commit.isFull() || commit.time().isAfter(cutoff))) {
                commit = repository.commit(commit.parent());
                needed.add(commit.number());
                markStates(commit);
            }
        } catch (VaultException e) {
            noteLoss(commit.parent(), e);
        }
        return commit.number();
    }

    private void markStates(Commit commit) throws IOException {
        for (Map.Entry<String, byte[]> entry : commit.entries().entrySet()) {
            if (entry.getKey().startsWith(Commit.CARTRIDGE) && entry.getValue().length > 0) {
                markState(CartridgeEntry.decode(entry.getValue()).state());
            }
        }
    }

    private void markState(long number) throws IOException {
        try {
            if (number != 0 && needed.add(number)) {
                for (List<Ref> partition : repository.state(number).partitions()) {
                    markRefs(Position.BEGINNING, partition);
                }
            }
        } catch (VaultException e) {
            noteLoss(number, e);
        }
    }

    private void markRefs(Position start, List<Ref> refs) throws IOException {
        Position from = start;
        for (Ref ref : refs) {
            try {
                if (!ref.isGivenUp() && needed.add(ref.number()) && ref.level() > 0) {
                    markRefs(from, repository.page(from, ref));
                }
            } catch (VaultException e) {
                noteLoss(ref.number(), e);
            }
            from = ref.end();
        }
    }

    private void noteLoss(long number, VaultException failure) throws VaultException {
        obstacle = failure.describeLoss();
        unreadable.add(number);
    }
}
