package org.tapeloop.host;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Carries an IOException through the futures that the clients return, and out again to a thread that waits. */
public final class Futures {
    /** A function that may fail with a line for a user. */
    @FunctionalInterface
    interface Step<T, R> {
        R apply(T value) throws IOException;
    }

    private Futures() {}

    /** Blocks until the future is done. Never call it on the thread that runs the port. */
    public static <T> T await(CompletableFuture<T> future) throws IOException {
        try {
            return future.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof IOException failure) {
                throw failure;
            }
            throw e;
        }
    }

    static <T, R> CompletableFuture<R> map(CompletableFuture<T> future, Step<T, R> step) {
        return future.thenApply(value -> {
            try {
                return step.apply(value);
            } catch (IOException e) {
                throw new CompletionException(e);
            }
        });
    }

    /** Gives the answer to {@code reader}, and then closes it. */
    static <R> CompletableFuture<R> read(CompletableFuture<Answer> future, Step<Answer, R> reader) {
        return map(future, answer -> {
            try (answer) {
                return reader.apply(answer);
            }
        });
    }

    /** Fails unless the command {@link Answer#succeeded}. */
    static CompletableFuture<Void> success(CompletableFuture<Answer> future) {
        return data(future).thenAccept(unused -> {});
    }

    /** The data of a command that must succeed. */
    static CompletableFuture<ResponseData> data(CompletableFuture<Answer> future) {
        return read(future, Answer::requireData);
    }
}
