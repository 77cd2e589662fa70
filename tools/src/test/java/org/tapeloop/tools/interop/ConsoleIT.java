package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.ApplianceBuilder;
import org.tapeloop.appliance.Topology;
import org.tapeloop.appliance.exercise.Scenarios;
import org.tapeloop.appliance.host.BuiltInHost;
import org.tapeloop.appliance.host.LoopHostLink;
import org.tapeloop.appliance.http.TokenHash;
import org.tapeloop.appliance.support.Endpoint;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.exchange.Service;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.gs.NameServerRequests;
import org.tapeloop.tools.exercise.Cli;

/** The web console in Chromium, with no mouse. */
class ConsoleIT {
    private static final String HOSTILE = "<img src=x onerror=alert(1)>\"'&amp;/?#%";
    private static final String HOST = "30:00:00:00:00:00:00:11";
    private static final int HOST_ID = 0x0101E8;

    @TempDir
    static Path downloads;

    private static Browser browser;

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

    private ApplianceBuilder library() {
        return Appliance.builder()
                .data(folder.resolve("data"))
                .cartridges(3)
                .fcoe("127.0.0.1:0")
                .fibre("127.0.0.1:0")
                .http("127.0.0.1:0");
    }

    private static void open(Appliance library) throws Exception {
        assertThat(library.awaitReady(Duration.ofMinutes(1))).isTrue();
        browser.open("http://" + Endpoint.format(library.httpAddress()));
    }

    private static void host(Appliance library, String... arguments) {
        Stream<String> start = Stream.of(
                "host",
                "--attach",
                "loop:" + Endpoint.format(library.fibreAddress().orElseThrow()));
        Cli run = Cli.run(Stream.concat(start, Stream.of(arguments)).toArray(String[]::new));
        assertThat(run.exit()).as(run.err()).isZero();
    }

    /** Three blocks and a filemark. */
    private void write(Appliance library, String cartridge) throws IOException {
        Path file = Files.write(folder.resolve("file"), new byte[3000]);
        host(library, "--port-name", HOST, "write", file.toString(), "--cartridge", cartridge, "--block-size", "1000");
    }

    private static BuiltInHost logIn(Appliance library) throws Exception {
        BuiltInHost host = BuiltInHost.attach(
                new LoopHostLink((InetSocketAddress) library.fibreAddress().orElseThrow(), 0xE8), Wwn.parse(HOST));
        assertThat(host.discover(Duration.ofMinutes(1))).isNotEmpty();
        return host;
    }

    private List<String> readWithTshark(String download) throws Exception {
        Path file = downloads.resolve(download);
        Wait.until(download + " has come", Duration.ofMinutes(1), () -> Files.exists(file) && Files.size(file) > 0);
        return Program.run(folder, "tshark", "-r", file.toString()).lines().toList();
    }

