package org.tapeloop.vault;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.tape.cartridge.Backing;
import org.tapeloop.tape.cartridge.Position;
import org.tapeloop.tape.cartridge.Stretch;
import org.tapeloop.vault.format.Ref;
import org.tapeloop.vault.format.Repository;
import org.tapeloop.vault.store.VaultException;
import org.tapeloop.vault.store.VaultException.Problem;

/**
 * Reads segments from the vault into memory, and ahead of a host that streams. They do not go back to the disk: a tape
 * is read once from end to end, and a restore then pushes nothing out of the cache. Any thread may call it.
 */
final class Fetcher {
    /** How long a read waits for a vault that is down or slow. */
    static final Duration PATIENCE = Duration.ofSeconds(60);

    /** The cause of a loss that a salvage has accepted. */
    static final String GIVEN_UP = "they were lost before the cartridge was salvaged";

    private static final int AHEAD = 4;

    /** For all drives together. Each segment takes up to 8 MiB, and as much again while it arrives. */
    private static final int MAX_SEGMENTS = 20;

    private static final int MAX_PAGES = 256;
    private static final Duration KEPT_IDLE = Duration.ofSeconds(30);

    private static final Logger LOG = LoggerFactory.getLogger(Fetcher.class);

    /** A segment's place in a partition, or with a cause, that of records which are lost. */
    private record Leaf(Position from, Ref ref, @Nullable String loss) {}

    /** A segment that is here or on its way. It is released once neither the map nor a reader holds it. */
    private final class Slot {
        final CompletableFuture<Stretch> stretch;
        Instant used = environment.clock().instant();
        int holders = 1;
        boolean read;

        Slot(Leaf leaf) {
            stretch = environment.start(() -> load(leaf));
        }

        @SuppressWarnings("FutureReturnValueIgnored") // a fetch that failed has nothing to release
        void drop() {
            if (--holders == 0) {
                stretch.thenAccept(Stretch::close);
            }
        }
    }

    private final Repository repository;
    private final Environment environment;

    /** Both have the longest unused first. */
    private final Map<Leaf, Slot> segments = new LinkedHashMap<>(16, 0.75f, true);

    private final Map<Ref, List<Ref>> pages = new LinkedHashMap<>(16, 0.75f, true);

    Fetcher(Repository repository, Environment environment) {
        this.repository = repository;
        this.environment = environment;
    }

    Backing.Span find(List<Ref> partition, Predicate<Position> reached) throws IOException {
        Leaf leaf = leaf(partition, reached, deadline());
        return new Backing.Span(leaf.from(), leaf.ref().end());
    }

    /** As {@link Backing#fetch}. */
    Stretch fetch(List<Ref> partition, long object, boolean streaming) throws IOException {
        Instant deadline = deadline();
        Leaf leaf = leaf(partition, end -> end.objects() > object, deadline);
        if (leaf.loss() != null) {
            return Stretch.lost(leaf.from(), leaf.ref().end(), leaf.loss());
        }
        return retry(deadline, () -> {
            Slot slot = hold(leaf, streaming);
            try {
                if (streaming) {
                    fetchAhead(partition, leaf, deadline);
                }
                Stretch whole = await(slot.stretch, deadline);
                return whole.part(whole.from().objects(), whole.to().objects());
            } finally {
                release(slot);
            }
        });
    }

    /** Frees the segments that nobody has read for a while, or all of them. */
    synchronized void tidy(boolean all) {
        Instant stale = environment.clock().instant().minus(KEPT_IDLE);
        forget(entry -> all || entry.getValue().used.isBefore(stale));
    }

    private void fetchAhead(List<Ref> partition, Leaf current, Instant deadline) {
        long last = partition.get(partition.size() - 1).end().objects();
        Leaf leaf = current;
        try {
            for (int ahead = 0; ahead < AHEAD && leaf.ref().end().objects() < last; ahead++) {
                long object = leaf.ref().end().objects();
                leaf = descend(partition, end -> end.objects() > object, deadline);
                begin(leaf);
            }
        } catch (IOException e) {
            LOG.debug("Reading ahead has stopped: {}", e.getMessage());
        }
    }

