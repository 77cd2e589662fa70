package org.tapeloop.appliance.http;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Tells the right token from others at a bounded cost. Only one token is right, so once it has been seen, its SHA-256
 * settles every later request. Until then tokens wait in a short queue for the slow hash.
 */
final class TokenCheck {
    static final int MAX_WAITING = 16;
    static final int MAX_WAITING_PER_PEER = 2;

    /** After a hash its thread rests this many times as long, which holds strangers to a quarter of a core. */
    private static final int REST_FACTOR = 3;

    /** One for the process, so that there is one hash's memory in use however many libraries it serves. */
    private static final Executor HASHER = new ThreadPoolExecutor(
            0, 1, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(), new DefaultThreadFactory("token", true));

    enum Verdict {
        RIGHT,
        WRONG,
        BUSY
    }

    @SuppressWarnings("ArrayRecordComponent") // compared by its digest alone
    private record Waiting(byte[] digest, String peer, CompletableFuture<Verdict> verdict) {}

    private final Predicate<String> slowTest;
    private final Executor hasher;
    private final List<Waiting> waiting = new ArrayList<>();
    private volatile byte @Nullable [] rightDigest;

    TokenCheck(TokenHash hash) {
        this(hash::matches, job -> HASHER.execute(() -> runAndRest(job)));
    }

    TokenCheck(Predicate<String> slowTest, Executor hasher) {
        this.slowTest = slowTest;
        this.hasher = hasher;
    }

    private static void runAndRest(Runnable job) {
        long start = System.nanoTime();
        job.run();
        long end = start + (System.nanoTime() - start) * (1 + REST_FACTOR);
        while (end - System.nanoTime() > 0) {
            LockSupport.parkNanos(end - System.nanoTime());
        }
    }

    /** @param peer who asks; one cannot take the others' places in the queue */
    synchronized CompletableFuture<Verdict> check(String token, String peer) {
        byte[] digest = sha256(token);
        if (rightDigest != null) {
            return CompletableFuture.completedFuture(verdictOn(digest));
        }
        for (Waiting earlier : waiting) {
            if (MessageDigest.isEqual(earlier.digest, digest)) {
                return earlier.verdict;
            }
        }
        if (waiting.size() >= MAX_WAITING
                || waiting.stream().filter(each -> each.peer.equals(peer)).count() >= MAX_WAITING_PER_PEER) {
            return CompletableFuture.completedFuture(Verdict.BUSY);
        }
        Waiting request = new Waiting(digest, peer, new CompletableFuture<>());
        waiting.add(request);
        hasher.execute(() -> settle(request, token));
        return request.verdict;
    }

    private void settle(Waiting request, String token) {
        try {
            if (rightDigest == null && slowTest.test(token)) {
                rightDigest = request.digest;
            }
        } finally {
            synchronized (this) {
                waiting.remove(request);
            }
            request.verdict.complete(verdictOn(request.digest));
        }
    }

    private Verdict verdictOn(byte[] digest) {
        return MessageDigest.isEqual(rightDigest, digest) ? Verdict.RIGHT : Verdict.WRONG;
    }

    private static byte[] sha256(String token) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(token.getBytes(StandardCharsets.UTF_8));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }
}
