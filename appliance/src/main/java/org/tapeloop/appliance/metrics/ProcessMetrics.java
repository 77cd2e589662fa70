package org.tapeloop.appliance.metrics;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** The process, under the names that every Prometheus client gives it. What a system does not tell is NaN. */
final class ProcessMetrics {
    private static final ProcessHandle SELF = ProcessHandle.current();
    private static final Path STATUS = Path.of("/proc/self/status");
    private static final int KIB = 1024;

    private ProcessMetrics() {}

    static void register(MeterRegistry registry) {
        FunctionCounter.builder("process_cpu_seconds", SELF, ProcessMetrics::cpuSeconds)
                .description("Processor time, user and system")
                .register(registry);
        double started = SELF.info()
                .startInstant()
                .map(instant -> (double) instant.getEpochSecond())
                .orElse(Double.NaN);
        Gauge.builder("process_start_time_seconds", () -> started)
                .description("When the process started, since the epoch")
                .register(registry);
        Gauge.builder("process_resident_memory_bytes", ProcessMetrics::residentBytes)
                .description("Resident memory")
                .register(registry);
    }

    private static double cpuSeconds(ProcessHandle process) {
        return process.info().totalCpuDuration().map(Metrics::seconds).orElse(Double.NaN);
    }

    private static double residentBytes() {
        try {
            return Files.readAllLines(STATUS, StandardCharsets.ISO_8859_1).stream()
                    .filter(line -> line.startsWith("VmRSS:"))
                    .mapToDouble(line -> Double.parseDouble(line.replaceAll("\\D", "")) * KIB)
                    .findFirst()
                    .orElse(Double.NaN);
        } catch (IOException e) {
            return Double.NaN;
        }
    }
}
