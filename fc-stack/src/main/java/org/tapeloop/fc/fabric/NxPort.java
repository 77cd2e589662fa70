package org.tapeloop.fc.fabric;

import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.LoginParameters;
import org.tapeloop.fc.exchange.Route;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;

/** A port that is logged in to the fabric. A new login is a new object. */
final class NxPort {
    final int portId;
    final Wwn portName;
    final SwitchPort switchPort;

    /** The largest payload that both the port and its link take. */
    final int receiveBytes;

    final NameServerEntry entry;

    /** The ports that it has exchanged a PLOGI, AUTH_ELS or PRLI with, and no LOGO since. */
    final Set<NxPort> partners = new LinkedHashSet<>();

    /** How many {@link ProxyLogout}s this port has yet to answer. The switch discards those answers. */
    int proxyLogouts;

    boolean loggedIn = true;

    /** A CT request of several frames that is still arriving. A port has one at a time. */
    @Nullable
    LongRequest longRequest;

    /** The last port that the zoning allowed this one to see. It saves asking the zoning for every frame. */
    @Nullable
    NxPort lastAllowed;

    NxPort(int portId, LoginParameters offered, SwitchPort switchPort) {
        this.portId = portId;
        this.switchPort = switchPort;
        portName = offered.portName();
        receiveBytes = Math.min(offered.common().receiveBytes(), switchPort.maxPayloadBytes()) & ~3;
        entry = new NameServerEntry(offered.nodeName());
    }

    Route routeFrom(int wellKnownId) {
        return new Route(wellKnownId, portId, receiveBytes);
    }

    boolean isCongested() {
        return loggedIn && !switchPort.isWritable(portId);
    }

    @Override
    public String toString() {
        return portName + " at " + PortId.format(portId);
    }
}
