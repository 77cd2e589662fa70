package org.tapeloop.transport.fibre;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.tapeloop.fc.coding.ByteStream;

/** Listens for fibres. Each connection is handed over on the event loop, named by its peer's address. */
public final class FibreServer implements AutoCloseable {
    private final ChannelGroup channels;
    private final InetSocketAddress address;

    private FibreServer(ChannelGroup channels, InetSocketAddress address) {
        this.channels = channels;
        this.address = address;
    }

    /**
     * Binds the address.
     *
     * @param loop an NIO event loop, and the thread behind the hub's scheduler
     * @param socket takes each connection, and closes those it has no room for: usually {@code hub::plug}
     * @return fails with the system's {@link IOException} if the address cannot be had
     */
    public static CompletableFuture<FibreServer> listen(
            EventLoop loop, InetSocketAddress address, BiConsumer<String, ByteStream> socket) {
        ChannelGroup channels = new DefaultChannelGroup(loop, true);
        CompletableFuture<FibreServer> result = new CompletableFuture<>();
        new ServerBootstrap()
                .group(loop, loop)
                .channel(NioServerSocketChannel.class)
                .childOption(ChannelOption.AUTO_READ, false)
                .childHandler(new ChannelInitializer<SocketChannel>() {
                    @Override
                    protected void initChannel(SocketChannel channel) {
                        channels.add(channel);
                        socket.accept(
                                NetUtil.toSocketAddressString(channel.remoteAddress()), new ChannelStream(channel));
                    }
                })
                .bind(address)
                .addListener((ChannelFutureListener) bound -> {
                    if (bound.isSuccess()) {
                        channels.add(bound.channel());
                        result.complete(new FibreServer(
                                channels, (InetSocketAddress) bound.channel().localAddress()));
                    } else {
                        result.completeExceptionally(bound.cause());
                    }
                });
        return result;
    }

    /** With the port that the system chose, if it was asked for port 0. */
    public InetSocketAddress address() {
        return address;
    }

    /** Stops listening and closes every fibre, without waiting. Any thread may call it. */
    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // nothing could be done about a socket that fails to close
    public void close() {
        channels.close();
    }
}
