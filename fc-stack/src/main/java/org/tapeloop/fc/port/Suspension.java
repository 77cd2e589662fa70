package org.tapeloop.fc.port;

import java.time.Duration;
import org.tapeloop.fc.exchange.Timeouts;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/**
 * RR_TOV for one suspended login. It counts the time that the loop has been up since the LIP that suspended the login.
 * A later LIP pauses the timer and does not restart it, since frequent LIPs would otherwise keep a dead host logged in
 * for ever.
 */
final class Suspension {
    private final Scheduler scheduler;
    private final Timer timer;
    private final Runnable onExpiry;
    private long leftNanos = Timeouts.RR_TOV.toNanos();
    private long runningSinceNanos;

    Suspension(Scheduler scheduler, Runnable onExpiry) {
        this.scheduler = scheduler;
        this.onExpiry = onExpiry;
        timer = new Timer(scheduler);
    }

    void run() {
        if (!timer.isRunning()) {
            runningSinceNanos = scheduler.nanoTime();
            timer.start(Duration.ofNanos(Math.max(0, leftNanos)), onExpiry);
        }
    }

    void hold() {
        if (timer.isRunning()) {
            timer.stop();
            leftNanos -= scheduler.nanoTime() - runningSinceNanos;
        }
    }
}
