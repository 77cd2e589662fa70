package org.tapeloop.fc.fabric;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.tapeloop.fc.els.Fan;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.statistics.LogoutCause;

/**
 * The switch's port on an arbitrated loop, at AL_PA 00. Logins outlast a LIP: when the loop is up again, the ports
 * that have left it are logged out and the others get FAN. Frames from the fabric wait meanwhile, since their senders
 * know nothing of the LIP. They follow the FAN, behind any frames that the link has kept from before the LIP.
 */
final class FlPort extends SwitchPort {
    private static final int MAX_WAITING_FRAMES = 2048;

    private final Queue<Frame> waiting = new ArrayDeque<>();
    private List<Integer> positionMap = List.of();
    private boolean initializing;

    FlPort(FabricSwitch fabric, Link link, Wwn name) {
        super(fabric, link, name, BackPressure.Limit.SHARED);
    }

    /** Without a position map, any AL_PA may be there. */
    boolean isOnLoop(int portId) {
        int alpa = portId & 0xFF;
        return alpa != 0 && (positionMap.isEmpty() || positionMap.contains(alpa));
    }

    @Override
    void follow(LinkEvent event) {
        if (event instanceof LinkEvent.LoopInitializing) {
            initializing = true;
        } else if (event instanceof LinkEvent.LoopUp up) {
            positionMap = up.positionMap();
            initializing = false;
            loopUp(up.loginRequired());
            releaseWaiting();
        } else if (event instanceof LinkEvent.Down) {
            initializing = false;
            super.follow(event);
            releaseWaiting();
        } else {
            super.follow(event);
        }
    }

    private void loopUp(boolean loginRequired) {
        List<NxPort> earlier = logins();
        for (NxPort port : earlier) {
            if (!isOnLoop(port.portId)) {
                // The switch does not see logins within the loop, so assume one with every other port on it.
                port.partners.addAll(earlier);
            }
        }
        logOut(port -> loginRequired || !isOnLoop(port.portId), LogoutCause.GONE);
        Fan fan = new Fan(AddressPlan.LOOP, name, fabric.name());
        logins().forEach(port -> fabric.exchanges().announce(port.routeFrom(PortId.F_PORT), fan.encode()));
    }

    private void releaseWaiting() {
        link.discardKept(frame -> hasLoggedOut(frame.header()));
        link.sendKept(frame -> true);
        for (Frame frame = waiting.poll(); frame != null; frame = waiting.poll()) {
            if (fabric.directory().find(frame.header().dId()) != null) {
                link.send(frame);
            } else {
                fabric.drop(frame, Drop.NO_ROUTE);
            }
        }
        fabric.reviewHolds();
    }

    /**
     * Whether the frame is for a port that has no login. Frames from FFFFFEh are exempt, since they include the reject
     * of a FLOGI and the accept of a LOGO.
     */
    private boolean hasLoggedOut(FrameHeader header) {
        return header.sId() != PortId.F_PORT && fabric.directory().find(header.dId()) == null;
    }

    @Override
    void send(Frame frame) {
        if (!initializing) {
            link.send(frame);
        } else if (waiting.size() < MAX_WAITING_FRAMES) {
            waiting.add(frame);
        } else {
            fabric.drop(frame, Drop.QUEUE_FULL);
        }
    }

    @Override
    boolean isWritable(int portId) {
        return !initializing && link.isWritable(portId);
    }
}
