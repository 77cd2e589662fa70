package org.tapeloop.appliance.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleSupplier;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.tapeloop.runtime.Counters;
import org.tapeloop.transport.PortThread;

/** The registry. Names are given without {@code tapeloop_} and {@code _total}, and labels as name, value, name, value. */
public final class Metrics {
    public static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

    private static final String PREFIX = "tapeloop_";

    private static final Duration[] BUCKETS = LongStream.of(
                    100, 1_000, 10_000, 100_000, 1_000_000, 3_000_000, 10_000_000, 60_000_000, 300_000_000)
            .mapToObj(micros -> Duration.ofNanos(micros * 1000))
            .toArray(Duration[]::new);

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

    /** What is read only by a scrape is registered by the next one, so that hundreds of series do not slow the start. */
    private final Queue<Runnable> unregistered = new ConcurrentLinkedQueue<>();

    /** Micrometer holds a function counter's source weakly. */
    private final List<LongSupplier> sources = new ArrayList<>();

    private final Map<PortThread, List<Runnable>> samplers = new HashMap<>();

    public Metrics() {
        unregistered.add(() -> ProcessMetrics.register(registry));
    }

    public static String label(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    static double seconds(Duration duration) {
        return duration.toNanos() / 1e9;
    }

    /** A counter that is kept elsewhere, and read from the scraping thread. */
    public void counter(String name, String help, LongSupplier value, String... labels) {
        unregistered.add(() -> {
            sources.add(value);
            FunctionCounter.builder(PREFIX + name, value, LongSupplier::getAsLong)
                    .description(help)
                    .tags(labels)
                    .register(registry);
        });
    }

    /** One series for each constant, which is the value of the label {@code kindLabel}. */
    public <E extends Enum<E>> void counters(
            String name, String help, Counters<E> counters, Class<E> kinds, String kindLabel, String... labels) {
        unregistered.add(() -> {
            for (E kind : kinds.getEnumConstants()) {
                counter(
                        name,
                        help,
                        () -> counters.get(kind),
                        Stream.concat(Stream.of(labels), Stream.of(kindLabel, label(kind)))
                                .toArray(String[]::new));
            }
        });
    }

    /** A counter that is kept here; running the result adds one. */
    public Runnable tally(String name, String help, String... labels) {
        Counter counter =
                Counter.builder(PREFIX + name).description(help).tags(labels).register(registry);
        return counter::increment;
    }

    /** A gauge that is read from the scraping thread. */
    public void gauge(String name, String help, LongSupplier value, String... labels) {
        unregistered.add(() -> registerGauge(name, help, value::getAsLong, labels));
    }

    /** A gauge of state that only {@code owner} may touch. A scrape reads all such gauges in one visit to that thread. */
    void gauge(PortThread owner, String name, String help, DoubleSupplier value, String... labels) {
        unregistered.add(() -> {
            double[] sample = new double[1];
            samplers.computeIfAbsent(owner, thread -> new ArrayList<>()).add(() -> sample[0] = value.getAsDouble());
            registerGauge(name, help, () -> sample[0], labels);
        });
    }

    /** A series that is always 1 and says all in its labels. Micrometer keeps the suffix only after a dot. */
    void info(String name, String help, String... labels) {
        gauge(name + ".info", help, () -> 1, labels);
    }

    private void registerGauge(String name, String help, DoubleSupplier value, String... labels) {
        Gauge.builder(PREFIX + name, value, DoubleSupplier::getAsDouble)
                .strongReference(true)
                .description(help)
                .tags(labels)
                .register(registry);
    }

    /** A histogram in seconds, from 100 µs to 300 s; the result takes nanoseconds. */
    public LongConsumer durations(String name, String help, String... labels) {
        io.micrometer.core.instrument.Timer timer = io.micrometer.core.instrument.Timer.builder(PREFIX + name)
                .description(help)
                .tags(Tags.of(labels))
                .serviceLevelObjectives(BUCKETS)
                .register(registry);
        return nanos -> timer.record(nanos, TimeUnit.NANOSECONDS);
    }

    /** Not from a port thread, since it waits for them. */
    public synchronized String scrape() {
        for (Runnable next = unregistered.poll(); next != null; next = unregistered.poll()) {
            next.run();
        }
        samplers.forEach((owner, reads) -> owner.run(() -> reads.forEach(Runnable::run)));
        return registry.scrape();
    }
}
