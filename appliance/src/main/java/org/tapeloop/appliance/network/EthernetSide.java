package org.tapeloop.appliance.network;

import java.io.IOException;
import java.net.SocketAddress;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.appliance.metrics.PortMetrics;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.VlanTag;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.fcoe.WrongModeWatch;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.runtime.Counters;
import org.tapeloop.transport.Endpoint;
import org.tapeloop.transport.PortThread;
import org.tapeloop.transport.ethernet.EthernetStreams;
import org.tapeloop.transport.ethernet.Uplink;
import org.tapeloop.transport.packet.RawEthernet;

/** The Ethernet segment of an FCoE topology, joined to what {@code --fcoe} names, to the capture and to the metrics. */
final class EthernetSide {
    private static final Logger LOG = LoggerFactory.getLogger(EthernetSide.class);

    final EthernetSegment segment;
    final Counters<Drop> drops = new Counters<>(Drop.class);

    private final PortThread thread;
    private Endpoint endpoint;
    private @Nullable Uplink uplink;
    private int fcoeBytes = FcoeFraming.MAX_FCOE_BYTES;

    EthernetSide(NetworkContext context) throws IOException {
        thread = context.thread();
        endpoint = context.fcoe();
        segment = new EthernetSegment(thread, drops, context.vlan());
        segment.tap(context.capture()::ethernet);
        EthernetStreams streams = new EthernetStreams(segment, drops, thread);
        if (endpoint instanceof Endpoint.Listen listen) {
            endpoint = new Endpoint.Listen(streams.listen(listen.address()).localAddress());
        } else if (endpoint instanceof Endpoint.Connect connect) {
            uplink = Uplink.keep(Endpoint.format(connect.address()), () -> streams.connect(connect.address()), thread);
        } else {
            RawEthernet raw = new RawEthernet(endpoint.toString(), segment, drops, thread);
            fcoeBytes = raw.fcoeBytes();
            uplink = Uplink.keep(endpoint.toString(), raw::open, thread);
        }
        PortMetrics.bindDrops(context.metrics(), "ethernet", drops);
    }

    /** The largest Ethernet payload. */
    int fcoeBytes() {
        return fcoeBytes;
    }

    void watchForWrongMode(boolean servesFabric) {
        String message = servesFabric
                ? "FCoE: {} is in VN2VN mode, and this is a fabric; put the host in fabric mode, or serve with --topology vn2vn"
                : "FCoE: {} is looking for a fabric, and these are VN2VN ports; put the host in vn2vn mode, or serve with --topology public-loop";
        segment.plugLocal(new WrongModeWatch(servesFabric, thread, host -> LOG.warn(message, host)));
    }

    Optional<String> obstacle() {
        return uplink == null || uplink.isUp() ? Optional.empty() : Optional.of("FCoE on " + endpoint + " is down");
    }

    Optional<SocketAddress> address() {
        return endpoint instanceof Endpoint.Listen listen ? Optional.of(listen.address()) : Optional.empty();
    }

    List<String> describe(String mode) {
        String vlan = segment.localVlan() == VlanTag.NONE ? "" : ", VLAN " + segment.localVlan();
        String heading = "FCoE      " + endpoint + " (" + mode + vlan + "), ";
        if (endpoint instanceof Endpoint.Interface) {
            int payloadBytes = fcoeBytes - FcoeFraming.OVERHEAD_BYTES;
            return List.of(heading + "as raw Ethernet"
                    + (payloadBytes < Frame.MAX_PAYLOAD_BYTES
                            ? "; its MTU limits frames to " + payloadBytes + " bytes"
                            : ""));
        }
        String line = heading + "as QEMU's -netdev stream";
        return address().isPresent() && vlan.isEmpty()
                ? List.of(line, "  Linux:  tools/linux-host --shell " + endpoint)
                : List.of(line);
    }
}
