package org.tapeloop.fc.fabric;

import java.util.List;
import java.util.function.Predicate;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.statistics.LogoutCause;

/** An F_Port: the switch's end of one link. */
public sealed class SwitchPort permits FlPort {
    final FabricSwitch fabric;
    final Link link;
    final Wwn name;
    final BackPressure hold;

    SwitchPort(FabricSwitch fabric, Link link, Wwn name, BackPressure.Limit holdLimit) {
        this.fabric = fabric;
        this.link = link;
        this.name = name;
        hold = new BackPressure(link, holdLimit, fabric.scheduler(), fabric.holds());
    }

    final void start() {
        link.start(new Link.Listener() {
            @Override
            public void onFrame(Frame frame) {
                fabric.receive(SwitchPort.this, frame);
            }

            @Override
            public void onEvent(LinkEvent event) {
                follow(event);
            }
        });
    }

    /** Stops the link and logs out the ports behind it. */
    public final void detach() {
        hold.clear();
        link.stop();
        follow(new LinkEvent.Down());
        fabric.detached(this);
    }

    void follow(LinkEvent event) {
        if (event instanceof LinkEvent.Writable) {
            fabric.reviewHolds();
        } else if (event instanceof LinkEvent.Down) {
            logOut(port -> true, LogoutCause.LINK);
        } else if (event instanceof LinkEvent.PeerLost lost) {
            logOut(port -> port.portId == lost.portId(), LogoutCause.GONE);
        }
    }

    final List<NxPort> logins() {
        return fabric.directory().matching(port -> port.switchPort == this);
    }

    final void logOut(Predicate<NxPort> chosen, LogoutCause cause) {
        fabric.logOut(logins().stream().filter(chosen).toList(), cause);
    }

    void send(Frame frame) {
        link.send(frame);
    }

    boolean isWritable(int portId) {
        return link.isWritable(portId);
    }

    final int maxPayloadBytes() {
        return link.maxPayloadBytes() & ~3;
    }
}
