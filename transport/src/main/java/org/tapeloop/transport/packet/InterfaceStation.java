package org.tapeloop.transport.packet;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.ethernet.Station;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.runtime.Counters;

/** A packet channel as a port of the segment. The frames of one task go out together. */
final class InterfaceStation extends SimpleChannelInboundHandler<ByteBuf> implements Station {
    private static final Logger LOG = LoggerFactory.getLogger(InterfaceStation.class);

    /** Senders of bulk data stop long before this; past it, frames are dropped and counted. */
    private static final long MAX_QUEUED_BYTES = 4 * 1024 * 1024;

    private final Channel channel;
    private final PacketSocket socket;
    private final EthernetSegment segment;
    private final Counters<Drop> drops;
    private EthernetSegment.@Nullable Port plug;
    private boolean flushDue;

    InterfaceStation(Channel channel, PacketSocket socket, EthernetSegment segment, Counters<Drop> drops) {
        this.channel = channel;
        this.socket = socket;
        this.segment = segment;
        this.drops = drops;
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        plug = segment.plugRemote(this);
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, ByteBuf frame) {
        requireNonNull(plug).transmit(frame);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // the channel counts what it cannot send
    public void receive(EthernetHeader header, ByteBuf frame) {
        if (!channel.isOpen()) {
            drops.increment(Drop.LINK_DOWN);
            return;
        }
        if (channel.bytesBeforeWritable() > MAX_QUEUED_BYTES) {
            drops.increment(Drop.QUEUE_FULL);
            return;
        }
        channel.write(frame.retainedSlice(), channel.voidPromise());
        if (!flushDue) {
            flushDue = true;
            channel.eventLoop().execute(() -> {
                flushDue = false;
                channel.flush();
            });
        }
    }

    @Override
    public boolean isWritable() {
        return channel.isWritable();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        if (channel.isWritable()) {
            channel.eventLoop().execute(requireNonNull(plug)::writable);
        }
    }

    @Override
    public void onHold(boolean held) {
        channel.config().setAutoRead(!held);
    }

    @Override
    public void onLocalAddress(MacAddress address, boolean inUse) {
        try {
            if (channel.isOpen()) {
                socket.setMembership(address, inUse);
            }
        } catch (IOException e) {
            LOG.warn("FCoE: frames for {} may not arrive: {}", address, e.getMessage());
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        requireNonNull(plug).unplug();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (channel.isOpen()) {
            LOG.error("FCoE: a frame on {} could not be handled", socket.name, cause);
        } else {
            drops.increment(Drop.LINK_DOWN);
        }
    }
}
