package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.HostLink;
import org.tapeloop.transport.Endpoint;

/** The loop between real processes, driven by {@code tapeloop host}. */
class LoopHostIT {
    private static final int GIGABYTE = 1000;
    private static final int ENOUGH_MEGABYTES = 100;
    private static final int VISITS = 50;
    private static final Duration LIMIT = Duration.ofMinutes(2);
    private static final String INITIALIZATIONS = "tapeloop_fc_loop_initializations_total";
    private static final String DRIVE_BYTES = "tapeloop_drive_bytes_total";
    private static final String BYPASSES = "tapeloop_fc_loop_bypasses_total";

    /** K28.5 D21.4 D21.5 D21.5 at negative running disparity. */
    private static final String CODED_IDLE = "3eaa2aaaaa";

    @TempDir
    Path folder;

    /** Something that happens while transfers are under way. */
    private interface Disturbance {
        void during(List<HostProcess> hosts) throws Exception;
    }

    private Server serve(String... options) throws Exception {
        return new Server(
                List.of("env", "JAVA_OPTS=" + Server.JAVA_OPTS),
                folder,
                Stream.concat(Stream.of("--topology", "private-loop"), Stream.of(options))
                        .toArray(String[]::new));
    }

    private static String loopOf(Server server) throws IOException {
        return "loop:" + server.address("Loop");
    }

    private String host(Server server, String... arguments) throws Exception {
        return Program.run(
                folder, HostProcess.command(loopOf(server), arguments).toArray(String[]::new));
    }

    private JsonNode json(Server server, String line) throws Exception {
        return new ObjectMapper().readTree(host(server, (line + " --json").split(" ")));
    }

    /** Two hosts, each with a drive and one of the cartridges, write at once and then read at once. */
    private void twoHosts(Server server, int megabytes, String one, String other, Disturbance disturbance)
            throws Exception {
        for (String verb : List.of("write", "read")) {
            try (HostProcess first = new HostProcess(folder, loopOf(server), verb, one, megabytes, "--drive", "0");
                    HostProcess second =
                            new HostProcess(folder, loopOf(server), verb, other, megabytes, "--drive", "1")) {
                // Neither can finish yet, so both are in mid-transfer from here on.
                first.awaitStart();
                second.awaitStart();
                disturbance.during(List.of(first, second));
                first.finish();
                second.finish();
            }
        }
    }

    @Test
    void twoHostsMoveAGigabyteEachWhileAThirdJoinsAndLeaves() throws Exception {
        try (Server server = serve()) {

            twoHosts(server, GIGABYTE, "TL0001L4", "TL0002L4", hosts -> {
                for (int visit = 0; visit < 2; visit++) {
                    double before = server.metric(INITIALIZATIONS, "drive0");
                    assertThat(json(server, "discover").get("loop_map")).hasSize(6);
                    Wait.until(
                            "its coming and its going have each initialized the loop",
                            LIMIT,
                            () -> server.metric(INITIALIZATIONS, "drive0") >= before + 2);
                }
            });
            assertThat(server.metric(DRIVE_BYTES, "write")).isEqualTo(2e9);
            assertThat(server.metric(DRIVE_BYTES, "read")).isEqualTo(2e9);
            assertThat(server.metric("tapeloop_changer_moves_total", "moved")).isEqualTo(2);
        }
    }

    @Test
    void noiseIsBypassedAndCountedWhileTransfersGoOn() throws Exception {
        byte[] noise = new byte[4096];
        Random random = new Random(1);
        try (Server server = serve()) {
            twoHosts(server, ENOUGH_MEGABYTES, "TL0001L4", "TL0002L4", hosts -> {
                double before = server.metric(BYPASSES, "noise");
                try (Socket fibre = new Socket()) {
                    fibre.connect(Endpoint.socket(server.address("Loop")));
                    // Code violations count only on a fibre that has had word synchronization.
                    fibre.getOutputStream().write(HexFormat.of().parseHex(CODED_IDLE.repeat(4)));
                    Wait.until("the noisy fibre is bypassed", LIMIT, () -> {
                        random.nextBytes(noise);
                        fibre.getOutputStream().write(noise);
                        return server.metric(BYPASSES, "noise") > before;
                    });
                    for (HostProcess host : hosts) {
                        host.finish();
                    }
                }
            });
            assertThat(server.metric("tapeloop_fc_link_errors_total", "hub", "invalid_transmission_word"))
                    .isPositive();
        }
    }

    @Test
    void aPausedHostIsBypassedAndThenCarriesOn() throws Exception {
        try (Server server = serve()) {
            twoHosts(server, ENOUGH_MEGABYTES, "TL0001L4", "TL0002L4", hosts -> {
                double before = server.metric(BYPASSES, "no_answer");
                hosts.get(0).signal("STOP");
                hosts.get(1).finish();
                Wait.until("the paused host is bypassed", LIMIT, () -> server.metric(BYPASSES, "no_answer") > before);
                // With a soft address, the newcomer would take the one that the paused host has left free.
                assertThat(json(server, "discover --loop-id 0").get("loop_map")).hasSize(4);
                hosts.get(0).signal("CONT");
            });
        }
    }

