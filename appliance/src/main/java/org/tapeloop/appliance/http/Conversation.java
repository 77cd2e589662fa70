package org.tapeloop.appliance.http;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelProgressiveFuture;
import io.netty.channel.ChannelProgressiveFutureListener;
import io.netty.channel.ChannelProgressivePromise;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpChunkedInput;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.TooLongHttpLineException;
import io.netty.handler.stream.ChunkedNioFile;
import java.io.EOFException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import javax.net.ssl.SSLException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.text.Causes;
import org.tapeloop.transport.Sockets;

/** One connection: a request at a time, and only so long for the client to send one or to take more of an answer. */
final class Conversation extends SimpleChannelInboundHandler<FullHttpRequest> {
    private static final Logger LOG = LoggerFactory.getLogger(Conversation.class);
    private static final int CHUNK_BYTES = 64 * 1024;

    /** What the connections of a server share. */
    record Services(
            Router router,
            ApiGuard guard,
            Scheduler thread,
            Executor handlers,
            RepeatedRequests repeats,
            Duration patience) {}

    private final Services services;
    private final String peer;
    private Scheduler.Cancellable deadline = () -> {};
    private boolean lacksTls;
    private boolean answering;
    private boolean closeAfterAnswer;

    Conversation(Services services, String peer) {
        this.services = services;
        this.peer = peer;
    }

    /** The client speaks plain HTTP to a server that wants TLS, and will only be told so. */
    void lacksTls() {
        lacksTls = true;
    }

    @Override
    public void handlerAdded(ChannelHandlerContext context) {
        awaitClient(context);
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext context) {
        deadline.cancel();
    }

    private void awaitClient(ChannelHandlerContext context) {
        deadline.cancel();
        if (context.channel().isOpen()) {
            deadline = services.thread.schedule(services.patience, () -> Sockets.close(context.channel()));
        }
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
        if (answering) {
            // HTTP lets a server close instead of answering a pipelined request; the client asks again.
            closeAfterAnswer = true;
            context.channel().config().setAutoRead(false);
            return;
        }
        deadline.cancel();
        answering = true;
        Optional<HttpResult> flaw = flaw(request);
        closeAfterAnswer = flaw.isPresent() || !HttpUtil.isKeepAlive(request);
        boolean headOnly = request.method().equals(HttpMethod.HEAD);
        CompletableFuture<?> unused = flaw.map(CompletableFuture::completedFuture)
                .orElseGet(() -> answer(context, request))
                .whenCompleteAsync(
                        (result, failure) -> {
                            if (failure == null) {
                                respond(context, result, headOnly);
                            } else {
                                LOG.error("HTTP: a request was not answered", failure);
                                Sockets.close(context.channel());
                            }
                        },
                        services.thread);
    }

    private Optional<HttpResult> flaw(FullHttpRequest request) {
        Throwable undecoded = request.decoderResult().cause();
        if (undecoded instanceof TooLongFrameException) {
            return Optional.of(
                    undecoded instanceof TooLongHttpLineException
                            ? HttpResult.error(414, "the address is too long")
                            : HttpResult.error(431, "the headers are too long"));
        }
        if (undecoded != null || request.headers().getAll(HttpHeaderNames.HOST).size() > 1) {
            return Optional.of(HttpResult.error(400, "this is not an HTTP request"));
        }
        return lacksTls
                ? Optional.of(HttpResult.error(400, "this library speaks TLS: begin its address with https://"))
                : Optional.empty();
    }

    private CompletableFuture<HttpResult> answer(ChannelHandlerContext context, FullHttpRequest request) {
        Router.Match match = services.router.match(request.method().name(), request.uri());
        byte[] body = ByteBufUtil.getBytes(request.content());
        CompletableFuture<Optional<HttpResult>> refusal = match.open()
                ? CompletableFuture.completedFuture(Optional.empty())
                : services.guard.refusal(request.headers(), peer);
        // Until it is answered, a connection is not read, so it keeps its place among those that are counted.
        context.channel().config().setAutoRead(false);
        String key = request.headers().get(RepeatedRequests.HEADER);
        String method = request.method().name();
        String uri = request.uri();
        Supplier<CompletableFuture<HttpResult>> carryOut =
                () -> CompletableFuture.supplyAsync(() -> match.answer().apply(body), services.handlers);
        // An open route takes no key, or a stranger could push out the answers that are kept for others.
        return refusal.thenCompose(refused -> refused.map(CompletableFuture::completedFuture)
                .orElseGet(() -> key == null || match.open()
                        ? carryOut.get()
                        : services.repeats.answer(key, method, uri, body, carryOut)));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // the promise of the last write hears of any failure
    private void respond(ChannelHandlerContext context, HttpResult result, boolean headOnly) {
        HttpResponseStatus status = HttpResponseStatus.valueOf(result.status());
        Path file = result.file();
        awaitClient(context);
        if (file == null) {
            HttpResponse whole =
                    new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, status, Unpooled.wrappedBuffer(result.body()));
            context.writeAndFlush(withHeaders(whole, result, result.body().length), sending(context));
            return;
        }
        try {
            long length = Files.size(file);
            ChunkedNioFile chunks = chunksOf(file, headOnly ? 0 : length);
            context.write(withHeaders(new DefaultHttpResponse(HttpVersion.HTTP_1_1, status), result, length));
            context.writeAndFlush(new HttpChunkedInput(chunks), sending(context));
        } catch (IOException e) {
            respond(
                    context,
                    HttpResult.error(500, "cannot read " + file.getFileName() + ": " + Causes.of(e)),
                    headOnly);
        }
    }

    private static ChunkedNioFile chunksOf(Path file, long length) throws IOException {
        return new ChunkedNioFile(FileChannel.open(file), 0, length, CHUNK_BYTES) {
            /** Netty would send empty chunks for ever. */
            @Override
            public ByteBuf readChunk(ByteBufAllocator allocator) throws Exception {
                ByteBuf chunk = super.readChunk(allocator);
                if (chunk != null && !chunk.isReadable()) {
                    chunk.release();
                    throw new EOFException(file + " has shrunk");
                }
                return chunk;
            }
        };
    }

    private HttpResponse withHeaders(HttpResponse response, HttpResult result, long length) {
        response.headers()
                .set(HttpHeaderNames.CONTENT_TYPE, result.contentType())
                .set(HttpHeaderNames.CACHE_CONTROL, "no-store")
                .set("X-Content-Type-Options", "nosniff");
        result.headers().forEach(response.headers()::set);
        HttpUtil.setContentLength(response, length);
        HttpUtil.setKeepAlive(response, !closeAfterAnswer);
        return response;
    }

    private ChannelProgressivePromise sending(ChannelHandlerContext context) {
        return context.newProgressivePromise().addListener(new ChannelProgressiveFutureListener() {
            @Override
            public void operationProgressed(ChannelProgressiveFuture future, long progress, long total) {
                awaitClient(context);
            }

            @Override
            public void operationComplete(ChannelProgressiveFuture written) {
                if (closeAfterAnswer || !written.isSuccess()) {
                    Sockets.close(context.channel());
                } else {
                    answering = false;
                    awaitClient(context);
                    context.channel().config().setAutoRead(true);
                }
            }
        });
    }

    /** Only its kind is logged: a decoder's message may quote a header, and with it a token. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        LOG.debug(
                "HTTP: closed a connection from {} after a failure of {}",
                peer,
                cause.getCause() instanceof SSLException ? "TLS" : "the socket");
        Sockets.close(context.channel());
    }
}
