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
    LoginAuthentication dhChap;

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

    /** True from a LIP until ADISC, PDISC or FAN has confirmed the names, and any DH-CHAP has succeeded again. */
    public boolean isSuspended() {
        return suspension != null;
    }

    /** Whether the FC-4 has been told of the login. That happens at once, or when DH-CHAP first succeeds. */
    public boolean isAdmitted() {
        return admitted;
    }

    void admit() {
        admitted = true;
    }

    public Authentication authentication() {
        return dhChap == null ? Authentication.NONE : dhChap.state();
    }

    /** Whether the login waits only for DH-CHAP, whose result will admit, resume or end it. */
    public boolean isAuthenticating() {
        return dhChap != null && dhChap.isDemanded();
    }

    /** Keeps the frame if the port is repeating DH-CHAP, and says whether it did. */
    boolean keep(Frame frame) {
        return dhChap != null && dhChap.keep(frame);
    }

    boolean hasNames(Wwn otherPortName, Wwn otherNodeName) {
        return portName.equals(otherPortName) && nodeName.equals(otherNodeName);
    }

    @Override
    public String toString() {
        return portName + " at " + PortId.format(portId());
    }
}
