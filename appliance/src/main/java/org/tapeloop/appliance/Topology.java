package org.tapeloop.appliance;

import org.tapeloop.lab.TopologyKind;

/** How the library's ports attach. */
public enum Topology {
    /** FCoE straight between hosts and the library's ports, with no switch. */
    VN2VN,

    /** An arbitrated loop with no fabric, which other processes join by fibre. */
    PRIVATE_LOOP,
    /** An arbitrated loop on the FL_Port of the built-in switch. Hosts come by FCoE or by fibre. */
    PUBLIC_LOOP,
    /** N_Ports of the built-in switch, which hosts reach by FCoE. */
    FABRIC,
    /** N_Ports of somebody else's FCoE switch. */
    ENODE;

    TopologyKind kind() {
        return TopologyKind.valueOf(name());
    }

    /** The name that {@code --topology} takes. */
    @Override
    public String toString() {
        return kind().toString();
    }
}
