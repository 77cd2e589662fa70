package org.tapeloop.transport.ethernet;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.SingleThreadEventLoop;
import io.netty.channel.WriteBufferWaterMark;
import java.io.IOException;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.Station;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.runtime.Counters;
import org.tapeloop.text.Causes;
import org.tapeloop.transport.Endpoint;
import org.tapeloop.transport.PortThread;
import org.tapeloop.transport.Sockets;

/** One stream socket as a port of the segment. Frames go out in batches, many to a system call. */
final class StreamStation extends ChannelInboundHandlerAdapter implements Station {
    private static final Logger LOG = LoggerFactory.getLogger(StreamStation.class);
    /** Half of a 256 KiB block with its headers: the peer takes in one half while the other is encoded. */
    private static final int BATCH_BYTES = 136 * 1024;

    private static final WriteBufferWaterMark CONGESTION = new WriteBufferWaterMark(256 * 1024, 1024 * 1024);

    /**
     * By default the kernel queues megabytes, which fall out of the processor's cache and delay other drives' commands.
     */
    private static final int SEND_BUFFER_BYTES = 256 * 1024;

    /** Senders of bulk data stop long before this; past it, frames are dropped and counted. */
    private static final long MAX_QUEUED_BYTES = 4 * 1024 * 1024;

    private final Channel channel;
    private final EthernetSegment segment;
    private final Counters<Drop> drops;
    private final boolean accepted;
    private final StreamDecoder decoder;
    private EthernetSegment.@Nullable Port plug;
    private @Nullable ByteBuf batch;
    private boolean garbled;
    private boolean held;

    /**
     * Sets a new channel up.
     *
     * @param accepted this is the listening end, which stops reading from a peer that does not read. If both ends did
     *     so, they could wait for each other for ever.
     */
    static StreamStation install(
            Channel channel, EthernetSegment segment, Counters<Drop> drops, PortThread thread, boolean accepted) {
        channel.config()
                .setAllocator(thread.allocator())
                .setWriteBufferWaterMark(CONGESTION)
                .setRecvByteBufAllocator(
                        new AdaptiveRecvByteBufAllocator(4096, 16 * 1024, 256 * 1024).maxMessagesPerRead(4));
        channel.config().setOption(ChannelOption.SO_SNDBUF, SEND_BUFFER_BYTES);
        StreamStation station = new StreamStation(channel, segment, drops, accepted);
        channel.pipeline().addLast(station);
        return station;
    }

    private StreamStation(Channel channel, EthernetSegment segment, Counters<Drop> drops, boolean accepted) {
        this.channel = channel;
        this.segment = segment;
        this.drops = drops;
        this.accepted = accepted;
        decoder = new StreamDecoder(
                channel.alloc(), drops, frame -> requireNonNull(plug).transmit(frame));
    }

    boolean carriesLogin() {
        return plug != null && plug.carriesLogin();
    }

    boolean isSilent() {
        return plug == null || !plug.hasAddresses();
    }

    void evict() {
        LOG.info("FCoE: closing the connection of {}, which has no login, to make room for another", peer());
        Sockets.close(channel);
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        plug = segment.plugRemote(this);
        if (accepted) {
            LOG.info("FCoE: {} connected", peer());
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf in = (ByteBuf) message;
        try {
            if (!garbled && !decoder.decode(in)) {
                garbled = true;
                LOG.warn(
                        "FCoE: closing the connection of {}, which sent something other than a length and an Ethernet frame",
                        peer());
                Sockets.close(channel);
            }
        } finally {
            in.release();
        }
    }

    @Override
    public void receive(EthernetHeader header, ByteBuf frame) {
        ByteBuf room = roomFor(frame.readableBytes());
        if (room == null) {
            drops.increment(Drop.QUEUE_FULL);
        } else {
            room.writeBytes(frame, frame.readerIndex(), frame.readableBytes());
        }
    }

    @Override
    public @Nullable ByteBuf roomFor(int frameBytes) {
        if (batch != null && batch.readableBytes() + StreamDecoder.LENGTH_BYTES + frameBytes > BATCH_BYTES) {
            flush();
        }
        if (batch == null) {
            if (channel.bytesBeforeWritable() > MAX_QUEUED_BYTES) {
                return null;
            }
            batch = channel.alloc().directBuffer(BATCH_BYTES);
            // After this turn's other tasks, so that an FCP_CONF and the next command leave together.
            ((SingleThreadEventLoop) channel.eventLoop()).executeAfterEventLoopIteration(this::flush);
        }
        return batch.writeInt(frameBytes);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // a failure comes to exceptionCaught
    private void flush() {
        ByteBuf full = batch;
        batch = null;
        if (full != null) {
            boolean waits = channel.bytesBeforeUnwritable() < CONGESTION.high();
            channel.writeAndFlush(waits ? trimmed(full) : full, channel.voidPromise());
        }
    }

    /**
     * Copies a mostly empty batch that must wait into a smaller buffer. The queue's limits count only the bytes in use.
     */
    private ByteBuf trimmed(ByteBuf full) {
        if (full.readableBytes() >= full.capacity() / 2) {
            return full;
        }
        ByteBuf small = channel.alloc().directBuffer(full.readableBytes()).writeBytes(full);
        full.release();
        return small;
    }

    @Override
    public boolean isWritable() {
        return channel.isWritable();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        // Later, because this can be called from inside a link's send.
        channel.eventLoop().execute(() -> {
            updateReading();
            if (channel.isWritable() && plug != null) {
                plug.writable();
            }
        });
    }

    @Override
    public void onHold(boolean value) {
        held = value;
        updateReading();
    }

    private void updateReading() {
        channel.config().setAutoRead(!held && (!accepted || channel.isWritable()));
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        decoder.endOfStream();
        if (plug != null) {
            plug.unplug();
            plug = null;
        }
        if (accepted) {
            LOG.info("FCoE: {} disconnected", peer());
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (cause instanceof IOException) {
            LOG.debug("FCoE: {}: {}", peer(), Causes.of(cause));
        } else {
            LOG.error("FCoE: closing the connection of {}", peer(), cause);
        }
        Sockets.close(channel);
    }

    private String peer() {
        return channel.remoteAddress() instanceof InetSocketAddress inet ? Endpoint.format(inet) : "a Unix socket peer";
    }
}
