package org.tapeloop.tape.drive;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.tapeloop.tape.cartridge.Run;

/** Writes that have been taken from the host and are not yet in the cartridge's files. */
final class WriteBehind {
    /** A write that takes the buffer past this gets its status only when the buffer is back under it. */
    static final int LIMIT_BYTES = 6 << 20;

    /** Each job costs the worker about as much as copying a megabyte does. */
    private static final int BATCH_BYTES = 2 << 20;

    /** What the smallest write counts for, which bounds their number. */
    private static final int MIN_COST_BYTES = 2 << 10;

    private final Deque<Run> queue = new ArrayDeque<>();

    /** The oldest runs, which the worker has. */
    private final List<Run> taken = new ArrayList<>();

    private long queuedBytes;
    private long takenBytes;
    private long compressibleBytes;

    /** Retains the run's data. */
    void add(Run run) {
        run.data().retain();
        queue.add(run);
        count(run, 1);
    }

    /** Whether nothing waits for the worker. */
    boolean isEmpty() {
        return queue.isEmpty();
    }

    boolean hasBatch() {
        return queuedBytes >= BATCH_BYTES;
    }

    boolean isOverfull() {
        return queuedBytes + takenBytes > LIMIT_BYTES;
    }

    /** The most by which compression can yet shrink what is here. */
    long compressibleBytes() {
        return compressibleBytes;
    }

    /** What the worker has, then what waits. */
    List<Run> runs() {
        return Stream.concat(taken.stream(), queue.stream()).toList();
    }

    /** The oldest runs, which count against the limit until {@link #done}. */
    List<Run> take() {
        while (!queue.isEmpty() && takenBytes < BATCH_BYTES) {
            Run run = queue.remove();
            queuedBytes -= cost(run);
            takenBytes += cost(run);
            taken.add(run);
        }
        return List.copyOf(taken);
    }

    void done() {
        for (Run run : taken) {
            compressibleBytes -= compressible(run);
            run.data().release();
        }
        taken.clear();
        takenBytes = 0;
    }

    /** Takes the oldest or the newest object back out. The caller releases its data. */
    Run withdraw(boolean newest) {
        Run run = newest ? queue.removeLast() : queue.removeFirst();
        count(run, -1);
        if (run.count() == 1) {
            return run;
        }
        Run rest = run.part(newest ? 0 : 1, run.count() - 1);
        rest.data().retain();
        count(rest, 1);
        if (newest) {
            queue.addLast(rest);
        } else {
            queue.addFirst(rest);
        }
        return run.part(newest ? run.count() - 1 : 0, 1);
    }

    void discard() {
        done();
        queue.forEach(run -> run.data().release());
        queue.clear();
        queuedBytes = 0;
        compressibleBytes = 0;
    }

    private void count(Run run, int sign) {
        queuedBytes += sign * cost(run);
        compressibleBytes += sign * compressible(run);
    }

    private static long cost(Run run) {
        return Math.max(MIN_COST_BYTES, run.footprint());
    }

    private static long compressible(Run run) {
        return run.encoding().compress() ? (long) run.count() * run.blockLength() : 0;
    }
}
