package org.tapeloop.vault;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.cartridge.Position;
import org.tapeloop.tape.cartridge.Snapshot;
import org.tapeloop.tape.cartridge.Stretch;
import org.tapeloop.vault.format.Ref;
import org.tapeloop.vault.format.State;

/**
 * One state of a cartridge on its way into the vault. It may take many rounds, and outlasts failures of the store, but
 * none of it counts before it is whole and committed.
 */
final class Draft {
    /** Segments that are compressed and sent at the same time. */
    private static final int AT_ONCE = 4;

    private final Lease lease;
    private final Environment environment;
    private final List<SegmentList> partitions = new ArrayList<>();

    /** Every object that it has made has a higher number. */
    private final long numbersAbove;

    /** By partition and first object, segments that need not be sent, although they lie behind some that do. */
    private final Map<Integer, NavigableMap<Long, Stored>> reusable = new HashMap<>();

    private Snapshot snapshot;
    private @Nullable State stored;

    /** A segment that the store has, and where it begins. */
    record Stored(int partition, Position from, Ref ref) {}

    /** Reads the records that are to be copied. */
    interface Source {
        /**
         * The next stretch of a partition, which the draft closes; null if the state has been overwritten meanwhile. One that
         * is lost is given up.
         */
        @Nullable
        Stretch next(int partition, Position from) throws IOException;
    }

    /** A draft that has nothing yet, or all that an earlier state has. */
    Draft(Lease lease, Environment environment, Snapshot snapshot, List<List<Ref>> kept) {
        this.lease = lease;
        this.environment = environment;
        this.snapshot = snapshot;
        numbersAbove = lease.lastNumber();
        for (int number = 0; number < snapshot.ends().size(); number++) {
            partitions.add(
                    new SegmentList(lease, environment.pageRefs(), kept.isEmpty() ? List.of() : kept.get(number)));
        }
    }

    Snapshot snapshot() {
        return snapshot;
    }

    long numbersAbove() {
        return numbersAbove;
    }

    /** Whether all that is still to be read lies within what has not changed. */
    boolean survives(List<Position> unchanged) {
        List<Position> ends = snapshot.ends();
        return IntStream.range(0, ends.size())
                .allMatch(number -> partitions.get(number).end().equals(ends.get(number))
                        || (number < unchanged.size()
                                && unchanged.get(number).objects()
                                        >= ends.get(number).objects()));
    }

    /** Aims at a later state, and keeps what the two have in common. If this throws, the draft still aims at the old one. */
    void moveTo(Snapshot later, List<Position> unchanged) throws IOException {
        List<SegmentList> moved = new ArrayList<>();
        for (int number = 0; number < later.ends().size(); number++) {
            SegmentList list = new SegmentList(
                    lease,
                    environment.pageRefs(),
                    number < partitions.size() ? partitions.get(number).refs() : List.of());
            list.cut(unchanged.get(number));
            moved.add(list);
        }
        partitions.clear();
        partitions.addAll(moved);
        reusable.clear();
        snapshot = later;
        stored = null;
    }

    /** These segments hold records of the state that it aims at. */
    void reuse(List<Stored> sound) {
        sound.forEach(
                segment -> reusable(segment.partition()).put(segment.from().objects(), segment));
    }

    /** Where the stretch that begins there has to end at the latest. */
    Position limit(int partition, Position from) {
        Map.Entry<Long, Stored> next = reusable(partition).higherEntry(from.objects());
        return next != null ? next.getValue().from() : snapshot.ends().get(partition);
    }

    private NavigableMap<Long, Stored> reusable(int partition) {
        return reusable.computeIfAbsent(partition, number -> new TreeMap<>());
    }

    /** Uploads until it is whole, the source gives out or about that much has been read. Returns how much that was. */
    long upload(Source source, long maxBytes) throws IOException {
        long read = 0;
        for (int number = 0; number < partitions.size(); number++) {
            read += upload(number, source, maxBytes - read);
        }
        return read;
    }

    private long upload(int partition, Source source, long maxBytes) throws IOException {
        SegmentList list = partitions.get(partition);
        Position start = list.end();
        Position at = start;
        Deque<CompletableFuture<Ref>> sending = new ArrayDeque<>();
        try {
            while (!at.equals(snapshot.ends().get(partition)) && at.offset() - start.offset() < maxBytes) {
                Stored sound = reusable(partition).get(at.objects());
                if (sound != null) {
                    addAll(sending, list);
                    list.add(sound.ref());
                    at = list.end();
                    continue;
                }
                long number = lease.newNumber();
                Stretch stretch = next(source, partition, at, sending);
                if (stretch == null) {
                    break;
                }
                at = stretch.to();
                sending.add(environment.start(() -> {
                    try (stretch) {
                        if (stretch.loss() != null) {
                            return Ref.givenUp(stretch.to());
                        }
                        lease.repository().putSegment(number, stretch);
                        return new Ref(0, number, stretch.to());
                    }
                }));
                if (sending.size() > AT_ONCE) {
                    list.add(Environment.finish(sending.remove()));
                }
            }
            addAll(sending, list);
            return at.offset() - start.offset();
        } finally {
            // After a failure these are of no use, but a retry must not pile its buffers on theirs.
            sending.forEach(transfer -> transfer.handle((ref, failure) -> true).join());
        }
    }

    /** What has been sent before a range that cannot be read is kept, or each new try would send it again. */
    private @Nullable Stretch next(Source source, int partition, Position from, Deque<CompletableFuture<Ref>> sending)
            throws IOException {
        try {
            return source.next(partition, from);
        } catch (IOException e) {
            addAll(sending, partitions.get(partition));
            throw e;
        }
    }

    private static void addAll(Deque<CompletableFuture<Ref>> sending, SegmentList list) throws IOException {
        while (!sending.isEmpty()) {
            list.add(Environment.finish(sending.remove()));
        }
    }

    /** Stores the state's own object, once. Empty while segments are missing. */
    Optional<State> finish() throws IOException {
        if (stored == null && partitions.stream().map(SegmentList::end).toList().equals(snapshot.ends())) {
            State state = new State(
                    lease.newNumber(),
                    snapshot,
                    partitions.stream().map(SegmentList::refs).toList());
            lease.repository().put(state);
            stored = state;
        }
        return Optional.ofNullable(stored);
    }
}
