package org.tapeloop.transport.fibre;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.WriteBufferWaterMark;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.coding.ByteStream;

/** A TCP connection as a {@link ByteStream}. It reads nothing until it is opened. */
final class ChannelStream extends ChannelInboundHandlerAdapter implements ByteStream {
    private static final Logger LOG = LoggerFactory.getLogger(ChannelStream.class);
    private static final WriteBufferWaterMark WATER_MARK = new WriteBufferWaterMark(128 * 1024, 256 * 1024);

    private final Channel channel;
    private @Nullable Listener listener;

    /** Takes over a channel that is connected and does not read by itself. */
    ChannelStream(Channel channel) {
        this.channel = channel;
        channel.config().setAllocator(PooledByteBufAllocator.DEFAULT).setWriteBufferWaterMark(WATER_MARK);
        channel.config().setOption(ChannelOption.TCP_NODELAY, true);
        // An idle fibre is silent, so nothing else would notice a peer whose machine has gone.
        channel.config().setOption(ChannelOption.SO_KEEPALIVE, true);
        channel.pipeline().addLast(this);
    }

    @Override
    public void open(Listener newListener) {
        listener = newListener;
        setReading(true);
        if (!channel.isActive()) {
            later(this::reportClosed);
        }
    }

    @Override
    public void write(ByteBuf bytes) {
        channel.writeAndFlush(bytes).addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
    }

    @Override
    public boolean isWritable() {
        return channel.isWritable();
    }

    @Override
    public void setReading(boolean reading) {
        channel.config().setAutoRead(reading);
    }

    @Override
    public void close() {
        listener = null;
        closeChannel();
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        if (listener == null) {
            bytes.release();
        } else {
            listener.onBytes(bytes);
        }
    }

    /** Netty may call this from inside a write. */
    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        if (channel.isWritable()) {
            later(() -> {
                if (listener != null) {
                    listener.onWritable();
                }
            });
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        reportClosed();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (cause instanceof IOException) {
            LOG.debug("The fibre to {} has broken: {}", channel.remoteAddress(), cause.getMessage());
        } else {
            LOG.error("Closing the fibre to {} after an internal error", channel.remoteAddress(), cause);
        }
        closeChannel();
    }

    private void reportClosed() {
        Listener last = listener;
        listener = null;
        if (last != null) {
            last.onClosed();
        }
    }

    private void closeChannel() {
        channel.close().addListener(ChannelFutureListener.FIRE_EXCEPTION_ON_FAILURE);
    }

    private void later(Runnable task) {
        channel.eventLoop().execute(task);
    }
}
