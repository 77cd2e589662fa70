package org.tapeloop.lab.fault;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.link.ForwardingLink;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.loop.LoopPort;
import org.tapeloop.lab.observe.Direction;
import org.tapeloop.lab.observe.FrameKind;
import org.tapeloop.lab.observe.ObservedFrame;
import org.tapeloop.runtime.Counters;

/**
 * The link of one of the library's ports, or of one of the switch's. At a library port it sees what hosts exchange with
 * that port; at the switch, what they exchange with its well-known addresses. With nothing armed or watching, it looks
 * only at link services, to learn the hosts' names.
 */
final class FaultyLink extends ForwardingLink {
    private final String port;
    private final Link link;
    private final Counters<Drop> drops;
    private final Faults faults;
    private final Conversations conversations;
    private final FrameInjector injector;
    private @Nullable Listener listener;
    private ObservedFrame.@Nullable Command arriving;

    /** Counts the times that the link has lost its frames, so that a held frame does not outlive one. */
    private int generation;

    private int darkenings;
    private int withholdings;
    private boolean receiving = true;

    FaultyLink(String port, Link link, Counters<Drop> drops, Faults faults) {
        super(link);
        this.port = port;
        this.link = link;
        this.drops = drops;
        this.faults = faults;
        conversations = new Conversations(port, faults);
        injector = new FrameInjector(this, faults);
    }

    @Override
    public void start(Listener newListener) {
        listener = newListener;
        if (darkenings == 0) {
            connect();
        }
    }

    private void connect() {
        link.start(new Listener() {
            @Override
            public void onFrame(Frame frame) {
                inspect(Direction.FROM_HOST, frame);
            }

            @Override
            public void onEvent(LinkEvent event) {
                follow(event);
            }
        });
    }

    private void follow(LinkEvent event) {
        if (event instanceof LinkEvent.LoopInitializing || event instanceof LinkEvent.Down) {
            generation++;
        }
        if (!isAtSwitch()) {
            faults.report(port, event);
        }
        if (listener != null) {
            listener.onEvent(event);
        }
    }

    @Override
    public void stop() {
        listener = null;
        generation++;
        if (darkenings == 0) {
            link.stop();
        }
    }

    @Override
    public void send(Frame frame) {
        inspect(Direction.TO_HOST, frame);
    }

    private void inspect(Direction direction, Frame frame) {
        FrameHeader header = frame.header();
        boolean idle = !faults.isActive() && header.type() != FcType.ELS;
        if (idle || (PortId.isWellKnown(header.sId()) || PortId.isWellKnown(header.dId())) != isAtSwitch()) {
            forward(direction, frame);
            return;
        }
        ObservedFrame observed = conversations.follow(direction, frame);
        if (faults.isLibraryPort(observed.host())) {
            forward(direction, frame);
        } else {
            injector.handle(observed);
        }
    }

    /** Sends a frame on its way, untouched by any further rule. */
    void forward(ObservedFrame observed) {
        if (observed.kind() != FrameKind.FCP_CMND) {
            forward(observed.direction(), observed.frame());
            return;
        }
        arriving = observed.command();
        forward(observed.direction(), observed.frame());
        arriving = null;
    }

    private void forward(Direction direction, Frame frame) {
        if (darkenings > 0 || (direction == Direction.FROM_HOST && listener == null)) {
            drop(frame, Drop.LINK_DOWN);
        } else if (direction == Direction.TO_HOST) {
            link.send(frame);
        } else {
            requireNonNull(listener).onFrame(frame);
        }
    }

    void drop(Frame frame, Drop reason) {
        drops.increment(reason);
        if (reason == Drop.BAD_CRC) {
            errors().increment(LinkError.INVALID_CRC);
        }
        frame.release();
    }

    /** The command whose FCP_CMND the port is taking in at this moment. */
    ObservedFrame.@Nullable Command arriving() {
        return arriving;
    }

    int generation() {
        return generation;
    }

    void forgetCommands() {
        conversations.forgetCommands();
    }

    boolean isAtSwitch() {
        return port.equals(Faults.SWITCH);
    }

    /** The link underneath, if it is a port of a loop. */
    @Nullable
    LoopPort loopPort() {
        return link instanceof LoopPort loopPort ? loopPort : null;
    }

    /** Takes the signal away. It is back after as many calls of {@link #lighten}. */
    void darken() {
        if (darkenings++ == 0 && listener != null) {
            link.stop();
            errors().increment(LinkError.LOSS_OF_SIGNAL);
            follow(new LinkEvent.Down());
        }
    }

    void lighten() {
        if (--darkenings == 0 && listener != null) {
            connect();
        }
    }

    void withholdCredit(boolean withhold) {
        withholdings += withhold ? 1 : -1;
        setReceiving(receiving);
    }

    @Override
    public void setReceiving(boolean nowReceiving) {
        receiving = nowReceiving;
        link.setReceiving(receiving && withholdings == 0);
    }
}
