package org.tapeloop.host;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.tapeloop.runtime.Scheduler;

/** How a client waits before it repeats a command. */
@FunctionalInterface
public interface Delays {
    /** The future always completes, and never with an exception. */
    CompletableFuture<?> after(Duration time);

    /** For a client that is called only on the scheduler's thread. */
    static Delays on(Scheduler scheduler) {
        return time -> {
            CompletableFuture<Boolean> elapsed = new CompletableFuture<>();
            scheduler.schedule(time, () -> elapsed.complete(true));
            return elapsed;
        };
    }
}