    @Test
    void aCartridgeIsInsertedAndLoadedAndALostStatusIsRecovered() throws Exception {
        try (Appliance library = library().start()) {
            open(library);
            browser.see("#health", "Ready");
            browser.type("#operator button", Keys.ENTER);
            browser.see(".rack.import-export h4", "0 of 20 full · open");
            browser.type("#new-label", "BACK01L4", Keys.ENTER);
            browser.see(".rack.import-export h4", "1 of 20 full · open");
            browser.type("#operator button", Keys.ENTER);
            browser.await(".rack.open", 0);
            browser.type("#trace-match", "REC,SRR");
            browser.see("#drive0", "no cartridge");

            host(library, "move", "BACK01L4", "drive:0");
            browser.see("#drive0", "BACK01L4");
            browser.see("#drive0 .activity", "loaded");
            browser.see(".rack.import-export h4", "0 of 20 full");
            assertThat(browser.isFocused("#trace-match"))
                    .as("the focus, after updates")
                    .isTrue();
            assertThat(browser.script("return document.activeElement.value")).isEqualTo("REC,SRR");

            browser.type("#fault-frame", "status", Keys.ENTER);
            browser.see("#faults .notice", "frame: 'status' is not one of");
            browser.press(Keys.BACK_SPACE.toString().repeat("status".length()), "fcp-rsp");
            browser.type("#fault-opcode", "write", Keys.ENTER);
            browser.see("#rules", "drop --frame fcp-rsp --opcode write");
            browser.see("#rules", "armed, 0 hits");
            browser.see("#recoveries", "No recovery so far");
            browser.type("#capture-name", "lost", Keys.ENTER);
            browser.see("#capture-state", "Writing");

            write(library, "BACK01L4");
            browser.see("#rules", "spent, 1 hit");
            browser.see("#recoveries", "SRR for status ×1");
            browser.see("#frames .recovery", "SRR for OX_ID");
            browser.see("#drive0", "file 1 · block 4 of 4");

            browser.type("#capture-toggle", Keys.ENTER);
            browser.see("#capture-toggle", "Start");
            browser.type("#capture-files button", Keys.ENTER);
            assertThat(readWithTshark("lost.pcapng")).anyMatch(line -> line.contains("PRLI"));
            browser.type("#rules button", Keys.ENTER);
            browser.await("#rules li", 0);
            assertThat(library.faults().list()).isEmpty();
            assertThat(browser.isFocused("#faults"))
                    .as("the focus, when its button has gone")
                    .isTrue();
            browser.assertWellBehaved();
        }
    }

    private static Reply registerName(BuiltInHost host, int portId, String name) throws Exception {
        CompletableFuture<Reply> registered = host.inspect(port -> {
            CompletableFuture<Reply> reply = new CompletableFuture<>();
            port.exchanges()
                    .request(
                            port.routeTo(PortId.DIRECTORY_SERVER),
                            Service.COMMON_TRANSPORT,
                            NameServerRequests.registerSymbolicName(portId, name),
                            0,
                            reply::complete);
            return reply;
        });
        return registered.get();
    }

    @Test
    void theTraceMarksFailuresAndNamesAFilterThatIsRefused() throws Exception {
        try (Appliance library = library().start();
                BuiltInHost host = logIn(library);
                SocketChannel fcoe = SocketChannel.open(library.fcoeAddress().orElseThrow())) {
            open(library);
            browser.type("#trace-match", "x,".repeat(17));
            browser.see("#trace-state", "bad filter: at most 16 texts");
            browser.see("#health", "Ready");
            // Only an answer to a filter that is accepted takes the complaint away, so the trace is then collecting.
            browser.script("document.activeElement.value = ''");
            browser.see("#trace-state", "live");

            registerName(host, HOST_ID + 1, "another port's");
            browser.see("#frames .bad", "RJT (RSPN_ID)");
            String badCrc = "0000003c 0efd00000001 0efd00000002 8906 00000000000000000000000000 2e"
                    + "81000001 00000002 00090000 00000000 1234ffff 00000000 deadbeef 42000000";
            fcoe.write(ByteBuffer.wrap(HexFormat.of().parseHex(badCrc.replace(" ", ""))));
            browser.see("#frames .bad", "ABTS [bad crc]");
            browser.assertWellBehaved();
        }
    }

    @Test
    void hostileNamesAreText() throws Exception {
        try (Appliance library = library().start();
                BuiltInHost host = logIn(library)) {
            assertThat(registerName(host, HOST_ID, HOSTILE)).isInstanceOf(Reply.Accepted.class);
            open(library);
            browser.see("#logins .symbolic", HOSTILE);
            browser.type("#ring", Keys.END);
            browser.see("#station", "AL_PA E8 · 01.01.e8 · " + HOST + " · " + HOSTILE);
            browser.press(Keys.HOME);
            browser.see("#station", "FL_Port · AL_PA 00 · loop master");

            browser.type("#new-label", HOSTILE);
            browser.type("#create [value=shelve]", Keys.ENTER);
            browser.see(".rack.shelf", HOSTILE);
            browser.type(".rack.shelf .cells", Keys.ENTER);
            browser.see("#inspected", "Shelf: " + HOSTILE);
            browser.see("#inspected-facts", "0 filemarks");
            browser.type("#protect", Keys.ENTER);
            browser.see("#inspected-facts", "protected");
            browser.type(".rack.storage .cells", Keys.ARROW_RIGHT, Keys.ARROW_RIGHT, Keys.ARROW_RIGHT, Keys.ENTER);
            browser.see("#inspected", "Cell 1003: empty");
            browser.type("#insert-here", Keys.ENTER);
            browser.see("#inspected", "Cell 1003: " + HOSTILE);
            browser.see("#library .notice", HOSTILE);
            assertThat(browser.count("main img")).isZero();
            browser.assertWellBehaved();
        }
    }

