package org.tapeloop.transport.fibre;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.coding.ByteStream;

/** Keeps a fibre plugged into another process's hub: once it has connected, it dials again whenever that breaks. */
public final class FibreClient implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(FibreClient.class);
    private static final Duration REDIAL = Duration.ofSeconds(1);
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);

    private final EventLoop loop;
    private final InetSocketAddress address;
    private final Consumer<ByteStream> socket;
    private final ChannelGroup channels;
    private final CompletableFuture<FibreClient> firstConnection = new CompletableFuture<>();
    private volatile boolean closed;

    private FibreClient(EventLoop loop, InetSocketAddress address, Consumer<ByteStream> socket) {
        this.loop = loop;
        this.address = address;
        this.socket = socket;
        channels = new DefaultChannelGroup(loop, true);
    }

    /**
     * Makes the first connection.
     *
     * @param loop an NIO event loop, and the thread behind the scheduler of the port or hub
     * @param socket takes each connection on that thread: {@code LoopPort.attach}, or {@code Hub.plug} to cascade
     * @return fails with the system's {@link IOException} if the first try does, and then there is no other
     */
    public static CompletableFuture<FibreClient> dial(
            EventLoop loop, InetSocketAddress address, Consumer<ByteStream> socket) {
        FibreClient client = new FibreClient(loop, address, socket);
        client.connect();
        return client.firstConnection;
    }

    /** Pulls the fibre out, without waiting. Any thread may call it. */
    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // nothing could be done about a socket that fails to close
    public void close() {
        closed = true;
        channels.close();
    }

    private void connect() {
        if (closed) {
            return;
        }
        new Bootstrap()
                .group(loop)
                .channel(NioSocketChannel.class)
                .option(ChannelOption.AUTO_READ, false)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int) CONNECT_TIMEOUT.toMillis())
                .handler(new ChannelInboundHandlerAdapter())
                .connect(address)
                .addListener((ChannelFutureListener) this::onConnected);
    }

    private void onConnected(ChannelFuture attempt) {
        if (attempt.isSuccess()) {
            Channel channel = attempt.channel();
            channels.add(channel);
            channel.closeFuture().addListener(ended -> redial());
            socket.accept(new ChannelStream(channel));
            firstConnection.complete(this);
        } else if (firstConnection.isDone()) {
            LOG.debug("No hub at {} yet: {}", address, String.valueOf(attempt.cause()));
            redial();
        } else {
            firstConnection.completeExceptionally(attempt.cause());
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // connect() reports through its own listener
    private void redial() {
        if (!closed && !loop.isShuttingDown()) {
            loop.schedule(this::connect, REDIAL.toMillis(), TimeUnit.MILLISECONDS);
        }
    }
}