    private synchronized void begin(Leaf leaf) {
        if (leaf.loss() == null && segments.size() < MAX_SEGMENTS) {
            segments.computeIfAbsent(leaf, Slot::new);
        }
    }

    private synchronized Slot hold(Leaf leaf, boolean streaming) {
        // A stream is done with the segment before this one.
        forget(entry -> entry.getKey().equals(leaf)
                ? entry.getValue().stretch.isCompletedExceptionally()
                : streaming && entry.getKey().ref().end().equals(leaf.from()) && entry.getValue().read);
        Slot slot = segments.computeIfAbsent(leaf, Slot::new);
        forget(entry -> segments.size() > MAX_SEGMENTS);
        slot.used = environment.clock().instant();
        slot.read = true;
        slot.holders++;
        return slot;
    }

    private synchronized void release(Slot slot) {
        slot.drop();
    }

    private void forget(Predicate<Map.Entry<Leaf, Slot>> test) {
        for (Iterator<Map.Entry<Leaf, Slot>> entries = segments.entrySet().iterator(); entries.hasNext(); ) {
            Map.Entry<Leaf, Slot> entry = entries.next();
            if (test.test(entry)) {
                entry.getValue().drop();
                entries.remove();
            }
        }
    }

    private Stretch load(Leaf leaf) throws IOException {
        try {
            return repository.segment(leaf.from(), leaf.ref());
        } catch (VaultException e) {
            return Stretch.lost(leaf.from(), leaf.ref().end(), e.describeLoss());
        }
    }

    private Leaf leaf(List<Ref> partition, Predicate<Position> reached, Instant deadline) throws IOException {
        return retry(deadline, () -> descend(partition, reached, deadline));
    }

    private Leaf descend(List<Ref> partition, Predicate<Position> reached, Instant deadline) throws IOException {
        Position from = Position.BEGINNING;
        for (Iterator<Ref> refs = partition.iterator(); refs.hasNext(); ) {
            Ref ref = refs.next();
            if (!reached.test(ref.end())) {
                from = ref.end();
            } else if (ref.level() == 0) {
                return new Leaf(from, ref, ref.isGivenUp() ? GIVEN_UP : null);
            } else {
                try {
                    refs = page(from, ref, deadline).iterator();
                } catch (VaultException e) {
                    return new Leaf(from, ref, e.describeLoss());
                }
            }
        }
        throw new IOException("the cartridge's receipt ends before its missing records do");
    }

    private List<Ref> page(Position from, Ref page, Instant deadline) throws IOException {
        List<Ref> refs;
        synchronized (this) {
            refs = pages.get(page);
        }
        if (refs == null) {
            refs = await(environment.start(() -> repository.page(from, page)), deadline);
            synchronized (this) {
                pages.put(page, refs);
                pages.keySet().removeIf(oldest -> pages.size() > MAX_PAGES);
            }
        }
        return refs;
    }

    private <T> T retry(Instant deadline, Environment.Transfer<T> attempt) throws IOException {
        while (true) {
            try {
                return attempt.run();
            } catch (VaultException e) {
                // A folder that is gone may be about to be mounted again.
                if (e.problem() != Problem.UNAVAILABLE && e.problem() != Problem.GONE) {
                    throw e;
                }
                environment.waits().beforeRetry();
                if (!environment.clock().instant().isBefore(deadline)) {
                    throw e;
                }
            }
        }
    }

    private <T> T await(CompletableFuture<T> transfer, Instant deadline) throws IOException {
        long millis = Duration.between(environment.clock().instant(), deadline).toMillis();
        if (!transfer.isDone()
                && !transfer.handle((result, failure) -> true)
                        .completeOnTimeout(false, millis, TimeUnit.MILLISECONDS)
                        .join()) {
            throw new VaultException(
                    Problem.UNAVAILABLE,
                    repository.store(),
                    "has not answered a read for " + PATIENCE.toSeconds() + " s");
        }
        return Environment.finish(transfer);
    }

    private Instant deadline() {
        return environment.clock().instant().plus(PATIENCE);
    }
}
