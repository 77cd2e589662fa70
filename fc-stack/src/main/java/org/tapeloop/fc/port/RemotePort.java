package org.tapeloop.fc.port;

import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.exchange.Route;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;

/** A port login: who the other port is, and how to reach it. A new login is a new object. */
public final class RemotePort {
    private final Route route;
    private final Wwn portName;
    private final Wwn nodeName;
    private boolean admitted;

    /** Null for a login without DH-CHAP. */
    @Nullable
    Proof proof;

    /** Null unless it is suspended. */
    @Nullable
    Suspension suspension;

    RemotePort(Route route, Wwn portName, Wwn nodeName) {
        this.route = route;
        this.portName = portName;
        this.nodeName = nodeName;
    }

    public Route route() {
        return route;
    }

    public int portId() {
        return route.remoteId();
    }

    public Wwn portName() {
        return portName;
    }

    public Wwn nodeName() {
        return nodeName;
    }

    /** True from a LIP to the ADISC, PDISC or FAN that shows that nothing has changed, and any DH-CHAP after it. */
    public boolean isSuspended() {
        return suspension != null;
    }

    /** Whether the FC-4 has been told of it: at once without DH-CHAP, and else at its first success. */
    public boolean isAdmitted() {
        return admitted;
    }

    void admit() {
        admitted = true;
    }

    public Authentication authentication() {
        return proof == null ? Authentication.NONE : proof.state();
    }

    /** Whether it waits for DH-CHAP alone, which will admit it, resume it or end it. */
    public boolean isAuthenticating() {
        return proof != null && proof.isDemanded();
    }

    /** Whether the frame has been put by until the port has authenticated again. */
    boolean keep(Frame frame) {
        return proof != null && proof.keep(frame);
    }

    boolean hasNames(Wwn otherPortName, Wwn otherNodeName) {
        return portName.equals(otherPortName) && nodeName.equals(otherNodeName);
    }

    @Override
    public String toString() {
        return portName + " at " + PortId.format(portId());
    }
}
