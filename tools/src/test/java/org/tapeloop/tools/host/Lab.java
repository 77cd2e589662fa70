package org.tapeloop.tools.host;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.Random;
import java.util.stream.Stream;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.ApplianceBuilder;
import org.tapeloop.appliance.ApplianceException;
import org.tapeloop.appliance.Topology;
import org.tapeloop.tools.Tapeloop;
import org.tapeloop.transport.Endpoint;

/** A library in this process, and the command line pointed at it over loopback. */
final class Lab implements AutoCloseable {
    final Appliance appliance;
    final String attach;

    /** What a command printed and returned. */
    record Run(int exit, String out, String err) {
        static Run of(String... arguments) {
            StringWriter out = new StringWriter();
            StringWriter err = new StringWriter();
            int exit = Tapeloop.commandLine()
                    .setOut(new PrintWriter(out, true))
                    .setErr(new PrintWriter(err, true))
                    .execute(arguments);
            return new Run(exit, out.toString(), err.toString());
        }

        String succeeded() {
            assertThat(exit).as(err).isZero();
            return out;
        }

        void failed(int expected, String... causes) {
            assertThat(exit).as(out + err).isEqualTo(expected);
            assertThat(err).hasLineCount(1).startsWith("tapeloop: ").contains(causes);
        }

        JsonNode json() throws IOException {
            return new ObjectMapper().readTree(out);
        }
    }

    static ApplianceBuilder library(Path data, Topology topology) {
        return Appliance.builder()
                .data(data)
                .topology(topology)
                .cartridges(3)
                .fcoe("127.0.0.1:0")
                .fibre("127.0.0.1:0")
                .http("127.0.0.1:0");
    }

    /** Attaches by fibre if the library has a hub, or else by FCoE. */
    Lab(ApplianceBuilder library) throws Exception {
        this(library, true);
    }

    Lab(ApplianceBuilder library, boolean preferLoop) throws Exception {
        this(library.start(), preferLoop);
        assertThat(appliance.awaitReady(Duration.ofMinutes(1))).isTrue();
    }

    /** For a library that may never be ready. */
    Lab(Appliance started) {
        this(started, true);
    }

    private Lab(Appliance started, boolean preferLoop) {
        appliance = started;
        attach = appliance
                .fibreAddress()
                .filter(address -> preferLoop)
                .map(address -> "loop:" + Endpoint.format(address))
                .or(() -> appliance.fcoeAddress().map(address -> "fcoe:" + Endpoint.format(address)))
                .orElse("");
    }

    /** The arguments are the words of {@code line}, then {@code more} as they are. */
    Run host(String line, Object... more) {
        return Run.of(Stream.of(
                        Stream.of("host", "--attach", attach),
                        Stream.of(line.split(" ")),
                        Stream.of(more).map(Object::toString))
                .flatMap(words -> words)
                .toArray(String[]::new));
    }

    /** A command that goes to the library's API. */
    Run api(String line) {
        return Run.of((line + " --http " + Endpoint.format(appliance.httpAddress())).split(" "));
    }

    /** The status and the text of /healthz. */
    String health() throws IOException {
        HttpURLConnection http =
                (HttpURLConnection) URI.create("http://" + Endpoint.format(appliance.httpAddress()) + "/healthz")
                        .toURL()
                        .openConnection();
        try (InputStream body = http.getResponseCode() == 200 ? http.getInputStream() : http.getErrorStream()) {
            return http.getResponseCode() + " " + new String(body.readAllBytes(), StandardCharsets.UTF_8).strip();
        }
    }

    /** As {@code cp -a}, to a name that is free. */
    static void copy(Path from, Path to) throws IOException {
        Files.createDirectories(to.getParent());
        try (Stream<Path> paths = Files.walk(from)) {
            for (Path path : paths.toList()) {
                Files.copy(path, to.resolve(from.relativize(path)), StandardCopyOption.COPY_ATTRIBUTES);
            }
        }
    }

    JsonNode json(String line, Object... more) throws IOException {
        Run run = host("--json " + line, more);
        run.succeeded();
        return run.json();
    }

    static Path randomFile(Path file, int bytes) throws IOException {
        byte[] data = new byte[bytes];
        new Random(bytes).nextBytes(data);
        return Files.write(file, data);
    }

    @Override
    public void close() throws ApplianceException {
        appliance.close();
    }
}
