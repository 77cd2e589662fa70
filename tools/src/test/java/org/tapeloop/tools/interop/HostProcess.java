package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** {@code ./tapeloop host} in a process of its own, with seeded data going through its standard input or output. */
final class HostProcess implements AutoCloseable {
    private static final Duration LIMIT = Duration.ofMinutes(10);
    private static final int CHUNK_BYTES = 1_000_000;

    /** Far more than the pipe and the host's buffers hold, and enough for a progress bar to have appeared. */
    private static final int UNDER_WAY_CHUNKS = 40;

    private final Process process;
    private final Path errors;
    private final CountDownLatch mayFinish = new CountDownLatch(1);
    private final AtomicInteger chunks = new AtomicInteger();
    private final CompletableFuture<Void> pump = new CompletableFuture<>();

    /** The verb is write or read. The last megabyte is held back until {@link #finish}. */
    HostProcess(Path folder, String attach, String verb, String cartridge, int megabytes, String... options)
            throws IOException {
        List<String> command = command(attach, verb, "-", "--cartridge", cartridge);
        command.addAll(List.of(options));
        errors = Files.createTempFile(folder, verb, ".log");
        ProcessBuilder builder = new ProcessBuilder(command).redirectError(errors.toFile());
        builder.environment().put("JAVA_OPTS", "-Dio.netty.leakDetection.level=simple");
        process = builder.start();
        new Thread(() -> {
                    try {
                        pump(verb.equals("write"), cartridge.hashCode(), megabytes);
                        pump.complete(null);
                    } catch (Throwable e) {
                        pump.completeExceptionally(e);
                    }
                })
                .start();
    }

    static List<String> command(String attach, String... arguments) {
        List<String> command =
                new ArrayList<>(List.of(Server.ROOT.resolve("tapeloop").toString(), "host", "--attach", attach));
        command.addAll(List.of(arguments));
        return command;
    }

    private void pump(boolean writing, long seed, int megabytes) throws Exception {
        SplittableRandom random = new SplittableRandom(seed);
        byte[] expected = new byte[CHUNK_BYTES];
        byte[] actual = new byte[CHUNK_BYTES];
        try (OutputStream in = process.getOutputStream()) {
            for (; chunks.get() < megabytes; chunks.incrementAndGet()) {
                if (chunks.get() == megabytes - 1) {
                    mayFinish.await();
                }
                random.nextBytes(expected);
                if (writing) {
                    in.write(expected);
                } else {
                    assertThat(process.getInputStream().readNBytes(actual, 0, CHUNK_BYTES))
                            .isEqualTo(CHUNK_BYTES);
                    assertThat(Arrays.mismatch(actual, expected))
                            .as("megabyte %s", chunks)
                            .isEqualTo(-1);
                }
            }
        }
        if (!writing) {
            assertThat(process.getInputStream().read()).isEqualTo(-1);
        }
    }

    void awaitStart() throws Exception {
        Wait.until("data flows", LIMIT, () -> pump.isDone() || chunks.get() >= UNDER_WAY_CHUNKS);
        assertThat(pump).as(errors()).isNotDone();
    }

    void signal(String name) throws Exception {
        Program.run(errors.getParent(), "bash", "-c", "kill -" + name + " " + process.pid());
    }

    /** Lets the transfer end, which it must do well, and with every byte as it should be. */
    void finish() throws Exception {
        mayFinish.countDown();
        assertThat(exitCode()).as(errors()).isZero();
        pump.get(LIMIT.toSeconds(), TimeUnit.SECONDS);
        assertThat(errors()).doesNotContain("LEAK", "ERROR", "\r");
    }

    int exitCode() throws InterruptedException {
        return process.waitFor(LIMIT.toSeconds(), TimeUnit.SECONDS) ? process.exitValue() : -1;
    }

    String errors() throws IOException {
        return Files.readString(errors);
    }

    @Override
    public void close() {
        process.destroyForcibly();
        mayFinish.countDown();
    }
}
