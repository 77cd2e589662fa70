package org.tapeloop.appliance.support;

import io.netty.channel.SelectStrategy;
import io.netty.util.IntSupplier;
import java.util.function.LongSupplier;

/**
 * Keeps an event loop awake for a moment while work comes thick and fast. A host that sends one command at a time waits
 * for each answer, and waking a sleeping processor takes longer than the answer does. A loop that is idle, or only now and
 * then has work, never polls.
 */
final class BriefPolling implements SelectStrategy {
    static final long POLL_NANOS = 100_000;
    /** Work that comes within this of going to sleep is taken for the start of a stream. */
    static final long STREAM_GAP_NANOS = 1_000_000;

    private final LongSupplier clock;
    private boolean streaming;
    private boolean idle;
    private boolean slept;
    private long idleSince;

    BriefPolling(LongSupplier clock) {
        this.clock = clock;
    }

    @Override
    @SuppressWarnings("ThreadPriorityCheck") // yield is the point: a disk worker that has work gets the processor
    public int calculateStrategy(IntSupplier selectNow, boolean hasTasks) throws Exception {
        long now = clock.getAsLong();
        if (slept) {
            streaming = now - idleSince < STREAM_GAP_NANOS;
            slept = false;
            idle = false;
        }
        if (hasTasks) {
            idle = false;
            return selectNow.get();
        }
        if (!idle) {
            idle = true;
            idleSince = now;
        }
        if (!streaming || now - idleSince >= POLL_NANOS) {
            slept = true;
            return SELECT;
        }
        int ready = selectNow.get();
        if (ready > 0) {
            idle = false;
        } else {
            Thread.yield();
        }
        return ready;
    }
}
