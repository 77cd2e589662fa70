package org.tapeloop.fc.statistics;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.runtime.Scheduler;

/** Counts every refusal of one port, and logs each kind for each name once in a while, up to a limit. */
public final class RefusalLog {
    private static final Duration PERIOD = Duration.ofMinutes(10);
    private static final int MAX_LINES = 16;
    private static final Logger LOG = LoggerFactory.getLogger(RefusalLog.class);

    private record Line(Wwn portName, Refusal reason) {}

    private final String port;
    private final PortStatistics statistics;
    private final Scheduler scheduler;
    private final Set<Line> logged = new HashSet<>();
    private long periodStartNanos;

    public RefusalLog(String port, PortStatistics statistics, Scheduler scheduler) {
        this.port = port;
        this.statistics = statistics;
        this.scheduler = scheduler;
    }

    public void add(Wwn portName, Refusal reason) {
        statistics.refusals.increment(reason);
        long now = scheduler.nanoTime();
        if (logged.isEmpty() || now - periodStartNanos >= PERIOD.toNanos()) {
            logged.clear();
            periodStartNanos = now;
        }
        if (logged.size() < MAX_LINES && logged.add(new Line(portName, reason))) {
            String last = logged.size() == MAX_LINES ? "; for now, further refusals are only counted" : "";
            LOG.warn("{}: refused {}: {}{}", port, portName, reason.clause(), last);
        }
    }
}
