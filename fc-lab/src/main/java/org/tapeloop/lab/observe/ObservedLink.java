package org.tapeloop.lab.observe;

import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.link.ForwardingLink;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.port.PortIdentity;

/**
 * A link whose traffic is reported to an {@link Observer}. At one of the library's ports it reports what hosts exchange
 * with that port. At a port of the switch it reports what they exchange with the well-known addresses.
 *
 * <p>It changes nothing. A subclass that disturbs the link overrides the protected methods.
 */
public class ObservedLink extends ForwardingLink {
    private final Observer observer;
    private final String port;
    private final ExchangeTracker exchanges;
    private @Nullable Listener listener;

    /** @param owner the library's port that is built on this link; null if the link is the switch's */
    public ObservedLink(Link link, @Nullable PortIdentity owner, Observer observer) {
        super(link);
        this.observer = observer;
        port = owner == null ? Observer.SWITCH : owner.label();
        exchanges = observer.newTracker(owner == null ? null : owner.portName());
    }

    @Override
    public final void start(Listener newListener) {
        listener = newListener;
        connect();
    }

    @Override
    public final void stop() {
        listener = null;
        disconnect();
    }

    @Override
    public final void send(Frame frame) {
        follow(Direction.TO_HOST, frame);
    }

    public final boolean isAtSwitch() {
        return port.equals(Observer.SWITCH);
    }

    /** The last command that was seen to open this {@link ExchangeId exchange}; null if there was none. */
    public final ObservedFrame.@Nullable Command commandIn(long exchangeId) {
        return exchanges.commandIn(exchangeId);
    }

    protected final boolean isStarted() {
        return listener != null;
    }

    /** Starts the link underneath. */
    protected void connect() {
        super.start(new Listener() {
            @Override
            public void onFrame(Frame frame) {
                follow(Direction.FROM_HOST, frame);
            }

            @Override
            public void onEvent(LinkEvent event) {
                onLinkEvent(event);
            }
        });
    }

    /** Stops the link underneath. */
    protected void disconnect() {
        super.stop();
    }

    /** Reports an event of the link underneath, and passes it up. */
    protected void onLinkEvent(LinkEvent event) {
        if (!isAtSwitch()) {
            observer.report(port, event);
        }
        if (listener != null) {
            listener.onEvent(event);
        }
    }

    private void follow(Direction direction, Frame frame) {
        FrameHeader header = frame.header();
        boolean idle = !observer.isActive() && header.type() != FcType.ELS;
        if (idle || (PortId.isWellKnown(header.sId()) || PortId.isWellKnown(header.dId())) != isAtSwitch()) {
            deliver(direction, frame);
            return;
        }
        ObservedFrame observed = exchanges.follow(port, direction, frame);
        if (observer.isLibraryPort(observed.host())) {
            deliver(direction, frame);
        } else {
            intercept(observed);
        }
    }

    /** Takes a frame that comes from a host or goes to one. It reports the frame's fate, and delivers it. */
    protected void intercept(ObservedFrame observed) {
        observer.report(observed, ObservedFrame.Fate.PASSED);
        deliver(observed.direction(), observed.frame());
    }

    /** Passes a frame down to the link, or up to the port. Every frame that gets through comes this way. */
    protected void deliver(Direction direction, Frame frame) {
        if (direction == Direction.TO_HOST) {
            super.send(frame);
        } else if (listener != null) {
            listener.onFrame(frame);
        } else {
            frame.release();
        }
    }
}
