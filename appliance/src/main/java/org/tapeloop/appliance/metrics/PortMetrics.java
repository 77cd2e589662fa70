package org.tapeloop.appliance.metrics;

import static java.util.Objects.requireNonNull;

import java.util.EnumMap;
import java.util.Map;
import java.util.function.LongConsumer;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.exchange.ExchangeManager;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.link.TappedLink;
import org.tapeloop.fc.statistics.ExchangeKind;
import org.tapeloop.fc.statistics.FcTimer;
import org.tapeloop.fc.statistics.LoginKind;
import org.tapeloop.fc.statistics.LogoutCause;
import org.tapeloop.fc.statistics.Outcome;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.fc.statistics.Recovery;
import org.tapeloop.fc.statistics.Refusal;
import org.tapeloop.fc.statistics.SequenceError;
import org.tapeloop.runtime.Counters;
import org.tapeloop.transport.PortThread;

/** The metrics of a Fibre Channel port. */
public final class PortMetrics {
    private PortMetrics() {}

    public static void bind(Metrics metrics, String port, PortStatistics statistics) {
        String[] labels = {"port", port};
        bindDrops(metrics, port, statistics.drops);
        metrics.counters(
                "fc_frames",
                "Frames that a port sent or received",
                statistics.frames,
                TappedLink.Direction.class,
                "direction",
                labels);
        metrics.counters("fc_logins", "Logins that succeeded", statistics.logins, LoginKind.class, "kind", labels);
        metrics.counters(
                "fc_logouts", "Port logins that ended", statistics.logouts, LogoutCause.class, "cause", labels);
        metrics.counters(
                "fc_exchanges", "Exchanges that ended", statistics.exchanges, Outcome.class, "outcome", labels);
        metrics.counters("fc_timeouts", "Timers that expired", statistics.timeouts, FcTimer.class, "timer", labels);
        metrics.counters(
                "fc_sequence_errors",
                "Sequences discarded",
                statistics.sequenceErrors,
                SequenceError.class,
                "kind",
                labels);
        metrics.counters("fc_recoveries", "Recovery steps", statistics.recoveries, Recovery.class, "kind", labels);
        metrics.counters("fc_rejects", "LS_RJTs sent", statistics.rejects, LsRjt.class, "reason", labels);
        metrics.counters(
                "fc_refusals",
                "Logins and requests that the allow list or DH-CHAP refused",
                statistics.refusals,
                Refusal.class,
                "reason",
                labels);
        metrics.gauge("fc_exchanges_open", "Exchanges under way", statistics.openExchanges::get, labels);
        metrics.gauge("fc_logged_in_ports", "Ports logged in now", statistics.loggedInPorts::get, labels);
        Map<ExchangeKind, LongConsumer> histograms = new EnumMap<>(ExchangeKind.class);
        for (ExchangeKind kind : ExchangeKind.values()) {
            histograms.put(
                    kind,
                    metrics.durations(
                            "fc_exchange_duration",
                            "From an exchange's first frame to its end",
                            "port",
                            port,
                            "kind",
                            Metrics.label(kind)));
        }
        statistics.reportDurationsTo(
                (kind, nanos) -> requireNonNull(histograms.get(kind)).accept(nanos));
    }

    /** The first says how slow a port's work is, and the second whether a host holds it up. */
    public static void bindAges(Metrics metrics, PortThread thread, String port, ExchangeManager exchanges) {
        metrics.gauge(
                thread,
                "fc_exchange_oldest_age_seconds",
                "How long the oldest exchange under way has been open",
                () -> Metrics.seconds(exchanges.oldestAge()),
                "port",
                port);
        metrics.gauge(
                thread,
                "fc_exchange_longest_wait_seconds",
                "The longest that an exchange under way has been waiting for its host",
                () -> Metrics.seconds(exchanges.longestWait()),
                "port",
                port);
    }

    /** What a port discards, or a medium such as {@code ethernet} before any port has it. */
    public static void bindDrops(Metrics metrics, String port, Counters<Drop> drops) {
        metrics.counters("fc_frames_dropped", "Frames discarded", drops, Drop.class, "reason", "port", port);
    }

    public static void bindLinkErrors(Metrics metrics, String port, Counters<LinkError> errors) {
        metrics.counters(
                "fc_link_errors", "The Link Error Status Block", errors, LinkError.class, "kind", "port", port);
    }
}