    @Test
    void aSecondLibraryJoinsAndHardAddressesHoldAndWiresharkDecodesItAll() throws Exception {
        try (Server first = serve("--pcap", "loop.pcap", "--loop-id", "changer=0", "--loop-id", "drive0=1");
                Server second = serve(
                        "--data",
                        "second",
                        "--drives",
                        "1",
                        "--loop-id",
                        "changer=2",
                        "--fibre",
                        "connect:" + first.address("Loop"))) {
            Wait.until(
                    "both are on the loop",
                    LIMIT,
                    () -> json(first, "discover").get("ports").size() == 5);
            assertThat(first.metric("tapeloop_fc_loop_alpa", "changer")).isEqualTo(0xEF);
            assertThat(first.metric("tapeloop_fc_loop_alpa", "drive0")).isEqualTo(0xE8);
            assertThat(json(first, "discover --loop-id 3").at("/host/alpa").asText())
                    .isEqualTo("E2");
            assertThat(host(first, "discover", "--loop-id", "0")).contains("(soft: EF is taken)");

            String address = "00.00.%02x".formatted((int) second.metric("tapeloop_fc_loop_alpa", "changer"));
            for (String verb : List.of("write", "read")) {
                try (HostProcess host =
                        new HostProcess(folder, loopOf(first), verb, "TL0001L4", 2, "--library", address)) {
                    host.finish();
                }
            }
            assertThat(second.metric(DRIVE_BYTES, "write")).isEqualTo(2e6);
            assertThat(first.metric(DRIVE_BYTES, "write")).isZero();
        }
        Tshark capture = new Tshark(folder.resolve("loop.pcap"));
        capture.assertWellFormed();
        assertThat(capture.count("!(fc.crc.status == 1 || fcoe.crc.status == 1)"))
                .isZero();
        // Loop initialization frames have the command code of TEST.
        assertThat(String.join("\n", capture.fields("fc", "_ws.col.Info")))
                .contains("ADISC", "PLOGI", "PRLI", "LOGO", "Write(6)", "Read(6)", "XFER_RDY", "TEST");
    }

    @Test
    void linuxSharesATapeWithTheHostAndStreamsWhileFiftyMoreJoinAndLeave() throws Exception {
        byte[] data = new byte[700_001];
        new Random(1).nextBytes(data);
        Files.write(folder.resolve("original"), data);
        try (Server server = new Server(folder)) {
            host(server, "write", "original", "--cartridge", "TL0001L4");
            String script = """
                    find_library
                    mt -f "$tape0" rewind
                    dd if="$tape0" bs=256K status=none | cmp - original
                    dd if=original of="$tape0" bs=10240 status=none
                    """ + Linux.script("stream-until-told.sh");
            try (Program guest = new Linux(folder, "fabric", server.fcoe()).start(script)) {
                guest.awaitOutput("streaming");
                visitWhileLinuxStreams(server, guest);
                Files.createFile(folder.resolve("enough"));
                guest.succeed();
            }
            assertThat(server.metric("tapeloop_fc_recoveries_total", "kind=\"srr"))
                    .as("retransmissions")
                    .isZero();
            assertThat(json(server, "read copy --file 1 --cartridge TL0001L4")
                            .get("blocks")
                            .asInt())
                    .isEqualTo(69);
            assertThat(json(server, "write original --cartridge TL0001L4")
                            .get("file")
                            .asInt())
                    .isEqualTo(2);
        }
        assertThat(folder.resolve("copy")).hasBinaryContent(data);
    }

    /** Most visitors run in this process, since starting Java fifty times would take minutes. */
    private void visitWhileLinuxStreams(Server server, Program guest) throws Exception {
        double before = server.metric(INITIALIZATIONS, "drive1");
        for (int visit = 0; visit < VISITS; visit++) {
            double moved = server.metric(DRIVE_BYTES);
            Wait.until("Linux goes on", LIMIT, () -> {
                assertThat(guest.output()).as(guest.errors()).doesNotContain("failed");
                return server.metric(DRIVE_BYTES) > moved;
            });
            if (visit % 25 == 0) {
                assertThat(host(server, "status")).contains("TL0002L4");
            } else {
                try (BuiltInHost visitor =
                        BuiltInHost.attach(HostLink.parse(loopOf(server)), BuiltInHost.newPortName())) {
                    assertThat(visitor.discover(LIMIT)).hasSize(3);
                }
            }
        }
        Wait.until(
                "each join and each departure has initialized the loop",
                LIMIT,
                () -> server.metric(INITIALIZATIONS, "drive1") >= before + 2 * VISITS);
    }

    @Test
    void aSignalLogsOutAndLeavesNothingThatLooksWhole() throws Exception {
        try (Server server = serve()) {
            try (HostProcess host = new HostProcess(folder, loopOf(server), "write", "TL0001L4", ENOUGH_MEGABYTES)) {
                host.awaitStart();
                host.signal("TERM");
                assertThat(host.exitCode()).isEqualTo(1);
                assertThat(host.errors()).isEqualTo("tapeloop: interrupted; do not rely on file 0 of TL0001L4\n");
            }
            assertThat(server.log()).contains("logged out (logo received)");
            // Under script, standard error is a terminal. The pause makes the read last long enough to show its
            // progress.
            String read = HostProcess.command(loopOf(server), "read", "-").stream()
                    .collect(Collectors.joining(
                            "' '", "{ '", "'; echo exit $? >&2; } | { head -c 16M; sleep 0.3; cat; } >/dev/null"));
            assertThat(Program.run(folder, "script", "-qc", read, "/dev/null"))
                    .contains("MB/s", "file 0 is unfinished", "exit 1");
        }
    }
}
