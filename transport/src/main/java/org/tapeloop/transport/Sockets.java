package org.tapeloop.transport;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoop;
import io.netty.channel.ServerChannel;
import io.netty.channel.socket.SocketProtocolFamily;
import io.netty.channel.socket.nio.NioDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.io.IOException;
import java.net.ConnectException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.channels.spi.SelectorProvider;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.text.Causes;

/** Listens on and dials TCP and Unix sockets alike. */
public final class Sockets {
    private static final Logger LOG = LoggerFactory.getLogger(Sockets.class);

    /** Refused connections are logged at most this often, so that a flood of them cannot fill the log. */
    private static final Duration WARNING_PERIOD = Duration.ofSeconds(10);

    private Sockets() {}

    /**
     * Binds, and waits for that, so it must not be called on {@code loop}.
     *
     * @param purpose what the socket is for, in the failure's message
     */
    public static Channel listen(
            EventLoop loop, SocketAddress address, String purpose, int maxConnections, Consumer<Channel> onAccept)
            throws IOException {
        return listen(loop, address, purpose, maxConnections, () -> false, onAccept);
    }

    /**
     * Listens as above. At the limit, {@code makeRoom} may close a connection for the new one, and says whether it did.
     */
    public static Channel listen(
            EventLoop loop,
            SocketAddress address,
            String purpose,
            int maxConnections,
            BooleanSupplier makeRoom,
            Consumer<Channel> onAccept)
            throws IOException {
        ChannelFactory<ServerChannel> factory = NioServerDomainSocketChannel::new;
        if (address instanceof InetSocketAddress inet) {
            SocketProtocolFamily family =
                    inet.getAddress() instanceof Inet4Address ? SocketProtocolFamily.INET : SocketProtocolFamily.INET6;
            factory = () -> new NioServerSocketChannel(SelectorProvider.provider(), family);
        } else {
            removeIfStale((UnixDomainSocketAddress) address);
        }
        AtomicInteger open = new AtomicInteger();
        AtomicLong nextWarningNanos = new AtomicLong(System.nanoTime());
        ChannelFuture bound = new ServerBootstrap()
                .group(loop)
                .channelFactory(factory)
                .childHandler(initializer(channel -> {
                    channel.closeFuture().addListener(closed -> open.decrementAndGet());
                    if (open.incrementAndGet() <= maxConnections || makeRoom.getAsBoolean()) {
                        onAccept.accept(channel);
                        return;
                    }
                    if (System.nanoTime() - nextWarningNanos.get() >= 0) {
                        nextWarningNanos.set(System.nanoTime() + WARNING_PERIOD.toNanos());
                        LOG.warn(
                                "Refused a connection for {}: {} are open, which is the limit",
                                purpose,
                                maxConnections);
                    }
                    close(channel);
                }))
                .bind(address)
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            throw cannotListen(purpose, address, bound.cause());
        }
        return bound.channel();
    }

    /** A killed process leaves its socket file behind. One that still answers is somebody's, and stays. */
    private static void removeIfStale(UnixDomainSocketAddress address) throws IOException {
        Path path = address.getPath();
        if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS) || !isSocket(path)) {
            return;
        }
        try {
            SocketChannel.open(address).close();
        } catch (ConnectException e) {
            Files.delete(path);
        }
    }

    private static boolean isSocket(Path path) throws IOException {
        int typeMask = 0xF000;
        int socketType = 0xC000;
        return ((int) Files.getAttribute(path, "unix:mode", LinkOption.NOFOLLOW_LINKS) & typeMask) == socketType;
    }

    public static ChannelFuture connect(EventLoop loop, SocketAddress address, Consumer<Channel> onOpen) {
        return new Bootstrap()
                .group(loop)
                .channel(address instanceof InetSocketAddress ? NioSocketChannel.class : NioDomainSocketChannel.class)
                .handler(initializer(onOpen))
                .connect(address);
    }

    public static IOException cannotListen(String purpose, SocketAddress address, Throwable cause) {
        return new IOException(
                "cannot listen for " + purpose + " on " + Endpoint.format(address) + ": " + rootCause(cause), cause);
    }

    public static IOException cannotConnect(SocketAddress address, Throwable cause) {
        return new IOException("cannot connect to " + Endpoint.format(address) + ": " + rootCause(cause), cause);
    }

    /** Netty wraps the system's error in one that repeats the address. */
    private static String rootCause(Throwable failure) {
        return failure.getCause() != null ? rootCause(failure.getCause()) : Causes.of(failure);
    }

    /** Closes a channel when nothing depends on how that goes. */
    @SuppressWarnings("FutureReturnValueIgnored")
    public static void close(Channel channel) {
        channel.close();
    }

    private static ChannelInitializer<Channel> initializer(Consumer<Channel> setUp) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                setUp.accept(channel);
            }
        };
    }
}
