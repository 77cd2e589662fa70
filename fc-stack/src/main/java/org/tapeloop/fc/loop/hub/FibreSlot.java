package org.tapeloop.fc.loop.hub;

import io.netty.buffer.ByteBufAllocator;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.coding.ByteStream;
import org.tapeloop.fc.coding.Fibre;
import org.tapeloop.fc.coding.OrderedSet;
import org.tapeloop.fc.coding.WordSink;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.loop.Drain;
import org.tapeloop.fc.loop.Lip;
import org.tapeloop.fc.loop.Timeouts;
import org.tapeloop.fc.loop.Watchdog;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/**
 * A hub's slot for a fibre to one port or to another hub. The hub probes the fibre with LIP(F8,F7), and lets it into
 * the loop once it has sent that back, which shows that the peer is running and the signal is clean. A fibre that is
 * bypassed for a fault gets OLS for a while, and is then probed again.
 */
final class FibreSlot extends Slot implements Fibre.Listener {
    private static final Logger LOG = LoggerFactory.getLogger(FibreSlot.class);
    private static final int PROBE = OrderedSet.LIP.word(Lip.F8, Lip.F7);

    /**
     * How long a first fault keeps the fibre out of the loop. Each further fault doubles that, up to
     * {@link #MAX_BACKOFF}. A fibre that then stays in the loop for {@code MAX_BACKOFF} starts again from here.
     */
    private static final Duration FIRST_BACKOFF = Duration.ofSeconds(1);

    private static final Duration MAX_BACKOFF = Duration.ofSeconds(32);

    /** Reading from a bypassed fibre pauses after this many bytes, so that its flood does not slow the loop. */
    private static final int THROTTLE_BYTES = 256 * 1024;

    private static final Duration THROTTLE_PAUSE = Duration.ofMillis(100);

    private final Scheduler scheduler;
    private final Fibre fibre;
    private final WordSink device;
    private final FibreMonitor monitor;
    private final Watchdog initialization;
    private final Timer backoff;
    private final Timer throttle;
    private Duration nextBackoff = FIRST_BACKOFF;
    private long linkErrors;
    private long bytesWhileBypassed;

    /** When it was plugged in, or last came into the loop. */
    private long sinceNanos;

    private long probedNanos;
    private int heard = OLS;
    private boolean probing;
    private boolean answered;
    private boolean everInserted;
    private boolean justJoined;

    FibreSlot(
            Hub hub,
            String name,
            Scheduler scheduler,
            ByteBufAllocator allocator,
            ByteStream stream,
            RingQueue queue,
            BooleanSupplier farEndRepeats) {
        super(hub, name);
        this.scheduler = scheduler;
        monitor = new FibreMonitor(scheduler, this::bypassFor);
        initialization = new Watchdog(scheduler, Timeouts.INITIALIZATION, hub::onInitializationStuck);
        backoff = new Timer(scheduler);
        throttle = new Timer(scheduler);
        WordSink onward = queue.from(this, true);
        fibre = new Fibre(scheduler, allocator, stream, hub.errors(), hub.drops(), onward, this);
        device = new Shortcut(fibre, onward, farEndRepeats);
        bypass = Bypass.NO_ANSWER;
        sinceNanos = scheduler.nanoTime();
        probe();
    }

    @Override
    WordSink device() {
        return device;
    }

    @Override
    SlotStatus status() {
        return new SlotStatus(name, bypass, init.alpas(), null, linkErrors);
    }

    boolean isWaitingToJoin() {
        return probing && answered;
    }

    /** Whether the fibre has joined, and no initialization has completed since. */
    boolean hasJustJoined() {
        return isInserted() && justJoined;
    }

    boolean hasFailedToJoinFor(Duration time) {
        return !everInserted && scheduler.nanoTime() - sinceNanos >= time.toNanos();
    }

    void join() {
        LOG.info("Fibre {} joins the loop", name);
        probing = false;
        answered = false;
        everInserted = true;
        justJoined = true;
        sinceNanos = scheduler.nanoTime();
        monitor.reset();
        initialization.restart();
        // The LIP that answered the probe must not enter the ring as if the peer had originated it.
        emitted = heard == PROBE ? IDLE : heard;
        hold(IDLE);
        hub.insert(this);
        hub.initializeAfterChange(this, RingChange.FIBRE_IN, true);
        monitor.onOwnLip();
    }

    void allowMoreTime() {
        initialization.restart();
    }

