package org.tapeloop.fc.statistics;

import java.util.concurrent.atomic.AtomicInteger;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.link.TappedLink;
import org.tapeloop.runtime.Counters;

/** The counters of one port. Its scheduler's thread counts, and any thread may read. */
public final class PortStatistics {
    public final Counters<TappedLink.Direction> frames = new Counters<>(TappedLink.Direction.class);
    public final Counters<Drop> drops;
    public final Counters<FcTimer> timeouts = new Counters<>(FcTimer.class);
    public final Counters<SequenceError> sequenceErrors = new Counters<>(SequenceError.class);
    public final Counters<Recovery> recoveries = new Counters<>(Recovery.class);
    public final Counters<LsRjt> rejects = new Counters<>(LsRjt.class);
    public final Counters<Refusal> refusals = new Counters<>(Refusal.class);
    public final Counters<LoginKind> logins = new Counters<>(LoginKind.class);
    public final Counters<LogoutCause> logouts = new Counters<>(LogoutCause.class);
    public final Counters<Outcome> exchanges = new Counters<>(Outcome.class);
    public final AtomicInteger openExchanges = new AtomicInteger();
    public final AtomicInteger loggedInPorts = new AtomicInteger();

    private volatile Durations durations = (kind, nanos) -> {};

    public PortStatistics() {
        this(new Counters<>(Drop.class));
    }

    /** Shares {@code drops} with the port's link. */
    public PortStatistics(Counters<Drop> drops) {
        this.drops = drops;
    }

    /** Hears how long each exchange took, for a histogram. */
    @FunctionalInterface
    public interface Durations {
        void record(ExchangeKind kind, long nanos);
    }

    public void reportDurationsTo(Durations listener) {
        durations = listener;
    }

    public void exchangeEnded(ExchangeKind kind, Outcome outcome, long nanos) {
        exchanges.increment(outcome);
        durations.record(kind, nanos);
    }
}
