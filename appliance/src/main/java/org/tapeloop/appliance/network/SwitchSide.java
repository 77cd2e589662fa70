package org.tapeloop.appliance.network;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.metrics.PortMetrics;
import org.tapeloop.fc.fabric.FabricSwitch;
import org.tapeloop.fc.fabric.HoldEvent;
import org.tapeloop.fc.fabric.Zoning;
import org.tapeloop.fc.fcoe.Fcf;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.transport.PortThread;

/** The built-in switch, with its forwarder on an Ethernet segment. */
final class SwitchSide {
    private static final String LABEL = "switch";

    final EthernetSide ethernet;
    private final NetworkContext context;
    private final PortStatistics statistics = new PortStatistics();
    private @Nullable Fcf forwarder;

    SwitchSide(NetworkContext context) throws IOException {
        this.context = context;
        ethernet = new EthernetSide(context);
        PortMetrics.bind(context.metrics(), LABEL, statistics);
    }

    FabricSwitch start(Wwn nodeName, Zoning zoning) {
        PortThread thread = context.thread();
        FabricSwitch fabric = new FabricSwitch(FabricSwitch.nameFor(nodeName), zoning, thread, statistics);
        forwarder = new Fcf(fabric, ethernet.segment, ethernet.fcoeBytes(), thread, thread.allocator());
        context.faults().attach(fabric, forwarder);
        forwarder.start();
        ethernet.watchForWrongMode(true);
        context.metrics()
                .counters(
                        "fc_switch_holds",
                        "Times that a switch port stopped taking frames for a congested one, and that it gave up waiting",
                        fabric.holds(),
                        HoldEvent.class,
                        "event");
        return fabric;
    }

    void stop() {
        if (forwarder != null) {
            forwarder.stop();
        }
    }
}
