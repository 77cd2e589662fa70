package org.tapeloop.tools.bench;

import java.io.IOException;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.tapeloop.fc.statistics.Recovery;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.Device;
import org.tapeloop.text.Causes;

/** The timed phases, on drives that are loaded and ready. */
final class Bench {
    private static final List<Recovery> RETRANSMISSIONS =
            List.of(Recovery.SRR_XFER_RDY, Recovery.SRR_DATA, Recovery.SRR_STATUS, Recovery.COMMAND, Recovery.ABTS);

    private final BuiltInHost host;
    private final List<Device> drives;
    private final Supplier<OptionalLong> residentBytes;

    private record Phase(double seconds, double leastShare) {}

    Bench(BuiltInHost host, List<Device> drives, Supplier<OptionalLong> residentBytes) {
        this.host = host;
        this.drives = drives;
        this.residentBytes = residentBytes;
    }

    /** It leaves the tapes blank, as it found them, so that no pass is timed for freeing another's files. */
    Figures run(Workload workload) throws IOException {
        List<TapeStream> streams = drives.stream()
                .map(drive -> new TapeStream(drive, workload, host.allocator()))
                .toList();
        try {
            List<TapeStream> first = streams.subList(0, 1);
            Phase write = time(streams, TapeStream::write);
            time(streams, TapeStream::rewind);
            Phase read = time(streams, TapeStream::read);
            time(streams, TapeStream::rewind);
            Phase space = time(first, TapeStream::spaceToLastBlock);
            Phase poll = time(first, TapeStream::poll);
            time(first, TapeStream::readLastBlock);
            time(streams, TapeStream::rewind);
            time(streams, TapeStream::erase);

            double megabytes = (double) workload.blockBytes() * workload.blocks() * streams.size() / 1e6;
            OptionalLong resident = residentBytes.get();
            return new Figures(
                    workload.blockBytes(),
                    Math.round(megabytes / write.seconds()),
                    Math.round(megabytes / read.seconds()),
                    Math.round(space.seconds() * 1e5) / 1e2,
                    Math.round(workload.polls() / poll.seconds()),
                    streams.size(),
                    (int) (100 * Math.min(write.leastShare(), read.leastShare())),
                    host.inspect(port -> RETRANSMISSIONS.stream()
                            .mapToLong(port.statistics().recoveries::get)
                            .sum()),
                    resident.isPresent() ? resident.getAsLong() / 1_000_000 : null);
        } finally {
            streams.forEach(TapeStream::close);
        }
    }

    private static Phase time(List<TapeStream> streams, Function<TapeStream, CompletableFuture<?>> work)
            throws IOException {
        long start = System.nanoTime();
        CompletableFuture<?>[] running = streams.stream().map(work).toArray(CompletableFuture<?>[]::new);
        CompletableFuture<Double> share =
                CompletableFuture.anyOf(running).handle((first, failure) -> leastShare(streams));
        try {
            CompletableFuture.allOf(running).join();
        } catch (CompletionException e) {
            throw new IOException(Causes.of(Objects.requireNonNullElse(e.getCause(), e)), e);
        }
        return new Phase((System.nanoTime() - start) / 1e9, share.join());
    }

    private static double leastShare(List<TapeStream> streams) {
        IntSummaryStatistics done =
                streams.stream().mapToInt(TapeStream::commandsDone).summaryStatistics();
        return done.getMin() / done.getAverage();
    }
}
