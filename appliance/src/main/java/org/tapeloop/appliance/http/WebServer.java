package org.tapeloop.appliance.http;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.timeout.ReadTimeoutHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.SocketAddress;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.appliance.support.Causes;
import org.tapeloop.appliance.support.PortThread;
import org.tapeloop.appliance.support.Sockets;

/** Serves a router on threads of its own, so that no request holds up a frame. */
public final class WebServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(WebServer.class);
    private static final int MAX_CONNECTIONS = 128;
    private static final int MAX_BODY_BYTES = 256 * 1024;
    private static final int HANDLER_THREADS = 4;
    private static final int IDLE_SECONDS = 120;

    private final PortThread thread = new PortThread("http");

    /** A connection has one request at a time, so the queue is as bounded as the connections are. */
    private final ExecutorService handlers =
            Executors.newFixedThreadPool(HANDLER_THREADS, new DefaultThreadFactory("api", true));

    private final Router router;
    private final Channel listening;

    public WebServer(SocketAddress address, Router router) throws IOException {
        this.router = router;
        try {
            listening = Sockets.listen(
                    thread.eventLoop(),
                    address,
                    "HTTP",
                    MAX_CONNECTIONS,
                    channel -> channel.pipeline()
                            .addLast(
                                    new ReadTimeoutHandler(IDLE_SECONDS),
                                    new HttpServerCodec(),
                                    new HttpObjectAggregator(MAX_BODY_BYTES),
                                    new Conversation()));
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    public SocketAddress address() {
        return listening.localAddress();
    }

    @Override
    public void close() {
        thread.close();
        handlers.shutdown();
    }

    private final class Conversation extends SimpleChannelInboundHandler<FullHttpRequest> {
        private boolean answering;
        private boolean closeAfterAnswer;

        @Override
        protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
            if (answering) {
                // HTTP lets a server close instead of answering a pipelined request; the client asks again.
                closeAfterAnswer = true;
                return;
            }
            answering = true;
            closeAfterAnswer = request.decoderResult().isFailure() || !HttpUtil.isKeepAlive(request);
            Supplier<HttpResult> work = workFor(request, context.channel().remoteAddress());
            handlers.execute(() -> {
                HttpResult result = work.get();
                thread.execute(() -> respond(context, result));
            });
        }

        private Supplier<HttpResult> workFor(FullHttpRequest request, SocketAddress peer) {
            if (request.decoderResult().isFailure()) {
                return () -> HttpResult.text(400, "this is not an HTTP request");
            }
            String uri = request.uri();
            String refusal = uri.startsWith(Router.API)
                    ? ApiGuard.refusal(
                            peer,
                            request.headers().get(HttpHeaderNames.HOST),
                            request.headers().get(HttpHeaderNames.ORIGIN))
                    : null;
            String method = request.method().name();
            byte[] body = ByteBufUtil.getBytes(request.content());
            return () -> refusal != null ? HttpResult.error(403, refusal) : router.answer(method, uri, body);
        }

        private void respond(ChannelHandlerContext context, HttpResult result) {
            FullHttpResponse response = new DefaultFullHttpResponse(
                    HttpVersion.HTTP_1_1,
                    HttpResponseStatus.valueOf(result.status()),
                    Unpooled.wrappedBuffer(result.body()));
            response.headers()
                    .set(HttpHeaderNames.CONTENT_TYPE, result.contentType())
                    .set("X-Content-Type-Options", "nosniff");
            result.headers().forEach(response.headers()::set);
            HttpUtil.setContentLength(response, result.body().length);
            HttpUtil.setKeepAlive(response, !closeAfterAnswer);
            context.writeAndFlush(response).addListener(written -> {
                answering = false;
                if (closeAfterAnswer || !written.isSuccess()) {
                    Sockets.close(context.channel());
                }
            });
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            LOG.debug("HTTP: {}", Causes.of(cause));
            Sockets.close(context.channel());
        }
    }
}
