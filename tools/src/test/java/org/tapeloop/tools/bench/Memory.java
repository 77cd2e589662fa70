package org.tapeloop.tools.bench;

import io.netty.buffer.PooledByteBufAllocator;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** What this process holds after a full collection. */
record Memory(long heapBytes, long directBytes, long residentBytes, long openFiles, int threads) {
    static Memory now() throws IOException, InterruptedException {
        // What has a cleaner goes only in the collection after that has run.
        System.gc();
        TimeUnit.MILLISECONDS.sleep(200);
        System.gc();
        try (Stream<Path> files = Files.list(Path.of("/proc/self/fd"))) {
            return new Memory(
                    ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed(),
                    PooledByteBufAllocator.DEFAULT.metric().usedDirectMemory(),
                    1024
                            * Long.parseLong(Files.readString(Path.of("/proc/self/status"))
                                    .replaceAll("(?s).*VmRSS:\\s*(\\d+).*", "$1")),
                    files.count(),
                    ManagementFactory.getThreadMXBean().getThreadCount());
        }
    }

    Memory withoutHeap(long bytes) {
        return new Memory(heapBytes - bytes, directBytes, residentBytes, openFiles, threads);
    }

    @Override
    public String toString() {
        return "heap %.1f MB, direct %.0f MB, resident %.0f MB, %d files, %d threads"
                .formatted(heapBytes / 1e6, directBytes / 1e6, residentBytes / 1e6, openFiles, threads);
    }
}
