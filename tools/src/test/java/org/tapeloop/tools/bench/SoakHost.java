package org.tapeloop.tools.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.HostLink;
import org.tapeloop.host.LibraryClient;
import org.tapeloop.host.Survey;
import org.tapeloop.host.TapeReader;
import org.tapeloop.host.TapeWriter;
import org.tapeloop.text.Causes;

/** Joins, backs up, restores and compares, and leaves, over and over, under a new name each time. */
final class SoakHost implements Callable<Void> {
    private static final int[] BLOCK_BYTES = {1021, 10_240, 65_536, 262_144, 1 << 20};
    private static final int JOBS_A_LOGIN = 10;

    final AtomicLong bytes = new AtomicLong();
    final AtomicLong jobs = new AtomicLong();
    /** A reset or a logout ends a job with an error, as it should. */
    final Map<String, Integer> failures = new ConcurrentHashMap<>();

    private final HostLink link;
    private final int drive;
    private final BooleanSupplier goOn;
    private final SplittableRandom random;

    SoakHost(HostLink link, int drive, BooleanSupplier goOn) {
        this.link = link;
        this.drive = drive;
        this.goOn = goOn;
        random = new SplittableRandom(drive);
    }

    @Override
    public Void call() {
        while (goOn.getAsBoolean()) {
            try (BuiltInHost host = BuiltInHost.attach(link, BuiltInHost.newPortName())) {
                LibraryClient library = LibraryClient.find(new Survey(host, Duration.ofSeconds(30)), null, note -> {});
                for (int job = 0; job < JOBS_A_LOGIN && goOn.getAsBoolean(); job++) {
                    backUpAndRestore(host, library);
                }
            } catch (IOException e) {
                failures.merge(Causes.of(e).replaceAll(";.*", ""), 1, Integer::sum);
            }
        }
        return null;
    }

    private void backUpAndRestore(BuiltInHost host, LibraryClient library) throws IOException {
        int blockBytes = BLOCK_BYTES[random.nextInt(BLOCK_BYTES.length)];
        byte[] data = new byte[1 + random.nextInt(Math.min(200 * blockBytes, 4 << 20))];
        random.nextBytes(data);
        String label = "TL%04dL4".formatted(1 + 4 * drive + random.nextInt(4));
        try (LibraryClient.Mount mount = library.mount(drive, label)) {
            TapeWriter.overwriting(mount.tape(), host.allocator(), blockBytes, 0)
                    .write(Channels.newChannel(new ByteArrayInputStream(data)), written -> {});
            ByteArrayOutputStream restored = new ByteArrayOutputStream(data.length);
            new TapeReader(mount.tape(), 0, blockBytes).read(Channels.newChannel(restored), read -> {});
            assertThat(Arrays.mismatch(data, restored.toByteArray()))
                    .as("the first byte that differs")
                    .isEqualTo(-1);
        }
        bytes.addAndGet(data.length);
        jobs.incrementAndGet();
    }
}
