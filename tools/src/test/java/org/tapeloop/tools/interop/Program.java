package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** An outside program, run to its end or until the test lets go of it. */
final class Program implements AutoCloseable {
    private static final Duration LIMIT = Duration.ofMinutes(10);

    private final List<String> command;
    private final Process process;
    private final Path output;
    private final Path errors;

    Program(Path folder, List<String> command) throws IOException {
        this.command = command;
        output = Files.createTempFile(folder, "stdout", ".log");
        errors = Files.createTempFile(folder, "stderr", ".log");
        process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectOutput(output.toFile())
                .redirectError(errors.toFile())
                .start();
        process.getOutputStream().close();
    }

    static String run(Path folder, String... command) throws Exception {
        return run(folder, List.of(command));
    }

    static String run(Path folder, List<String> command) throws Exception {
        try (Program program = new Program(folder, command)) {
            return program.succeed();
        }
    }

    static List<String> join(List<String> command, String... more) {
        return Stream.concat(command.stream(), Stream.of(more)).toList();
    }

    long pid() {
        return process.pid();
    }

    String errors() throws IOException {
        return Files.readString(errors);
    }

    String output() throws IOException {
        return new String(Files.readAllBytes(output), StandardCharsets.UTF_8);
    }

    /** Waits until it has printed this, and fails if it ends first. */
    void awaitOutput(String text) throws Exception {
        Wait.until(command + " prints " + text, LIMIT, () -> !process.isAlive() || output().contains(text));
        assertThat(output()).as(errors()).contains(text);
    }

    /** Waits for exit status 0, and returns the standard output. */
    String succeed() throws Exception {
        boolean ended = process.waitFor(LIMIT.toSeconds(), TimeUnit.SECONDS);
        assertThat(ended ? process.exitValue() : -1)
                .as("%s%n%s%s", command, output(), errors())
                .isZero();
        return output();
    }

    @Override
    public void close() {
        process.descendants().forEach(ProcessHandle::destroy);
        process.destroy();
    }
}
