package org.tapeloop.appliance.metrics;

import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import org.tapeloop.fc.loop.Alpa;
import org.tapeloop.fc.loop.Lip;
import org.tapeloop.fc.loop.LoopCount;
import org.tapeloop.fc.loop.LoopListener;
import org.tapeloop.fc.loop.LoopPort;
import org.tapeloop.fc.loop.LoopState;
import org.tapeloop.fc.loop.hub.Bypass;
import org.tapeloop.fc.loop.hub.Hub;
import org.tapeloop.runtime.Counters;

/** The metrics of loop ports and of their hub. */
public final class LoopMetrics {

    private LoopMetrics() {}

    /** The listener that counts and times the initializations and arbitrations of the port with this name. */
    static LoopListener newListener(Metrics metrics, String port) {
        String[] labels = {"port", port};
        Counters<Lip> initializations = bindInitializations(metrics, port);
        LongConsumer initializing =
                metrics.durations("fc_loop_initialization_duration", "From the first LIP until the loop is up", labels);
        LongConsumer arbitrating =
                metrics.durations("fc_loop_arbitration_wait", "From needing the loop until winning it", labels);
        return new LoopListener() {
            @Override
            public void onInitialized(Lip reason, long nanos) {
                initializations.increment(reason);
                initializing.accept(nanos);
            }

            @Override
            public void onArbitrationWon(long waitNanos) {
                arbitrating.accept(waitNanos);
            }
        };
    }

    static void bind(Metrics metrics, LoopPort port) {
        String name = port.settings().name();
        String[] labels = {"port", name};
        bindAlpa(metrics, name, port::alpa);
        for (LoopState state : LoopState.values()) {
            metrics.gauge(
                    "fc_loop_state",
                    "1 for the state that the loop port is in",
                    () -> port.state() == state ? 1 : 0,
                    "port",
                    name,
                    "state",
                    Metrics.label(state));
        }
        metrics.counter(
                "fc_loop_credit_stalls",
                "Times that a frame waited for an R_RDY",
                () -> port.counts().get(LoopCount.CREDIT_STALL),
                labels);
        metrics.counter(
                "fc_loop_open_failures",
                "OPNs that came back or got no answer",
                () -> port.counts().get(LoopCount.OPEN_FAILED),
                labels);
        metrics.counter(
                "fc_loop_timeouts",
                "Times that the port found the loop stuck",
                () -> port.counts().get(LoopCount.LOOP_TIMEOUT),
                labels);
    }

    /** For a port on any other link, so that these two metrics are there in every topology. */
    public static void bindOffLoop(Metrics metrics, String port) {
        bindInitializations(metrics, port);
        bindAlpa(metrics, port, () -> Alpa.NONE);
    }

    private static Counters<Lip> bindInitializations(Metrics metrics, String port) {
        Counters<Lip> initializations = new Counters<>(Lip.class);
        metrics.counters(
                "fc_loop_initializations",
                "Loop initializations that the port went through",
                initializations,
                Lip.class,
                "reason",
                "port",
                port);
        return initializations;
    }

    private static void bindAlpa(Metrics metrics, String port, LongSupplier alpa) {
        metrics.gauge("fc_loop_alpa", "The port's AL_PA, or -1 for none", alpa, "port", port);
    }

    static void bindHub(Metrics metrics, Hub hub) {
        PortMetrics.bindDrops(metrics, "hub", hub.drops());
        PortMetrics.bindLinkErrors(metrics, "hub", hub.errors());
        metrics.counters(
                "fc_loop_bypasses", "Fibres that the hub cut out of the loop", hub.bypasses(), Bypass.class, "reason");
    }
}