    private static void runScenario(String name) throws Exception {
        browser.see("#run-all", "Run all");
        browser.type(
                "#scenario-list",
                Keys.HOME,
                Keys.ARROW_DOWN.toString().repeat(Scenarios.names().indexOf(name)),
                Keys.ENTER);
    }

    @Test
    void scenariosRunAgainstTheBuiltInHostAndAgainstOneOfTheLibrary() throws Exception {
        try (Appliance library = library().start()) {
            open(library);
            browser.see("#health", "Ready");
            runScenario("lost-transfer-ready");
            browser.see("#verdicts", "1 pass");
            browser.see("#scenario-report tr.bad", "FCP_XFER_RDY");
            browser.type("#scenario-report button", Keys.ENTER);
            assertThat(readWithTshark("lost-transfer-ready.pcapng")).isNotEmpty();

            try (BuiltInHost host = logIn(library)) {
                browser.see("#scenario-host", HOST);
                browser.type("#scenario-host", Keys.ARROW_DOWN);
                browser.see("#scenario-warning", "strike this library");
                runScenario("surprise-logo");
                browser.see("#rules", "--initiator " + HOST);
                browser.see("#run-all", "Stop");
                browser.type("#run-all", Keys.ENTER);
                browser.await("#rules li", 0);
            }
            runScenario("busy-filemark");
            browser.see("#rules", "busy --opcode write-filemarks");
            write(library, "TL0001L4");
            browser.see("#verdicts", "1 pass");
            browser.see("#scenario-report li.good", "repeats the command");
            browser.assertWellBehaved();
        }
    }

    @Test
    void theTokenIsAskedForOnceAndALibraryThatStopsIsMissed() throws Exception {
        ApplianceBuilder builder = library()
                .model("3582")
                .topology(Topology.FABRIC)
                .tokenHash(TokenHash.of("open-sesame-0123456789").phcString());
        try (Appliance library = builder.start()) {
            builder.http(Endpoint.format(library.httpAddress()));
            open(library);
            browser.type("#token", "wrong", Keys.ENTER);
            browser.see("#login-problem", "not accepted");
            assertThat(browser.count(".cell[role]")).isZero();
            browser.type("#token", "open-sesame-0123456789", Keys.ENTER);
            browser.see("#health", "Ready");
            browser.reload();
            browser.see("#ring", "Switch");
            assertThat(browser.script("return JSON.stringify(localStorage) + document.cookie"))
                    .asString()
                    .doesNotContain("sesame");

            browser.type("#capture-name", "guarded", Keys.ENTER);
            browser.see("#capture-toggle", "Stop");
            browser.type("#capture-toggle", Keys.ENTER);
            browser.see("#capture-toggle", "Start");
            browser.type("#capture-files button", Keys.ENTER);
            readWithTshark("guarded.pcapng");
            browser.type("#operator [name=online]", Keys.ENTER);
            browser.see("#health", "Not ready: ");
            browser.type("#new-label", "HALF");
        }
        browser.see("#unreachable", "What is shown is from");
        try (Appliance again = builder.start()) {
            browser.see("#health", "Ready");
            assertThat(browser.text("#unreachable")).isEmpty();
            assertThat(browser.script("return document.activeElement.value")).isEqualTo("HALF");
            browser.assertWellBehaved();
        }
    }
}
