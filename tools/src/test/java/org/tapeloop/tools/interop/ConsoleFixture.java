package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.ApplianceBuilder;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.LoopHostLink;
import org.tapeloop.lab.exercise.Scenarios;
import org.tapeloop.tools.exercise.Cli;
import org.tapeloop.transport.Endpoint;

/** What the tests of the console share: a browser, a library for it to open, and hosts for that library. */
abstract class ConsoleFixture {
    static final String HOST = "30:00:00:00:00:00:00:11";

    @TempDir
    static Path downloads;

    static Browser browser;

    @TempDir
    Path folder;

    @BeforeAll
    static void startBrowser() throws IOException {
        browser = new Browser(downloads);
    }

    @AfterAll
    static void stopBrowser() {
        browser.close();
    }

    ApplianceBuilder library() {
        return Appliance.builder()
                .data(folder.resolve("data"))
                .cartridges(3)
                .fcoe("127.0.0.1:0")
                .fibre("127.0.0.1:0")
                .http("127.0.0.1:0");
    }

    static void open(Appliance library) throws Exception {
        assertThat(library.awaitReady(Duration.ofMinutes(1))).isTrue();
        browser.open("http://" + Endpoint.format(library.httpAddress()));
    }

    static void host(Appliance library, String... arguments) {
        Stream<String> start = Stream.of(
                "host",
                "--attach",
                "loop:" + Endpoint.format(library.fibreAddress().orElseThrow()));
        Cli run = Cli.run(Stream.concat(start, Stream.of(arguments)).toArray(String[]::new));
        assertThat(run.exit()).as(run.err()).isZero();
    }

    Path zeros(long bytes) throws IOException {
        Path file = folder.resolve("zeros");
        try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
            sparse.setLength(bytes);
        }
        return file;
    }

    /** Three blocks and a filemark. */
    void write(Appliance library, String cartridge) throws IOException {
        Path file = Files.write(folder.resolve("file"), new byte[3000]);
        host(library, "--port-name", HOST, "write", file.toString(), "--cartridge", cartridge, "--block-size", "1000");
    }

    static BuiltInHost logIn(Appliance library) throws Exception {
        BuiltInHost host = BuiltInHost.attach(
                new LoopHostLink((InetSocketAddress) library.fibreAddress().orElseThrow(), 0xE8), Wwn.parse(HOST));
        assertThat(host.discover(Duration.ofMinutes(1))).isNotEmpty();
        return host;
    }

    List<String> readWithTshark(String download) throws Exception {
        Path file = downloads.resolve(download);
        Wait.until(download + " has come", Duration.ofMinutes(1), () -> Files.exists(file) && Files.size(file) > 0);
        return Program.run(folder, "tshark", "-r", file.toString()).lines().toList();
    }

    static void runScenario(String name) throws Exception {
        browser.see("#run-all", "Run all");
        browser.type(
                "#scenario-list",
                Keys.HOME,
                Keys.ARROW_DOWN.toString().repeat(Scenarios.names().indexOf(name)),
                Keys.ENTER);
    }

    /** Runs a command that goes through the library's API, as another operator would. */
    static String tapeloop(Appliance library, String... arguments) {
        Cli run =
                Cli.run(Stream.concat(Stream.of(arguments), Stream.of("--http", Endpoint.format(library.httpAddress())))
                        .toArray(String[]::new));
        assertThat(run.exit()).as(run.err()).isZero();
        return run.out();
    }

    /** Selects a cartridge that is in a rack, and goes to its actions. */
    static void select(String label) throws Exception {
        browser.replace("#find", label);
        browser.await(".cell.found", 1);
        browser.press(Keys.ENTER, Keys.ENTER);
        browser.see("#inspected", label);
    }
}
