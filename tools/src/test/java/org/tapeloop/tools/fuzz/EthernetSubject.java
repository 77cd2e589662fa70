package org.tapeloop.tools.fuzz;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.zip.CRC32;
import org.tapeloop.appliance.assembly.Interconnect;
import org.tapeloop.appliance.assembly.InterconnectSettings;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.ethernet.Station;
import org.tapeloop.fc.ethernet.VlanTag;
import org.tapeloop.fc.fcoe.AutoFcoeLink;
import org.tapeloop.fc.fcoe.Enode;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.fcoe.Vn2VnLink;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.link.Link;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.transport.ethernet.DecodedStream;

/** QEMU's stream into an Ethernet segment that has a VN2VN port, a forwarder or an ENode on it. */
final class EthernetSubject extends Subject {
    /** The two low bits of the setup choose what is on the segment. */
    static final int VN2VN = 0;

    static final int FORWARDER = 1;
    static final int ENODE = 2;
    static final int AUTO = 3;
    static final int WITH_CHANGER = 4;
    static final int ON_VLAN = 8;

    /** It emits the stream's bytes, not frames. */
    static final int STREAMED = 0x10;

    private static final int VLAN = 1002;

    private static final int FCOE_HEADER_BYTES = 14;
    private static final int CRC_AND_TRAILER_BYTES = 8;

    private final EthernetSegment segment;
    private final Map<Integer, Connection> connections = new TreeMap<>();

    EthernetSubject(int setup) {
        super(setup);
        Nodes.Kind kind = has(WITH_CHANGER) ? Nodes.Kind.CHANGER : Nodes.Kind.HOST;
        TopologyKind topology = switch (setup & AUTO) {
            case FORWARDER -> TopologyKind.FABRIC;
            case ENODE -> TopologyKind.ENODE;
            default -> TopologyKind.VN2VN;
        };
        Interconnect interconnect = nodes.newInterconnect(
                new InterconnectSettings(topology, false, has(ON_VLAN) ? VLAN : VlanTag.NONE, Map.of()));
        interconnect.limitFcoeBytes(FcoeFraming.OVERHEAD_BYTES + maxPayloadBytes());
        segment = interconnect.segment().orElseThrow();
        if (has(OBSERVED)) {
            segment.tap(observers::see);
        }
        List.of(0, 1).forEach(this::connect);
        if (topology == TopologyKind.FABRIC) {
            nodes.startSwitch(kind);
        } else if (kind == Nodes.Kind.CHANGER && (setup & AUTO) != AUTO) {
            nodes.startChanger();
        } else {
            nodes.start(kind, newLink(kind, interconnect.fcoeBytes()));
        }
    }

    /** One of the links that a host has. No topology gives the changer the automatic one, but it can be fuzzed there too. */
    private Link newLink(Nodes.Kind kind, int fcoeBytes) {
        Fc4Role role = kind == Nodes.Kind.HOST ? Fc4Role.INITIATOR : Fc4Role.TARGET;
        Vn2VnLink.Settings port = new Vn2VnLink.Settings(nodes.name(kind), nodes.nodeName(kind), role, fcoeBytes);
        Enode.Settings node = new Enode.Settings(MacAddress.of(port.portName()), port.nodeName(), fcoeBytes);
        return switch (setup & AUTO) {
            case VN2VN -> new Vn2VnLink(port, segment, sandbox.scheduler, sandbox.allocator, sandbox.drops);
            case AUTO -> new AutoFcoeLink(port, segment, sandbox.scheduler, sandbox.allocator, sandbox.drops);
            default -> new Enode(node, segment, sandbox.scheduler, sandbox.allocator, sandbox.drops).newLink();
        };
    }

    private void connect(int channel) {
        Optional.ofNullable(connections.get(channel)).ifPresent(Connection::close);
        connections.put(channel, new Connection(channel));
    }

    @Override
    void take(Step step) {
        Connection connection = connections.get(step.channel() % 2);
        switch (step.action()) {
            case RAW -> connection.read(step.bytes());
            case FRAME -> connection.read(withLength(withGoodCrc(step.bytes())));
            case FLOW -> connection.setCongested(step.isOdd());
            case LINK -> connect(connection.channel);
            default -> {}
        }
    }

    private static byte[] withLength(byte[] frame) {
        return ByteBuffer.allocate(Integer.BYTES + frame.length)
                .putInt(frame.length)
                .put(frame)
                .array();
    }

    private static byte[] withGoodCrc(byte[] bytes) {
        ByteBuffer frame = ByteBuffer.wrap(bytes.clone());
        int end = bytes.length - CRC_AND_TRAILER_BYTES;
        for (int header : List.of(EthernetHeader.BYTES, EthernetHeader.BYTES + VlanTag.BYTES)) {
            int start = header + FCOE_HEADER_BYTES;
            if (start <= end && frame.getChar(header - 2) == FcoeFraming.ETHER_TYPE) {
                CRC32 crc = new CRC32();
                crc.update(bytes, start, end - start);
                frame.putInt(end, Integer.reverseBytes((int) crc.getValue()));
            }
        }
        return frame.array();
    }

    @Override
    void fallSilent() {
        connections.values().forEach(connection -> connection.setCongested(false));
        // Long enough for every keep-alive and beacon to be missed.
        sandbox.advance(Duration.ofSeconds(30));
    }

    @Override
    void stop() {
        connections.values().forEach(Connection::close);
    }

    /** What a socket's station does, without the socket. */
    private final class Connection implements Station {
        private final int channel;
        private final EthernetSegment.Port plug = segment.plugRemote(this);
        private final DecodedStream stream = new DecodedStream(sandbox.allocator, sandbox.drops, plug::transmit);
        private boolean congested;

        Connection(int channel) {
            this.channel = channel;
        }

        void read(byte[] bytes) {
            ByteBuf in = sandbox.buffer(bytes);
            if (!stream.decode(in)) {
                connect(channel);
            }
            in.release();
        }

        void setCongested(boolean now) {
            congested = now;
            if (!now) {
                plug.writable();
            }
        }

        void close() {
            stream.end();
            plug.unplug();
        }

        @Override
        public void receive(EthernetHeader header, ByteBuf frame) {
            emit(() -> has(STREAMED)
                    ? new Step(Step.Action.RAW, channel, withLength(ByteBufUtil.getBytes(frame)))
                    : new Step(Step.Action.FRAME, channel, ByteBufUtil.getBytes(frame)));
        }

        @Override
        public boolean isWritable() {
            return !congested;
        }
    }
}
