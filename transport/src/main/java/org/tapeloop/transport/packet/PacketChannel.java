package org.tapeloop.transport.packet;

import io.netty.buffer.ByteBuf;
import io.netty.channel.AbstractChannel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelMetadata;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.ChannelPromise;
import io.netty.channel.DefaultChannelConfig;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.net.SocketAddress;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.runtime.Counters;
import org.tapeloop.transport.BriefPolling;
import org.tapeloop.transport.libc.Errno;

/**
 * A packet socket as a channel on any event loop. Each message is one Ethernet frame without FCS, and a system call
 * moves up to 64. The channel is active from its registration, and closes when its interface goes down or away.
 */
final class PacketChannel extends AbstractChannel {
    private static final ChannelMetadata METADATA = new ChannelMetadata(false);

    private final PacketSocket socket;
    private final Counters<Drop> drops;
    private final ChannelConfig config = new DefaultChannelConfig(this);
    private final MessageBatch incoming = new MessageBatch();
    private final MessageBatch outgoing = new MessageBatch();
    private final Readiness readiness;
    private final BriefPolling polling = new BriefPolling();
    private volatile boolean open = true;
    private boolean readWanted;
    private boolean watching;
    private boolean awaitingRoom;
    private int batched;

    /** Takes the socket. */
    PacketChannel(PacketSocket socket, Counters<Drop> drops) throws IOException {
        super(null);
        this.socket = socket;
        this.drops = drops;
        readiness = new Readiness(socket.fd, events -> eventLoop().execute(() -> onReady(events)));
    }

    private void onReady(int events) {
        if (open && (events & Readiness.WRITABLE) != 0) {
            awaitingRoom = false;
            unsafe().flush();
        }
        if ((events & Readiness.READABLE) != 0) {
            readOrWait();
        }
    }

    @Override
    protected void doBeginRead() {
        readWanted = true;
        if (!watching) {
            watching = true;
            readiness.await(Readiness.READABLE);
        }
    }

    /** Reads, and polls for more while frames are streaming, since a wait costs a hop through another thread. */
    @SuppressWarnings("FutureReturnValueIgnored") // the pipeline catches what a frame throws
    private void readOrWait() {
        if (!open || !readWanted) {
            watching = false;
            return;
        }
        if (readBatch()) {
            polling.onWork();
        } else if (polling.looksAgain()) {
            polling.giveWay();
        } else {
            readiness.await(Readiness.READABLE);
            return;
        }
        // Unlike a plain task, this lets the loop's sockets and timers have their turn first.
        eventLoop().schedule(this::readOrWait, 0, TimeUnit.NANOSECONDS);
    }

    /** Whether there were frames. */
    private boolean readBatch() {
        int count = incoming.receive(socket);
        if (count < 0) {
            closeIfLost(Errno.last());
            return false;
        }
        readWanted = false;
        for (int slot = 0; slot < count && open; slot++) {
            ByteBuf frame = incoming.copyOut(slot, alloc());
            if (frame == null) {
                drops.increment(Drop.OVERSIZED);
            } else {
                pipeline().fireChannelRead(frame);
            }
        }
        // Ask for overruns only after a full batch, since a queue that has overrun always fills one.
        if (open && count == MessageBatch.FRAMES) {
            drops.add(Drop.QUEUE_FULL, socket.takeOverruns());
        }
        pipeline().fireChannelReadComplete();
        return true;
    }

    private boolean closeIfLost(int errno) {
        boolean lost = errno == Libc.ENETDOWN || errno == Libc.ENXIO || errno == Libc.ENODEV;
        if (lost) {
            eventLoop().execute(() -> unsafe().close(voidPromise()));
        }
        return lost;
    }

    @Override
    protected Object filterOutboundMessage(Object message) {
        if (message instanceof ByteBuf frame && frame.readableBytes() <= MessageBatch.FRAME_BYTES) {
            return frame;
        }
        throw new IllegalArgumentException("not an FCoE frame: " + message);
    }

    @Override
    protected void doWrite(ChannelOutboundBuffer queue) throws Exception {
        while (open && !awaitingRoom && !queue.isEmpty()) {
            batched = 0;
            queue.forEachFlushedMessage(frame -> {
                outgoing.copyIn(batched++, (ByteBuf) frame);
                return batched < MessageBatch.FRAMES;
            });
            int sent = outgoing.send(socket, batched);
            if (sent < 0) {
                onSendError(Errno.last(), queue);
            }
            for (int done = 0; done < sent; done++) {
                queue.remove();
            }
        }
    }

    private void onSendError(int errno, ChannelOutboundBuffer queue) {
        if (errno == Libc.EAGAIN || errno == Libc.EINTR) {
            awaitingRoom = true;
            readiness.await(Readiness.WRITABLE);
            return;
        }
        if (closeIfLost(errno)) {
            drops.increment(Drop.LINK_DOWN);
        } else {
            drops.increment(errno == Libc.EMSGSIZE ? Drop.OVERSIZED : Drop.QUEUE_FULL);
        }
        queue.remove();
    }

    @Override
    protected void doClose() {
        if (open) {
            open = false;
            readiness.close();
            socket.close();
            incoming.close();
            outgoing.close();
        }
    }

    @Override
    protected AbstractUnsafe newUnsafe() {
        return new AbstractUnsafe() {
            @Override
            public void connect(SocketAddress remote, SocketAddress local, ChannelPromise promise) {
                safeSetFailure(promise, new UnsupportedOperationException("a packet socket has no peer"));
            }
        };
    }

    @Override
    protected void doBind(SocketAddress address) {
        throw new UnsupportedOperationException("a packet socket is bound when it is opened");
    }

    @Override
    protected void doDisconnect() {
        doClose();
    }

    @Override
    protected boolean isCompatible(EventLoop loop) {
        return true;
    }

    @Override
    protected @Nullable SocketAddress localAddress0() {
        return null;
    }

    @Override
    protected @Nullable SocketAddress remoteAddress0() {
        return null;
    }

    @Override
    public ChannelConfig config() {
        return config;
    }

    @Override
    public boolean isOpen() {
        return open;
    }

    @Override
    public boolean isActive() {
        return open;
    }

    @Override
    public ChannelMetadata metadata() {
        return METADATA;
    }
}
