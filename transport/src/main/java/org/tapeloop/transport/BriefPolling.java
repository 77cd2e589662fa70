package org.tapeloop.transport;

import io.netty.channel.SelectStrategy;
import io.netty.util.IntSupplier;
import java.util.function.LongSupplier;

/**
 * Keeps an event loop awake for a moment while work comes thick and fast. A host that sends one command at a time waits
 * for each answer, and waking a sleeping processor takes longer than the answer does. A loop that is idle, or only now and
 * then has work, never polls, and nor does one on a busy machine.
 */
public final class BriefPolling implements SelectStrategy {
    /** Outlasts a drive's turn on the peer's processor. A thread that sleeps is often woken onto that same one. */
    static final long POLL_NANOS = 2_000_000;
    /** Work that comes within this of the last is taken for the start of a stream. */
    static final long STREAM_GAP_NANOS = 1_000_000;
    /** A yield that takes longer shows that no processor is spare. A multiple of that time is then a debt. */
    static final long LONG_YIELD_NANOS = 1_000_000;

    static final int CROWDED_FACTOR = 16;

    /** Polling stops while the debt is above this, so the odd pause is forgiven and a busy machine is not. */
    static final long ALLOWANCE_NANOS = 256_000_000;

    private static final long MAX_YIELD_NANOS = 10_000_000;

    private final LongSupplier clock;
    private final Runnable yielding;
    private boolean streaming;
    private boolean idle;
    private boolean slept;
    private long idleSince;
    private long debtPaidAt;

    public BriefPolling() {
        this(System::nanoTime, Thread::yield);
    }

    BriefPolling(LongSupplier clock, Runnable yielding) {
        this.clock = clock;
        this.yielding = yielding;
        debtPaidAt = clock.getAsLong();
    }

    @Override
    public int calculateStrategy(IntSupplier selectNow, boolean hasTasks) throws Exception {
        if (slept || hasTasks) {
            onWork();
        }
        if (!hasTasks && !looksAgain()) {
            return SELECT;
        }
        int ready = selectNow.get();
        if (ready > 0) {
            onWork();
        } else if (!hasTasks) {
            giveWay();
        }
        return ready;
    }

    public void onWork() {
        if (slept) {
            streaming = clock.getAsLong() - idleSince < STREAM_GAP_NANOS;
        }
        slept = false;
        idle = false;
    }

    /** With nothing to do: whether to look once more. If not, the caller sleeps until there is work. */
    public boolean looksAgain() {
        long now = clock.getAsLong();
        if (!idle) {
            idle = true;
            idleSince = now;
        }
        slept = !streaming || now - idleSince >= POLL_NANOS || debtPaidAt - now > ALLOWANCE_NANOS;
        return !slept;
    }

    /**
     * Lets a thread that has work, such as a drive's, have the processor. One that yields to a busy thread waits out its
     * whole turn, where one that sleeps is woken ahead of it.
     */
    public void giveWay() {
        long before = clock.getAsLong();
        yielding.run();
        long now = clock.getAsLong();
        if (now - before > LONG_YIELD_NANOS) {
            debtPaidAt = now + Math.max(0, debtPaidAt - now) + CROWDED_FACTOR * Math.min(now - before, MAX_YIELD_NANOS);
        }
    }
}
