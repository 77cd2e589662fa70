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
 * A fibre to one port or to another hub. It comes into the loop once it has sent the hub's LIP(F8,F7) back, which shows
 * that it is clean and awake. When it is bypassed for an offence it gets OLS for a while, and then that LIP again.
 */
final class FibreSlot extends Slot implements Fibre.Listener {
    private static final Logger LOG = LoggerFactory.getLogger(FibreSlot.class);
    private static final int PROBE = OrderedSet.LIP.word(Lip.F8, Lip.F7);

    /** Each offence doubles the time out of the loop, up to the last; as long again inside it is forgiven. */
    private static final Duration FIRST_PENALTY = Duration.ofSeconds(1);

    private static final Duration LAST_PENALTY = Duration.ofSeconds(32);

    /** A bypassed fibre is read no faster than this, so that its flood costs the loop nothing. */
    private static final int THROTTLE_BYTES = 256 * 1024;

    private static final Duration THROTTLE_PAUSE = Duration.ofMillis(100);

    private final Scheduler scheduler;
    private final Fibre fibre;
    private final WordSink device;
    private final Conduct conduct;
    private final Watchdog initialization;
    private final Timer penalty;
    private final Timer throttle;
    private Duration nextPenalty = FIRST_PENALTY;
    private long linkErrors;
    private long bytesWhileBypassed;

    /** When it was plugged in, or last came into the loop. */
    private long sinceNanos;

    private long probedNanos;
    private int heard = OLS;
    private boolean probing;
    private boolean answered;
    private boolean everInserted;
    private boolean onProbation;

    FibreSlot(
            Hub hub,
            String name,
            Scheduler scheduler,
            ByteBufAllocator allocator,
            ByteStream stream,
            Traffic traffic,
            BooleanSupplier farEndRepeats) {
        super(hub, name);
        this.scheduler = scheduler;
        conduct = new Conduct(scheduler, this::punish);
        initialization = new Watchdog(scheduler, Timeouts.INITIALIZATION, hub::onInitializationStuck);
        penalty = new Timer(scheduler);
        throttle = new Timer(scheduler);
        WordSink onward = traffic.from(this, true);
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

    /** The loop has not yet initialized with this fibre in it. */
    boolean isOnProbation() {
        return isInserted() && onProbation;
    }

    boolean hasBeenUselessFor(Duration time) {
        return !everInserted && scheduler.nanoTime() - sinceNanos >= time.toNanos();
    }

    void join() {
        LOG.info("Fibre {} joins the loop", name);
        probing = false;
        answered = false;
        everInserted = true;
        onProbation = true;
        sinceNanos = scheduler.nanoTime();
        conduct.reset();
        initialization.restart();
        // The answer to the probe is not the peer's own LIP.
        emitted = heard == PROBE ? IDLE : heard;
        hold(IDLE);
        hub.insert(this);
        hub.heal(this, RingChange.FIBRE_IN, true);
        conduct.onOwnLip();
    }

    void allowMoreTime() {
        initialization.restart();
    }

    /** Takes the fibre out of the loop for an offence. */
    void punish(Bypass offence) {
        if (!isInserted() && !probing) {
            return;
        }
        if (isInserted() && scheduler.nanoTime() - sinceNanos >= LAST_PENALTY.toNanos()) {
            nextPenalty = FIRST_PENALTY;
        }
        LOG.warn("Fibre {} is bypassed for at least {} s: {}", name, nextPenalty.toSeconds(), offence.cause());
        leave(offence);
        hold(OLS);
        servePenalty(nextPenalty);
        nextPenalty = Collections.min(List.of(nextPenalty.multipliedBy(2), LAST_PENALTY));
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
        conduct.reset();
        initialization.stop();
        penalty.stop();
        hub.bypass(this, reason);
    }

    /** It ends with the first stretch of that length that has no error. */
    private void servePenalty(Duration time) {
        long errorsBefore = linkErrors;
        penalty.start(time, () -> {
            if (linkErrors == errorsBefore) {
                probe();
            } else {
                servePenalty(FIRST_PENALTY);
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
        // An originator's answer ends at once, so it is remembered until the hub has time for this fibre.
        answered = word == PROBE || (answered && probing && !OrderedSet.isOffline(word));
        if (isWaitingToJoin()) {
            hub.admitSoon();
        } else if (probing && isLip(word) && scheduler.nanoTime() - probedNanos > FIRST_PENALTY.toNanos()) {
            // The peer is trying on its own: it has missed the probe.
            probe();
        }
    }

    @Override
    public void hold(int word) {
        int before = given;
        super.hold(word);
        if (isInserted() && word != before) {
            watchInitialization();
            conduct.onGiven(before, word, emitted);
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
            conduct.onEmitted(before, word, given);
        }
    }

    @Override
    public void signal(int word) {
        if (Drain.isMark(word)) {
            conduct.onMarkGiven();
        }
        super.signal(word);
    }

    private void watchInitialization() {
        if (init.isUnderWay()) {
            initialization.start();
        }
    }

    /** What makes a flood is not passed on, here or below, or the fibres that repeat it would reach their limit too. */
    @Override
    void emitSignal(int word) {
        if (Drain.isMark(word)) {
            conduct.onMarkEmitted();
        }
        conduct.onSignals(1);
        if (isInserted()) {
            super.emitSignal(word);
        }
    }

    @Override
    void emitReady(int count) {
        conduct.onSignals(count);
        if (isInserted()) {
            super.emitReady(count);
        }
    }

    @Override
    void emitFrame(Frame frame) {
        conduct.onFrame(frame.payloadBytes());
        if (isInserted()) {
            super.emitFrame(frame);
        } else {
            hub.drops().increment(Drop.LINK_DOWN);
            frame.release();
        }
    }

    @Override
    void onInitialized() {
        onProbation = false;
        conduct.reset();
        initialization.stop();
        super.onInitialized();
    }

    @Override
    public void onError(LinkError error) {
        if (error == LinkError.LOSS_OF_SIGNAL) {
            hub.unplug(this);
        } else {
            linkErrors++;
            conduct.onError(error);
        }
    }

    @Override
    public void onRead(int bytes) {
        if (isInserted()) {
            conduct.onCodedBytes(bytes);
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
