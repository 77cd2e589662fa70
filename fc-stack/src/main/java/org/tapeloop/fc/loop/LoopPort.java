package org.tapeloop.fc.loop;

import io.netty.buffer.ByteBufAllocator;
import java.time.Duration;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.coding.ByteStream;
import org.tapeloop.fc.coding.Fibre;
import org.tapeloop.fc.coding.OrderedSet;
import org.tapeloop.fc.coding.WordSink;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.Scheduler;

/**
 * An NL_Port or FL_Port. It sits in a slot of a hub ({@link #connect}) or at the end of a fibre ({@link #attach}).
 * Everything runs on its scheduler; {@link #state}, {@link #alpa} and the counters may be read from any thread.
 */
public final class LoopPort implements Link {
    private static final Logger LOG = LoggerFactory.getLogger(LoopPort.class);
    private static final int AL_PA_BITS = 8;
    private static final int AL_PA_MASK = 0xFF;
    private static final Duration LAST_FRAMES_POLL = Duration.ofMillis(5);

    private final PortContext port;
    private final AddressClaim claim;
    private final Lpsm lpsm;
    private final Counters<LinkError> errors = new Counters<>(LinkError.class);
    private @Nullable Fibre fibre;

    /** Domain and area of the last public S_ID that this port sent from. */
    private int area;

    public LoopPort(Scheduler scheduler, PortSettings settings, LoopListener metrics) {
        port = new PortContext(scheduler, settings, metrics);
        claim = new AddressClaim(settings);
        lpsm = new Lpsm(port, claim);
    }

    /**
     * Connects the port without 8B/10B coding, and returns its receiver. {@code transmitter} must not call the receiver
     * from inside one of its own methods.
     */
    public WordSink connect(WordSink transmitter) {
        port.connect(transmitter);
        return lpsm;
    }

    /** Puts the port at the end of a coded fibre, in place of any earlier one. When that closes, the link is down. */
    public void attach(ByteStream stream, ByteBufAllocator allocator) {
        if (fibre != null) {
            fibre.close();
            lpsm.onSignalLost();
        }
        fibre = new Fibre(port.scheduler, allocator, stream, errors, port.drops, lpsm, this::onError);
        port.connect(fibre);
        lpsm.hold(PortContext.IDLE);
    }

    private void onError(LinkError error) {
        if (error == LinkError.LOSS_OF_SIGNAL) {
            LOG.info("{}: loss of signal", port.settings.name());
            lpsm.onSignalLost();
        } else if (error == LinkError.LINK_FAILURE) {
            LOG.warn("{}: loss of synchronization for longer than R_T_TOV", port.settings.name());
            lpsm.onLinkFailure();
        }
    }

    @Override
    public void start(Listener listener) {
        stop();
        port.upcalls.setListener(listener);
        lpsm.start();
    }

    /** Takes the port offline. It sends OLS, which makes a hub bypass it. */
    @Override
    public void stop() {
        lpsm.stop();
        port.upcalls.setListener(null);
    }

    @Override
    public void send(Frame frame) {
        boolean paused = lpsm.drain().isPaused();
        if (!paused && !lpsm.isUp()) {
            port.drop(frame, Drop.LINK_DOWN);
            return;
        }
        int dId = frame.header().dId();
        int sourceArea = frame.header().sId() >>> AL_PA_BITS;
        int alpa = route(dId, sourceArea);
        if (!paused) {
            noteFabricLogin(dId, sourceArea);
        }
        if (!Alpa.isValid(alpa)) {
            port.drop(frame, Drop.NO_ROUTE);
            port.upcalls.post(new LinkEvent.Unreachable(dId));
        } else if (paused) {
            lpsm.kept().add(alpa, frame);
        } else {
            lpsm.access().send(alpa, frame);
        }
    }

    private void noteFabricLogin(int dId, int sourceArea) {
        if (sourceArea != 0) {
            area = sourceArea;
            claim.setFabricAssigned(true);
        } else if (dId == PortId.F_PORT) {
            claim.setFabricAssigned(false);
        }
    }

    /** Sends the chosen kept frames. If the port has already paused for another LIP, they stay kept until after it. */
    @Override
    public void sendKept(Predicate<Frame> chosen) {
        if (!lpsm.drain().isPaused()) {
            lpsm.kept()
                    .take(entry -> chosen.test(entry.frame()))
                    .forEach(entry -> lpsm.access().send(entry.alpa(), entry.frame()));
        }
    }