    /** Takes the fibre out of the loop for a fault, and probes it again after a backoff. */
    void bypassFor(Bypass reason) {
        if (!isInserted() && !probing) {
            return;
        }
        if (isInserted() && scheduler.nanoTime() - sinceNanos >= MAX_BACKOFF.toNanos()) {
            nextBackoff = FIRST_BACKOFF;
        }
        LOG.warn("Fibre {} is bypassed for at least {} s: {}", name, nextBackoff.toSeconds(), reason.cause());
        leave(reason);
        hold(OLS);
        probeAfter(nextBackoff);
        nextBackoff = Collections.min(List.of(nextBackoff.multipliedBy(2), MAX_BACKOFF));
    }

    void close() {
        leave(Bypass.OFFLINE);
        throttle.stop();
        fibre.close();
    }

    @Override
    void setBypassedByOperator(boolean bypassed) {
        if (bypassed) {
            leave(Bypass.OPERATOR);
            hold(OLS);
        } else if (bypass == Bypass.OPERATOR && !probing) {
            probe();
        }
    }

    private void leave(Bypass reason) {
        probing = false;
        answered = false;
        monitor.reset();
        initialization.stop();
        backoff.stop();
        hub.bypass(this, reason);
    }

    /** Probes the fibre after {@code time}. Link errors extend the wait, until one second passes without any. */
    private void probeAfter(Duration time) {
        long errorsBefore = linkErrors;
        backoff.start(time, () -> {
            if (linkErrors == errorsBefore) {
                probe();
            } else {
                probeAfter(FIRST_BACKOFF);
            }
        });
    }

    private void probe() {
        probing = true;
        probedNanos = scheduler.nanoTime();
        hold(IDLE);
        hold(PROBE);
        hub.admitSoon();
    }

    @Override
    void onHoldWhileBypassed(int word) {
        heard = word;
        // A peer that is itself originating a LIP returns the probe only briefly, so the answer is remembered until the
        // hub can admit the fibre.
        answered = word == PROBE || (answered && probing && !OrderedSet.isOffline(word));
        if (isWaitingToJoin()) {
            hub.admitSoon();
        } else if (probing && isLip(word) && scheduler.nanoTime() - probedNanos > FIRST_BACKOFF.toNanos()) {
            // The peer is sending a LIP of its own, so it has missed the probe. Send that again.
            probe();
        }
    }

    @Override
    public void hold(int word) {
        int before = given;
        super.hold(word);
        if (isInserted() && word != before) {
            watchInitialization();
            monitor.onGiven(before, word, emitted);
        }
    }

    @Override
    void emitHold(int word) {
        heard = word;
        if (OrderedSet.isOffline(word)) {
            LOG.info("Fibre {} is bypassed: {}", name, Bypass.OFFLINE.cause());
            leave(Bypass.OFFLINE);
            probe();
        } else if (word != emitted) {
            int before = emitted;
            super.emitHold(word);
            watchInitialization();
            monitor.onEmitted(before, word, given);
        }
    }

    @Override
    public void signal(int word) {
        if (Drain.isMark(word)) {
            monitor.onMarkGiven();
        }
        super.signal(word);
    }

    private void watchInitialization() {
        if (init.isUnderWay()) {
            initialization.start();
        }
    }

    /**
     * Passes a signal on, unless it has just got the fibre bypassed for flooding. The same holds for R_RDYs and frames.
     * Otherwise the fibres that only repeat the flood would reach their limit too.
     */
    @Override
    void emitSignal(int word) {
        if (Drain.isMark(word)) {
            monitor.onMarkEmitted();
        }
        monitor.onSignals(1);
        if (isInserted()) {
            super.emitSignal(word);
        }
    }

    @Override
    void emitReady(int count) {
        monitor.onSignals(count);
        if (isInserted()) {
            super.emitReady(count);
        }
    }

    @Override
    void emitFrame(Frame frame) {
        monitor.onFrame(frame.payloadBytes());
        if (isInserted()) {
            super.emitFrame(frame);
        } else {
            hub.drops().increment(Drop.LINK_DOWN);
            frame.release();
        }
    }

    @Override
    void onInitialized() {
        justJoined = false;
        monitor.reset();
        initialization.stop();
        super.onInitialized();
    }

    @Override
    public void onError(LinkError error) {
        if (error == LinkError.LOSS_OF_SIGNAL) {
            hub.unplug(this);
        } else {
            linkErrors++;
            monitor.onError(error);
        }
    }

    @Override
    public void onRead(int bytes) {
        if (isInserted()) {
            monitor.onCodedBytes(bytes);
            return;
        }
        bytesWhileBypassed += bytes;
        if (bytesWhileBypassed >= THROTTLE_BYTES) {
            bytesWhileBypassed = 0;
            fibre.setReading(false);
            throttle.start(THROTTLE_PAUSE, () -> fibre.setReading(true));
        }
    }
}
