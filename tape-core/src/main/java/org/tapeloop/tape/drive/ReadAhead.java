package org.tapeloop.tape.drive;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tapeloop.runtime.Counters;
import org.tapeloop.tape.cartridge.DataKey;
import org.tapeloop.tape.cartridge.LogicalObject;
import org.tapeloop.tape.cartridge.Partition;
import org.tapeloop.tape.cartridge.Position;

/** The objects that follow the tape's position, fetched while a host reads on. */
final class ReadAhead {
    private static final int BATCH_BYTES = 2 << 20;

    /** Another batch is fetched while fewer bytes and objects than these wait. */
    private static final int LOW_BYTES = 2 << 20;

    private static final int LOW_OBJECTS = 2048;

    private final Head head;
    private final Counters<DriveCounter> counters;
    private final Deque<LogicalObject> queue = new ArrayDeque<>();
    private long queuedBytes;
    private @Nullable DataKey key;
    private boolean active;

    /** Changes when the tape moves otherwise, so that a fetch that was under way is thrown away. */
    private int generation;

    ReadAhead(Head head, Counters<DriveCounter> counters) {
        this.head = head;
        this.counters = counters;
    }

    /** The next object as that key shows it, or null if it has yet to be fetched. It stays here until {@link #take}. */
    @Nullable
    LogicalObject peek(@Nullable DataKey readerKey) {
        if (!Objects.equals(key, readerKey)) {
            discard(); // what one host's key has opened is not for another
            key = readerKey;
        }
        active = true;
        return queue.peek();
    }

    void take() {
        queuedBytes -= length(queue.remove());
    }

    /** Starts a fetch if one is due. */
    void refill(Jobs jobs) {
        Position from = queue.isEmpty() ? head.position : queue.getLast().next();
        if (!active
                || from.objects() >= head.end.objects()
                || queuedBytes >= LOW_BYTES
                || queue.size() >= LOW_OBJECTS) {
            return;
        }
        int started = generation;
        Partition partition = head.partition;
        DataKey opening = key;
        jobs.run(
                () -> partition.read(from.objects(), BATCH_BYTES, opening),
                objects -> arrived(started, from, objects),
                // Without the index the object's end is unknown, so the tape stays in front of it.
                e -> arrived(started, from, List.of(new LogicalObject.Unreadable(e.toString(), from))));
    }

    void discard() {
        queue.forEach(LogicalObject::release);
        queue.clear();
        queuedBytes = 0;
        key = null;
        active = false;
        generation++;
    }

    /** Counts an object that has come from the medium. */
    void count(Position from, LogicalObject object) {
        if (object instanceof LogicalObject.Block) {
            counters.increment(DriveCounter.BLOCKS_FROM_MEDIUM);
            counters.add(DriveCounter.BYTES_FROM_MEDIUM, from.bytesTo(object.next()));
            counters.add(DriveCounter.BYTES_AFTER_DECODING, length(object));
        }
    }

    private void arrived(int started, Position from, List<LogicalObject> objects) {
        if (started != generation) {
            objects.forEach(LogicalObject::release);
            return;
        }
        Position at = from;
        for (LogicalObject object : objects) {
            count(at, object);
            if (object instanceof LogicalObject.Unreadable || object instanceof LogicalObject.Locked) {
                active = false; // until the host asks for more
            }
            queue.add(object);
            queuedBytes += length(object);
            at = object.next();
        }
    }

    private static int length(LogicalObject object) {
        return object instanceof LogicalObject.Block block ? block.data().readableBytes() : 0;
    }
}
