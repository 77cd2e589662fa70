package org.tapeloop.tools.bench;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.util.ResourceLeakDetector;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.ToLongFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.capture.CaptureStatus;
import org.tapeloop.appliance.http.Json;
import org.tapeloop.host.FcoeHostLink;
import org.tapeloop.host.HostLink;
import org.tapeloop.host.LoopHostLink;
import org.tapeloop.tape.disk.Folders;
import org.tapeloop.tools.exercise.Cli;
import org.tapeloop.transport.Endpoint;

/**
 * Hosts on the loop and behind the switch run backups through faults, with every buffer tracked. It fails on a byte that
 * differs, a leak, an error in the log, or memory that grows.
 */
final class Soak {
    private static final String FAULTS = """
            faults:
              - {fault: drop, frame: fcp-data, probability: 0.005%}
              - {fault: bad-crc, frame: fcp-data, probability: 0.01%, seed: 2}
              - {fault: duplicate, frame: fcp-data, probability: 0.01%, seed: 3}
              - {fault: reorder, frame: fcp-data, probability: 0.01%, seed: 4}
              - {fault: drop, frame: [fcp-cmnd, fcp-xfer-rdy, fcp-rsp, fcp-conf], probability: 0.01%, seed: 5}
              - {fault: busy, probability: 0.05%, seed: 6}
              - {fault: lip, frame: fcp-cmnd, probability: 0.005%, seed: 7}
              - {fault: bit-errors, frame: fcp-cmnd, probability: 0.01%, seed: 8}
              - {fault: logo, frame: fcp-xfer-rdy, probability: 0.01%, seed: 9}
              - {fault: power-cycle, frame: fcp-xfer-rdy, probability: 0.005%, seed: 10}
            """;

    private static final long HEAP_SLACK_BYTES = 2_000_000;

    /** What a frame takes in the history, over what it takes in a capture. */
    private static final long HEAP_BYTES_BEYOND_PCAPNG = 128;

    /** The pool grows by whole chunks, and may keep one that a single peak needed. */
    private static final long DIRECT_SLACK_BYTES = 16 << 20;

    private Soak() {}

    public static void main(String[] arguments) throws Exception {
        ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.PARANOID);
        List<String> errors = collectErrors();
        Path data = Files.createTempDirectory("tapeloop-soak");
        List<Memory> samples;
        try (Appliance library = Appliance.builder()
                .data(data)
                .drives(3)
                .fcoe(BenchLibrary.ANY_PORT)
                .fibre(BenchLibrary.ANY_PORT)
                .http(BenchLibrary.ANY_PORT)
                .start()) {
            assertThat(library.awaitReady(Duration.ofMinutes(1))).isTrue();
            library.faults().add(FAULTS);
            samples = run(library, Integer.parseInt(arguments[0]));
            library.faults()
                    .list()
                    .forEach(rule -> System.out.printf("%,7d hits: %s%n", rule.hits(), rule.arguments()));
        } finally {
            Folders.delete(data);
        }
        reportLeaks();
        assertThat(errors).isEmpty();

        PooledByteBufAllocator.DEFAULT.directBuffer(1).writeByte(0);
        reportLeaks();
        assertThat(errors)
                .as("a buffer that was leaked on purpose, to show that a leak is seen")
                .hasSize(1);

        // The least of a stretch is what was held between jobs.
        int quarter = Math.max(1, samples.size() / 4);
        List<Memory> early = samples.subList(quarter, 2 * quarter);
        List<Memory> late = samples.subList(samples.size() - quarter, samples.size());
        assertThat(least(late, Memory::heapBytes)).isLessThan(least(early, Memory::heapBytes) + HEAP_SLACK_BYTES);
        assertThat(least(late, Memory::directBytes))
                .isLessThanOrEqualTo(least(early, Memory::directBytes) + DIRECT_SLACK_BYTES);
        System.out.println("No wrong byte, no leak but the one made on purpose at the end, and flat memory.");
    }

    /** Between stretches of half a minute the hosts leave, so that each sample is of the library alone. */
    private static List<Memory> run(Appliance library, int minutes) throws Exception {
        HostLink fcoe = new FcoeHostLink(library.fcoeAddress().orElseThrow());
        HostLink loop =
                new LoopHostLink((InetSocketAddress) library.fibreAddress().orElseThrow(), 0);
        AtomicBoolean goOn = new AtomicBoolean();
        List<SoakHost> hosts = List.of(
                new SoakHost(fcoe, 0, goOn::get), new SoakHost(loop, 1, goOn::get), new SoakHost(loop, 2, goOn::get));
        ExecutorService threads = Executors.newFixedThreadPool(hosts.size());
        List<Memory> samples = new ArrayList<>();
        try {
            long start = System.nanoTime();
            while (System.nanoTime() - start < TimeUnit.MINUTES.toNanos(minutes)) {
                goOn.set(true);
                List<Future<Void>> running = hosts.stream().map(threads::submit).toList();
                TimeUnit.SECONDS.sleep(30);
                goOn.set(false);
                for (Future<Void> host : running) {
                    host.get(10, TimeUnit.MINUTES);
                }
                long history = historyBytes(library);
                samples.add(Memory.now().withoutHeap(history));
                System.out.printf(
                        "%4d s: %,d jobs, %,d MB; %s%n",
                        TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start),
                        hosts.stream().mapToLong(host -> host.jobs.get()).sum(),
                        hosts.stream().mapToLong(host -> host.bytes.get()).sum() / 1_000_000,
                        samples.get(samples.size() - 1));
            }
        } finally {
            threads.shutdownNow();
        }
        for (SoakHost host : hosts) {
            host.failures.forEach((cause, times) -> System.out.printf("%,7d jobs ended: %s%n", times, cause));
            assertThat(host.jobs).hasPositiveValue();
        }
        return samples;
    }

    /** About what the history of frames holds. It grows to its bound for longer than a soak lasts, and that is no leak. */
    private static long historyBytes(Appliance library) throws IOException {
        Cli save = Cli.run("capture", "save", "--json", "--http", Endpoint.format(library.httpAddress()));
        CaptureStatus saved = Json.read(save.out().getBytes(StandardCharsets.UTF_8), CaptureStatus.class);
        return Files.size(Path.of(requireNonNull(saved.file()))) + saved.frames() * HEAP_BYTES_BEYOND_PCAPNG;
    }

    private static long least(List<Memory> samples, ToLongFunction<Memory> figure) {
        return samples.stream().mapToLong(figure).min().orElseThrow();
    }

    private static List<String> collectErrors() {
        List<String> errors = new CopyOnWriteArrayList<>();
        AppenderBase<ILoggingEvent> appender = new AppenderBase<>() {
            @Override
            protected void append(ILoggingEvent event) {
                errors.add(event.getFormattedMessage());
            }
        };
        appender.start();
        ch.qos.logback.classic.Logger root =
                (ch.qos.logback.classic.Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
        root.setLevel(Level.ERROR);
        root.addAppender(appender);
        return errors;
    }

    /** The detector reports a lost buffer at the first allocation after its collection. */
    private static void reportLeaks() throws InterruptedException {
        for (int round = 0; round < 5; round++) {
            System.gc();
            TimeUnit.MILLISECONDS.sleep(200);
            PooledByteBufAllocator.DEFAULT.directBuffer(1).release();
        }
    }
}
