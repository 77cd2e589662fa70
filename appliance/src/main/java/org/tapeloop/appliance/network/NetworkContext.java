package org.tapeloop.appliance.network;

import java.util.Map;
import org.tapeloop.appliance.capture.Capture;
import org.tapeloop.appliance.metrics.Metrics;
import org.tapeloop.lab.fault.Faults;
import org.tapeloop.transport.Endpoint;
import org.tapeloop.transport.PortThread;

/**
 * What a network is built from.
 *
 * @param vlan the VLAN of FCoE, or {@link VlanTag#NONE}
 * @param hardAlpas the hard addresses of the ports that have one, by label
 */
public record NetworkContext(
        PortThread thread,
        Endpoint fcoe,
        int vlan,
        Endpoint fibre,
        Map<String, Integer> hardAlpas,
        Capture capture,
        Metrics metrics,
        Faults faults) {}
