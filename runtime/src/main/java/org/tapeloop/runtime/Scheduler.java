package org.tapeloop.runtime;

import java.time.Duration;
import java.util.concurrent.Executor;

/**
 * The one thread that owns a library's ports and devices, and its clock. Only {@link #execute} may be called from
 * another thread.
 */
public interface Scheduler extends Executor {
    /** Monotonic time; only differences mean anything. */
    long nanoTime();

    /** The same, but it may be as old as the work in hand. For long deadlines that move with every frame. */
    default long recentNanoTime() {
        return nanoTime();
    }

    /** Runs {@code task} later on the owning thread, never inside this call, in the order of submission. */
    @Override
    void execute(Runnable task);

    Cancellable schedule(Duration delay, Runnable task);

    /** A scheduled task. Cancelling one that has run does nothing. */
    @FunctionalInterface
    interface Cancellable {
        void cancel();
    }
}
