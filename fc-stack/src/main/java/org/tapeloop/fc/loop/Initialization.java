package org.tapeloop.fc.loop;

import static org.tapeloop.fc.loop.PortContext.IDLE;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.coding.OrderedSet;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.runtime.Timer;

/**
 * The INITIALIZING and OPEN-INIT states: the LIP, up to the start of the {@link AddressAssignment}.
 *
 * <p>A port that originates a LIP holds it until any LIP arrives, and does not repeat that one. The other ports repeat
 * a LIP for as long as it lasts. Each LIP is therefore taken off the loop by an originator, however slow the loop is,
 * and no timer is needed.
 *
 * <p>A stray LIP, whose originator has gone, would go round for ever. So a port that meets a second LIP in one
 * initialization idles for AL_TIME after it, as the standard says, and doubles that time for each further LIP until it
 * is longer than a lap.
 */
final class Initialization {
    private static final Logger LOG = LoggerFactory.getLogger(Initialization.class);
    private static final int NO_LIP = 0;

    private enum Phase {
        DONE,
        ORIGINATING,
        REPEATING,
        /** Waiting for the end of the LIP that answered this port's own. */
        ABSORBING,
        IDLING,
        ASSIGNING
    }

    private final PortContext port;
    private final AddressClaim claim;
    private final Watchdog watchdog;
    private final Timer idling;
    private Phase phase = Phase.DONE;
    private @Nullable AddressAssignment assignment;
    private Duration idleTime = Duration.ZERO;
    private int deferredLip = NO_LIP;
    private int ownLip = NO_LIP;
    private long ownLipNanos;

    Initialization(PortContext port, AddressClaim claim) {
        this.port = port;
        this.claim = claim;
        watchdog = new Watchdog(port.scheduler, Timeouts.LP_TOV, this::onTimeout);
        idling = new Timer(port.scheduler);
    }

    /** Whether this port has itself sent that LIP in the initialization under way. */
    boolean originated(int lip) {
        return lip == ownLip;
    }

    /**
     * REQ(initialize). Our LIP waits until one that is going round has ended, because other ports would see two in a
     * row as one.
     */
    void request(int lip) {
        if (phase == Phase.REPEATING || phase == Phase.ABSORBING) {
            deferredLip = lip;
        } else {
            originate(lip);
        }
    }

    void cancel() {
        enter(Phase.DONE);
        idleTime = Duration.ZERO;
        deferredLip = NO_LIP;
        ownLip = NO_LIP;
    }

    void onHold() {
        boolean lip = OrderedSet.LIP.matches(port.received);
        switch (phase) {
            case ORIGINATING -> awaitLip();
            case REPEATING, ABSORBING -> {
                if (!lip) {
                    onLipEnded();
                } else if (phase == Phase.REPEATING) {
                    port.hold(port.received);
                }
            }
            case IDLING -> {} // the held word is looked at afterwards
            case DONE, ASSIGNING -> {
                if (lip) {
                    repeatLip();
                } else if (assignment != null) {
                    assignment.onHold();
                }
            }
        }
    }

    void onFrame(Frame frame) {
        InitFrame parsed = InitFrame.parse(frame);
        if (parsed == null) {
            port.drop(frame, Drop.LINK_DOWN);
            return;
        }
        frame.release();
        if (assignment != null) {
            assignment.onFrame(parsed);
        } else if (phase == Phase.ORIGINATING && parsed.step() == InitFrame.Step.LISM && hasHeldLongEnough()) {
            // A LISM shows that our LIP will not return: an idling port has absorbed it. Should it return after all, it
            // is handled as a stray.
            onLipEnded();
        }
    }

    /** Returns the outcome if this CLS ends the initialization. */
    AddressAssignment.@Nullable Result onClose() {
        return assignment == null ? null : assignment.onClose();
    }

    /**
     * Whether our LIP has been held long enough to give up on its return. A reset is held for the longest time that a
     * port can idle, so that no port misses it.
     */
    private boolean hasHeldLongEnough() {
        Duration enough = Lip.of(ownLip) == Lip.RESET ? Timeouts.MAX_AL_TIME : Timeouts.AL_TIME;
        return port.scheduler.nanoTime() - ownLipNanos >= enough.toNanos();
    }

    private void originate(int lip) {
        ownLip = lip;
        ownLipNanos = port.scheduler.nanoTime();
        enter(Phase.ORIGINATING);
        port.hold(lip);
        awaitLip();
    }

    private void awaitLip() {
        if (OrderedSet.LIP.matches(port.received)) {
            // Pass the received LIP on briefly. It may be a reset, which a port downstream has yet to see.
            port.hold(port.received);
            port.hold(IDLE);
            enter(Phase.ABSORBING);
        } else if (OrderedSet.isOffline(port.received)) {
            watchdog.stop();
        } else {
            watchdog.start();
        }
    }

    private void repeatLip() {
        if (phase != Phase.DONE && idleTime.compareTo(Timeouts.MAX_AL_TIME) < 0) {
            idleTime = idleTime.isZero() ? Timeouts.AL_TIME : idleTime.multipliedBy(2);
        }
        enter(Phase.REPEATING);
        port.hold(port.received);
    }

    private void onLipEnded() {
        port.hold(IDLE);
        if (deferredLip != NO_LIP) {
            originateDeferredOr(NO_LIP);
        } else if (idleTime.isZero()) {
            assign();
        } else {
            enter(Phase.IDLING);
            idling.start(idleTime, this::afterIdling);
        }
    }

    private void afterIdling() {
        if (OrderedSet.LIP.matches(port.received)) {
            repeatLip();
        } else {
            assign();
        }
    }

    private void assign() {
        enter(Phase.ASSIGNING);
        assignment = new AddressAssignment(port, claim, watchdog::restart);
        assignment.start();
    }

    private void onTimeout() {
        LOG.debug("{}: loop initialization has stalled while {}", port.settings.name(), phase);
        port.counts.increment(LoopCount.LOOP_TIMEOUT);
        port.hold(IDLE);
        originateDeferredOr(OrderedSet.LIP.word(Lip.F7, Lip.source(port.alpa)));
    }

    private void originateDeferredOr(int otherwise) {
        int lip = deferredLip == NO_LIP ? otherwise : deferredLip;
        deferredLip = NO_LIP;
        originate(lip);
    }

    private void enter(Phase next) {
        phase = next;
        idling.stop();
        if (assignment != null) {
            assignment.cancel();
            assignment = null;
        }
        if (next == Phase.DONE) {
            watchdog.stop();
        } else {
            watchdog.restart();
            port.state = next == Phase.ORIGINATING ? LoopState.INITIALIZING : LoopState.OPEN_INIT;
        }
    }
}
