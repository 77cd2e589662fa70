package org.tapeloop.fc.loop.hub;

import java.time.Duration;
import java.util.function.Consumer;
import org.tapeloop.fc.coding.OrderedSet;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.loop.Alpa;
import org.tapeloop.fc.loop.Timeouts;
import org.tapeloop.fc.loop.Watchdog;
import org.tapeloop.runtime.Scheduler;

/**
 * Watches one fibre for behaviour that would stall the loop for the other ports: silence, noise, floods, LIP storms and
 * holding up arbitration. It reports the reason to bypass the fibre. A word is "given" when it goes to the peer, and
 * "emitted" when it comes from the peer.
 */
final class FibreMonitor {
    /** The period over which errors, LIPs and hold-ups are counted. */
    private static final Duration PERIOD = Duration.ofSeconds(10);

    private static final int MAX_ERRORS = 16;
    private static final int MAX_LIPS = 100;
    private static final int MAX_HOLD_UPS = 2;

    /** The most that a peer may send between two arbitrations. The longest tenancy needs less than half of it. */
    private static final long MAX_TENANCY_BYTES = 48 << 20;

    /** A signal or a short frame counts as this many bytes, since passing it round the ring has a fixed cost. */
    private static final int SIGNAL_BYTES = 512;

    private static final int NO_ARB = Integer.MAX_VALUE;

    private final Scheduler scheduler;
    private final Consumer<Bypass> onFault;
    private final Watchdog answer;
    private final RateLimit errors = new RateLimit(MAX_ERRORS, Bypass.NOISE);
    private final RateLimit lips = new RateLimit(MAX_LIPS, Bypass.LIP_STORM);
    private final RateLimit holdUps = new RateLimit(MAX_HOLD_UPS, Bypass.HOLDING);
    /**
     * LIPs from the peer minus LIPs to it. When this is above zero, the peer is originating LIPs, not repeating them.
     */
    private int lipBalance;

    private long tenancyBytes;
    private long codedBytes;
    private boolean arbUnanswered;
    private long arbGivenNanos;

    /** Whether a drain's MRK has paused the loop since it last initialized. */
    private boolean paused;

    private boolean pausedByPeer;
    private long pausedNanos;

    FibreMonitor(Scheduler scheduler, Consumer<Bypass> onFault) {
        this.scheduler = scheduler;
        this.onFault = onFault;
        answer = new Watchdog(scheduler, Timeouts.ANSWER, () -> onFault.accept(Bypass.NO_ANSWER));
    }

    /** Starts afresh, when the fibre has joined or left the loop or the loop has initialized. */
    void reset() {
        answer.stop();
        lipBalance = 0;
        endTenancy();
        arbUnanswered = false;
        paused = false;
        pausedByPeer = false;
    }

    void onMarkGiven() {
        paused = true;
    }

    void onMarkEmitted() {
        if (!paused) {
            paused = true;
            pausedByPeer = true;
            pausedNanos = scheduler.nanoTime();
        }
    }

    /** The word held towards the peer has changed from {@code before} to {@code word}. */
    void onGiven(int before, int word, int emitted) {
        if (Slot.isLip(word) && !Slot.isLip(before)) {
            answer.start();
            lipBalance--;
            endTenancy();
            boolean heldUp = (arbUnanswered && isLongAgo(arbGivenNanos)) || (pausedByPeer && isLongAgo(pausedNanos));
            pausedByPeer = false;
            if (heldUp) {
                holdUps.add();
            }
        }
        // The peer must pass an ARB on, unless its own ARB has priority. While it owns the loop it may delay that for
        // one tenancy.
        boolean owed = priority(word) != NO_ARB && priority(word) <= priority(emitted);
        if (owed && !arbUnanswered) {
            arbGivenNanos = scheduler.nanoTime();
        }
        arbUnanswered = owed;
    }

    private boolean isLongAgo(long nanos) {
        return scheduler.nanoTime() - nanos > Timeouts.ANSWER.toNanos();
    }

    void onEmitted(int before, int word, int given) {
        answer.stop();
        arbUnanswered = priority(given) < priority(word);
        arbGivenNanos = scheduler.nanoTime();
        if (priority(word) != NO_ARB || Slot.isLip(word)) {
            endTenancy();
        }
        if (Slot.isLip(word) && !Slot.isLip(before) && ++lipBalance > 0) {
            onOwnLip();
        }
    }

    void onOwnLip() {
        lips.add();
    }

    void onFrame(int bytes) {
        answer.stop();
        addTenancyBytes(Math.max(bytes, SIGNAL_BYTES));
    }

    void onSignals(int count) {
        addTenancyBytes((long) count * SIGNAL_BYTES);
    }

    /**
     * Counts all bytes read, to catch a flood of fill words. The limit is double, so that a flood of frames or signals
     * is caught first by the tenancy's limit, at the fibre where it starts.
     */
    void onCodedBytes(int count) {
        codedBytes += count;
        if (codedBytes > 2 * MAX_TENANCY_BYTES) {
            onFault.accept(Bypass.FLOOD);
        }
    }

    private void endTenancy() {
        tenancyBytes = 0;
        codedBytes = 0;
    }

    private void addTenancyBytes(long count) {
        tenancyBytes += count;
        if (tenancyBytes > MAX_TENANCY_BYTES) {
            onFault.accept(Bypass.FLOOD);
        }
    }

    void onError(LinkError error) {
        if (error == LinkError.LINK_FAILURE) {
            onFault.accept(Bypass.NOISE);
        } else {
            errors.add();
        }
    }

    private static int priority(int word) {
        return OrderedSet.ARB.matches(word) && Alpa.isValid(OrderedSet.x(word)) ? OrderedSet.x(word) : NO_ARB;
    }

    /** Counts one kind of event, and reports the fibre when there are {@code limit} within one period. */
    private final class RateLimit {
        private final int limit;
        private final Bypass reason;
        private int count;
        private long sinceNanos;

        RateLimit(int limit, Bypass reason) {
            this.limit = limit;
            this.reason = reason;
        }

        void add() {
            if (count == 0 || scheduler.nanoTime() - sinceNanos > PERIOD.toNanos()) {
                count = 0;
                sinceNanos = scheduler.nanoTime();
            }
            if (++count == limit) {
                count = 0;
                onFault.accept(reason);
            }
        }
    }
}
