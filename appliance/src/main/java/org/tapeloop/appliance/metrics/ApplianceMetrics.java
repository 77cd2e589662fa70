package org.tapeloop.appliance.metrics;

import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufAllocatorMetricProvider;
import io.netty.util.internal.PlatformDependent;
import java.io.File;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/** The metrics of the appliance as a whole: readiness, version, disk and memory. */
public final class ApplianceMetrics {
    private ApplianceMetrics() {}

    public static void bind(Metrics metrics, BooleanSupplier ready, Path dataFolder, ByteBufAllocator allocator) {
        metrics.gauge("ready", "1 while hosts can log in and move cartridges", () -> ready.getAsBoolean() ? 1 : 0);
        metrics.info(
                "build",
                "The versions of Tapeloop and of Java",
                "version",
                Objects.requireNonNullElse(ApplianceMetrics.class.getPackage().getImplementationVersion(), "unknown"),
                "java",
                System.getProperty("java.version"));
        File data = dataFolder.toFile();
        metrics.gauge("data_free_bytes", "Space that the data folder can still take", data::getUsableSpace);
        metrics.gauge("data_size_bytes", "The size of the data folder's file system", data::getTotalSpace);
        Runtime jvm = Runtime.getRuntime();
        bindMemory(metrics, "heap", () -> jvm.totalMemory() - jvm.freeMemory(), jvm::maxMemory);
        if (allocator instanceof ByteBufAllocatorMetricProvider pool) {
            bindMemory(metrics, "direct", pool.metric()::usedDirectMemory, PlatformDependent::maxDirectMemory);
        }
    }

    private static void bindMemory(Metrics metrics, String area, LongSupplier used, LongSupplier limit) {
        metrics.gauge("memory_used_bytes", "The Java heap, and the pool of data buffers", used, "area", area);
        metrics.gauge("memory_limit_bytes", "What each may grow to", limit, "area", area);
    }
}
