package org.tapeloop.appliance.http;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.ssl.OptionalSslHandler;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.stream.ChunkedWriteHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.transport.Endpoint;
import org.tapeloop.transport.PortThread;
import org.tapeloop.transport.Sockets;

/** Serves a router on threads of its own, so that no request holds up a frame. */
public final class WebServer implements AutoCloseable {
    static final int MAX_CONNECTIONS = 128;

    /** For another machine, so that one cannot take them all. */
    static final int MAX_CONNECTIONS_PER_PEER = 32;

    static final int MAX_BODY_BYTES = 256 * 1024;
    static final int MAX_LINE_BYTES = 4 * 1024;
    static final int MAX_HEADER_BYTES = 16 * 1024;

    private static final Logger LOG = LoggerFactory.getLogger(WebServer.class);
    private static final int HANDLER_THREADS = 4;
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final String THIS_MACHINE = "this machine";

    private final PortThread thread;

    /** A connection has one request at a time, so the queue is as bounded as the connections are. */
    private final ExecutorService handlers =
            Executors.newFixedThreadPool(HANDLER_THREADS, new DefaultThreadFactory("api", true));

    private final Map<String, Integer> connectionsByPeer = new HashMap<>();
    private final @Nullable SslContext tls;
    private final Conversation.Services services;
    private final Channel listening;

    /** Throws IllegalArgumentException where {@link HttpSettings#check} does. */
    public WebServer(HttpSettings settings, Router router) throws IOException {
        this(settings, router, PATIENCE);
    }

    WebServer(HttpSettings settings, Router router, Duration patience) throws IOException {
        tls = settings.checkedTls().orElse(null);
        thread = new PortThread("http");
        ApiGuard guard =
                new ApiGuard(settings.isLocal(), settings.token() == null ? null : new TokenCheck(settings.token()));
        services = new Conversation.Services(router, guard, thread, handlers, new RepeatedRequests(), patience);
        try {
            listening = Sockets.listen(thread.eventLoop(), settings.address(), "HTTP", MAX_CONNECTIONS, this::accept);
        } catch (IOException e) {
            close();
            throw e;
        }
        if (settings.certificate() != null) {
            Pem.warnIfExpired(settings.certificate());
        } else if (!settings.isLocal()) {
            LOG.warn("HTTP has no TLS, so its token crosses the network in the clear; see --tls-certificate");
        }
    }

    private void accept(Channel channel) {
        String peer = channel.remoteAddress() instanceof InetSocketAddress inet
                        && !inet.getAddress().isLoopbackAddress()
                ? inet.getAddress().getHostAddress()
                : THIS_MACHINE;
        int open = connectionsByPeer.merge(peer, 1, Integer::sum);
        channel.closeFuture()
                .addListener(closed ->
                        connectionsByPeer.computeIfPresent(peer, (same, count) -> count == 1 ? null : count - 1));
        if (open > MAX_CONNECTIONS_PER_PEER && !peer.equals(THIS_MACHINE)) {
            LOG.debug("HTTP: refused a connection from {}, which has {} open", peer, MAX_CONNECTIONS_PER_PEER);
            Sockets.close(channel);
            return;
        }
        Conversation conversation = new Conversation(services, peer);
        if (tls != null) {
            channel.pipeline().addLast(new OptionalSslHandler(tls) {
                @Override
                protected @Nullable ChannelHandler newNonSslHandler(ChannelHandlerContext context) {
                    conversation.lacksTls();
                    return null;
                }
            });
        }
        channel.pipeline()
                .addLast(
                        new HttpServerCodec(new HttpDecoderConfig()
                                .setMaxInitialLineLength(MAX_LINE_BYTES)
                                .setMaxHeaderSize(MAX_HEADER_BYTES)),
                        new HttpObjectAggregator(MAX_BODY_BYTES, true),
                        new ChunkedWriteHandler(),
                        conversation);
    }

    public SocketAddress address() {
        return listening.localAddress();
    }

    /** Such as {@code https://127.0.0.1:3302}, or for a Unix socket {@code unix:PATH}. */
    public String url() {
        String scheme = tls == null ? "http://" : "https://";
        return (address() instanceof InetSocketAddress ? scheme : "") + Endpoint.format(address());
    }

    @Override
    public void close() {
        thread.close();
        handlers.shutdown();
    }
}
