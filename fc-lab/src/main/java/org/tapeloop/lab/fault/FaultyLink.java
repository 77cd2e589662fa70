package org.tapeloop.lab.fault;

import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.loop.LoopPort;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.lab.observe.Direction;
import org.tapeloop.lab.observe.ObservedFrame;
import org.tapeloop.lab.observe.ObservedLink;
import org.tapeloop.runtime.Counters;

/** An observed link on which rules strike frames, take the signal away and withhold credit. */
final class FaultyLink extends ObservedLink {
    private final Link link;
    private final Counters<Drop> drops;
    private final FrameInjector injector;

    /** Counts the times that the link has lost its frames, so that a held frame does not outlive one. */
    private int generation;

    /** How many rules keep the signal away now. */
    private int signalLosses;

    /** How many rules withhold credit now. */
    private int creditStops;

    private boolean receiving = true;

    /** @param owner null if the link is the switch's */
    FaultyLink(Link link, @Nullable PortIdentity owner, Counters<Drop> drops, Faults faults) {
        super(link, owner, faults.observer());
        this.link = link;
        this.drops = drops;
        injector = new FrameInjector(this, faults);
    }

    @Override
    protected void connect() {
        if (signalLosses == 0) {
            super.connect();
        }
    }

    @Override
    protected void disconnect() {
        generation++;
        if (signalLosses == 0) {
            super.disconnect();
        }
    }

    @Override
    protected void onLinkEvent(LinkEvent event) {
        if (event instanceof LinkEvent.LoopInitializing || event instanceof LinkEvent.Down) {
            generation++;
        }
        super.onLinkEvent(event);
    }

    @Override
    protected void intercept(ObservedFrame observed) {
        injector.handle(observed);
    }

    /** Sends a frame on its way, untouched by any further rule. */
    void forward(ObservedFrame observed) {
        deliver(observed.direction(), observed.frame());
    }

    @Override
    protected void deliver(Direction direction, Frame frame) {
        if (signalLosses > 0 || (direction == Direction.FROM_HOST && !isStarted())) {
            drop(frame, Drop.LINK_DOWN);
        } else {
            super.deliver(direction, frame);
        }
    }

    void drop(Frame frame, Drop reason) {
        drops.increment(reason);
        if (reason == Drop.BAD_CRC) {
            errors().increment(LinkError.INVALID_CRC);
        }
        frame.release();
    }

    int generation() {
        return generation;
    }

    /** The link underneath, if it is a port of a loop. */
    @Nullable
    LoopPort loopPort() {
        return link instanceof LoopPort loopPort ? loopPort : null;
    }

    /** Takes the signal away. It is back after as many calls of {@link #restoreSignal}. */
    void loseSignal() {
        if (signalLosses++ == 0 && isStarted()) {
            link.stop();
            errors().increment(LinkError.LOSS_OF_SIGNAL);
            onLinkEvent(new LinkEvent.Down());
        }
    }

    void restoreSignal() {
        if (--signalLosses == 0 && isStarted()) {
            connect();
        }
    }

    void withholdCredit(boolean withhold) {
        creditStops += withhold ? 1 : -1;
        setReceiving(receiving);
    }

    @Override
    public void setReceiving(boolean nowReceiving) {
        receiving = nowReceiving;
        link.setReceiving(receiving && creditStops == 0);
    }
}
