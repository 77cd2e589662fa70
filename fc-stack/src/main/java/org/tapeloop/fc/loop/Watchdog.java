package org.tapeloop.fc.loop;

import java.time.Duration;
import org.tapeloop.runtime.Scheduler;

/**
 * A timeout that is cheap to restart for every frame. It counts ticks instead of reading the clock, so a pause of this
 * process counts as one tick and does not make a peer look slow. It expires between its limit and one tick later. Once
 * it is stopped, it schedules no further tick.
 */
public final class Watchdog {
    private static final Duration MAX_TICK = Duration.ofMillis(250);

    private final Scheduler scheduler;
    private final Duration tick;
    private final long ticks;
    private final Runnable onExpiry;
    private long ticksLeft;
    private boolean ticking;

    public Watchdog(Scheduler scheduler, Duration limit, Runnable onExpiry) {
        this.scheduler = scheduler;
        this.onExpiry = onExpiry;
        ticks = Math.max(1, limit.dividedBy(MAX_TICK));
        tick = limit.dividedBy(ticks);
    }

    public void restart() {
        ticksLeft = ticking ? ticks + 1 : ticks;
        keepTicking();
    }

    /** Starts it, unless it is running. */
    public void start() {
        if (ticksLeft == 0) {
            restart();
        }
    }

    public void stop() {
        ticksLeft = 0;
    }

    private void keepTicking() {
        if (!ticking) {
            ticking = true;
            scheduler.schedule(tick, this::onTick);
        }
    }

    private void onTick() {
        ticking = false;
        if (ticksLeft > 1) {
            ticksLeft--;
            keepTicking();
        } else if (ticksLeft == 1) {
            ticksLeft = 0;
            onExpiry.run();
        }
    }
}
