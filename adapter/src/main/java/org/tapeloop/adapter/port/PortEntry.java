package org.tapeloop.adapter.port;

import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.fcp.initiator.ImagePair;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.port.RemotePort;

/** One row of the port database: a port that is logged in, or is being logged in to, under the driver's handle for it. */
public final class PortEntry {
    /** How far the login has come. */
    public enum State {
        PLOGI_PENDING,
        PLOGI_COMPLETE,
        PRLI_COMPLETE
    }

    private final int handle;
    private final int portId;
    State state = State.PLOGI_PENDING;
    Wwn portName = new Wwn(0);
    Wwn nodeName = new Wwn(0);
    int serviceParameters;

    /** Null for one of the fabric's servers, which the local port keeps no login for. */
    @Nullable
    RemotePort login;

    /** Null unless the port is a target. */
    @Nullable
    ImagePair pair;

    PortEntry(int handle, int portId) {
        this.handle = handle;
        this.portId = portId;
    }

    public int handle() {
        return handle;
    }

    public int portId() {
        return portId;
    }

    public State state() {
        return state;
    }

    public Wwn portName() {
        return portName;
    }

    public Wwn nodeName() {
        return nodeName;
    }

    /** FCP's service parameters from the port's PRLI, or from its accept of ours. */
    public int serviceParameters() {
        return serviceParameters;
    }

    /** The largest payload that may be sent to it, or zero if that is not known. */
    public int payloadBytes() {
        return login == null ? 0 : login.route().payloadBytes();
    }

    public @Nullable ImagePair pair() {
        return pair;
    }
}
