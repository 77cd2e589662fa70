package org.tapeloop.fc.loop.hub;

import java.time.Duration;
import java.util.function.Consumer;
import org.tapeloop.fc.coding.OrderedSet;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.loop.Alpa;
import org.tapeloop.fc.loop.Timeouts;
import org.tapeloop.fc.loop.Watchdog;
import org.tapeloop.runtime.Scheduler;

/** Watches a fibre for the ways in which a peer can spoil the loop for the others, and names the offence. */
final class Conduct {
    /** Errors, LIPs and hold-ups count over this long. */
    private static final Duration PERIOD = Duration.ofSeconds(10);

    private static final int MAX_ERRORS = 16;
    private static final int MAX_LIPS = 100;
    private static final int MAX_HOLD_UPS = 2;

    /** Between two arbitrations. The longest tenancy, with its R_RDYs, comes to less than half of this. */
    private static final long MAX_TENANCY_BYTES = 48 << 20;

    /** The least that a signal or frame counts as, since each costs a turn round the ring. */
    private static final int SIGNAL_BYTES = 512;

    private static final int NO_ARB = Integer.MAX_VALUE;

    private final Scheduler scheduler;
    private final Consumer<Bypass> onOffence;
    private final Watchdog answer;
    private final Tally errors = new Tally(MAX_ERRORS, Bypass.NOISE);
    private final Tally lips = new Tally(MAX_LIPS, Bypass.LIP_STORM);
    private final Tally holdUps = new Tally(MAX_HOLD_UPS, Bypass.HOLDING);
    /** LIPs from the peer less those to it: one that puts it ahead is its own. */
    private int lipBalance;

    private long tenancyBytes;
    private long codedBytes;
    private boolean arbUnanswered;
    private long arbGivenNanos;

    /** Whether a mark has paused the loop since it last initialized, and whether the peer sent it first. */
    private boolean paused;

    private boolean pausedByPeer;
    private long pausedNanos;

    Conduct(Scheduler scheduler, Consumer<Bypass> onOffence) {
        this.scheduler = scheduler;
        this.onOffence = onOffence;
        answer = new Watchdog(scheduler, Timeouts.ANSWER, () -> onOffence.accept(Bypass.NO_ANSWER));
    }

    /** The fibre has gone into the loop or out of it, or the loop has initialized. */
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

    /** The word towards the peer changes, while the peer holds {@code emitted}. */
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
        // A peer may swallow an ARB while its own has priority, or for one tenancy.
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
        spend(Math.max(bytes, SIGNAL_BYTES));
    }

    void onSignals(int count) {
        spend((long) count * SIGNAL_BYTES);
    }

    /** Catches fill words without end. Frames and signals reach their limit first, and where they start. */
    void onCodedBytes(int count) {
        codedBytes += count;
        if (codedBytes > 2 * MAX_TENANCY_BYTES) {
            onOffence.accept(Bypass.FLOOD);
        }
    }

    private void endTenancy() {
        tenancyBytes = 0;
        codedBytes = 0;
    }

    private void spend(long count) {
        tenancyBytes += count;
        if (tenancyBytes > MAX_TENANCY_BYTES) {
            onOffence.accept(Bypass.FLOOD);
        }
    }

    void onError(LinkError error) {
        if (error == LinkError.LINK_FAILURE) {
            onOffence.accept(Bypass.NOISE);
        } else {
            errors.add();
        }
    }

    private static int priority(int word) {
        return OrderedSet.ARB.matches(word) && Alpa.isValid(OrderedSet.x(word)) ? OrderedSet.x(word) : NO_ARB;
    }

    /** So many of something within one period is an offence. */
    private final class Tally {
        private final int limit;
        private final Bypass offence;
        private int count;
        private long sinceNanos;

        Tally(int limit, Bypass offence) {
            this.limit = limit;
            this.offence = offence;
        }

        void add() {
            if (count == 0 || scheduler.nanoTime() - sinceNanos > PERIOD.toNanos()) {
                count = 0;
                sinceNanos = scheduler.nanoTime();
            }
            if (++count == limit) {
                count = 0;
                onOffence.accept(offence);
            }
        }
    }
}