    @Override
    public void discardKept(Predicate<Frame> chosen) {
        lpsm.kept().discard(entry -> chosen.test(entry.frame()), Drop.LINK_DOWN);
    }

    /** Sends the port's last frames, and then drains the loop. */
    @Override
    public void prepareToStop(Runnable stop) {
        stopAfterLastFrames(Timeouts.DRAIN.dividedBy(LAST_FRAMES_POLL), stop);
    }

    private void stopAfterLastFrames(long pollsLeft, Runnable stop) {
        if (pollsLeft > 0 && (lpsm.access().hasFrames() || !lpsm.kept().isEmpty())) {
            port.scheduler.schedule(LAST_FRAMES_POLL, () -> stopAfterLastFrames(pollsLeft - 1, stop));
        } else if (!drainLoop(stop)) {
            stop.run();
        }
    }

    /**
     * Pauses every port and waits until no frame is in flight, so that a LIP loses none. {@code then} must cause that
     * LIP. It runs after 2 s at the latest, unless an initialization intervenes and restarts the wait.
     *
     * @return false, with nothing done, if this port has no address or is bypassed
     */
    public boolean drainLoop(Runnable then) {
        if (port.alpa == Alpa.NONE || lpsm.isBypassed()) {
            return false;
        }
        lpsm.drain().request(then);
        return true;
    }

    /** Tells every port to keep its queued frames across the LIP that this port is about to send. */
    public void announceLip() {
        if (lpsm.isUp()) {
            lpsm.drain().announce();
        }
    }

    /** An NL_Port reaches every other domain and area through the FL_Port. */
    private int route(int dId, int sourceArea) {
        int targetArea = dId >>> AL_PA_BITS;
        boolean onThisLoop = port.settings.flPort() || targetArea == 0 || targetArea == sourceArea;
        return onThisLoop ? dId & AL_PA_MASK : Alpa.FL_PORT;
    }

    @Override
    public boolean isWritable(int portId) {
        return !lpsm.drain().isPaused() && lpsm.access().isWritable(route(portId, area));
    }

    @Override
    public void setReceiving(boolean receiving) {
        lpsm.access().setReceiving(receiving);
    }

    /** Returns false, and sends nothing, if the port is stopped or bypassed, or a byte is not of neutral disparity. */
    @Override
    public boolean initializeLoop(int byte3, int byte4) {
        if (port.state == LoopState.OFFLINE
                || lpsm.isBypassed()
                || !OrderedSet.isNeutral(byte3)
                || !OrderedSet.isNeutral(byte4)) {
            return false;
        }
        lpsm.initialize(OrderedSet.LIP.word(byte3, byte4));
        return true;
    }

    /** Makes an FL_Port set the L_bit in the next initialization. It always sets it in its first. */
    public void requireLogin() {
        claim.voidFabricLogins();
    }

    /** Makes an NL_Port give up its address in the next initialization, and ask for this one in LIHA. */
    public void requestAlpa(int alpa) {
        Alpa.requireNlPort(alpa);
        claim.request(alpa);
    }

    /**
     * Wins the loop and sends LPB or LPE round it.
     *
     * @param alpa a port, or {@link Lip#EVERY_PORT}
     * @return false if this port is not up, or has yet to send the previous LPB or LPE
     */
    public boolean setBypass(int alpa, boolean bypass) {
        if (alpa == port.alpa || (alpa != Lip.EVERY_PORT && !Alpa.isValid(alpa))) {
            throw new IllegalArgumentException(Alpa.format(alpa) + " is not the AL_PA of another port");
        }
        return lpsm.isUp()
                && lpsm.access().sendSequence((bypass ? OrderedSet.LPB : OrderedSet.LPE).word(alpa, port.alpa));
    }

    public PortSettings settings() {
        return port.settings;
    }

    public LoopState state() {
        return port.state;
    }

    /** The address from the last initialization, or {@link Alpa#NONE}. */
    public int alpa() {
        return port.alpa;
    }

    /** Whether an LPB has made this port a mere repeater. */
    public boolean isBypassed() {
        return lpsm.isBypassed();
    }

    /** Whether a frame or an R_RDY sent down its fibre now would come back unchanged, and before anything else. */
    public boolean onlyRepeats() {
        return fibre != null && fibre.isClear() && lpsm.isRepeating();
    }

    @Override
    public Counters<LinkError> errors() {
        return errors;
    }

    public Counters<Drop> drops() {
        return port.drops;
    }

    public Counters<LoopCount> counts() {
        return port.counts;
    }
}
