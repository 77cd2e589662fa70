package org.tapeloop.transport.packet;

import io.netty.channel.ChannelFuture;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.util.concurrent.SingleThreadEventExecutor;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.runtime.Counters;
import org.tapeloop.transport.PortThread;
import org.tapeloop.transport.Sockets;

/** Joins a segment to a network interface. */
public final class RawEthernet {
    private static final Logger LOG = LoggerFactory.getLogger(RawEthernet.class);
    private static final WriteBufferWaterMark CONGESTION = new WriteBufferWaterMark(256 * 1024, 1024 * 1024);

    /** FCoE's group addresses are this one and the next few: for all ENodes, all FCFs, all VN2VN ports. */
    private static final long FIRST_GROUP = 0x01_10_18_01_00_00L;

    private static final int GROUPS = 6;

    private final String name;
    private final EthernetSegment segment;
    private final Counters<Drop> drops;
    private final PortThread thread;
    private final int mtu;
    private volatile @Nullable PacketChannel channel;

    /** Makes sure that the interface can be used. A failure's message says what to do about it. */
    public RawEthernet(String name, EthernetSegment segment, Counters<Drop> drops, PortThread thread)
            throws IOException {
        this.name = name;
        this.segment = segment;
        this.drops = drops;
        this.thread = thread;
        try (PacketSocket socket = PacketSocket.open(name)) {
            mtu = socket.mtu();
            if (socket.receiveBufferBytes() < PacketSocket.RECEIVE_BUFFER_BYTES) {
                LOG.warn(
                        "FCoE: bursts on {} may be lost, since its socket may buffer only {} bytes; allow more with: sysctl net.core.rmem_max={}",
                        name,
                        socket.receiveBufferBytes(),
                        PacketSocket.RECEIVE_BUFFER_BYTES);
            }
        }
        // An event loop closes by itself only the channels that its selector knows.
        ((SingleThreadEventExecutor) thread.eventLoop()).addShutdownHook(() -> {
            PacketChannel last = channel;
            if (last != null) {
                Sockets.close(last);
            }
        });
    }

    /** The largest Ethernet payload that FCoE uses on this interface. */
    public int fcoeBytes() {
        return Math.min(
                FcoeFraming.MAX_FCOE_BYTES, FcoeFraming.OVERHEAD_BYTES + ((mtu - FcoeFraming.OVERHEAD_BYTES) & ~3));
    }

    /** Opens a channel, for the first time or after the last has closed. */
    public ChannelFuture open() throws IOException {
        PacketSocket socket = PacketSocket.open(name);
        PacketChannel opened;
        try {
            for (int group = 0; group < GROUPS; group++) {
                socket.setMembership(new MacAddress(FIRST_GROUP + group), true);
            }
            opened = new PacketChannel(socket, drops);
        } catch (IOException e) {
            socket.close();
            throw e;
        }
        opened.config().setAllocator(thread.allocator()).setWriteBufferWaterMark(CONGESTION);
        opened.pipeline().addLast(new InterfaceStation(opened, socket, segment, drops));
        channel = opened;
        return thread.eventLoop().register(opened);
    }
}
