package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.HostLink;
import org.tapeloop.tools.exercise.Cli;

/** The adapter, judged by the stock qla2xxx driver, the tape tools and tshark. */
class AdapterIT {
    private static final Duration LIMIT = Duration.ofMinutes(2);
    private static final String LOGINS = "tapeloop_fc_logins_total";

    /** What {@code fc_host} says of each topology. */
    private static final Map<String, String> PORT_TYPES = Map.of(
            "private-loop", "LPort \\(private loop\\)",
            "public-loop", "NLPort \\(fabric via loop\\)",
            "fabric", "NPort \\(fabric via point-to-point\\)");

    private static final List<String> LOSSES = List.of(
            "drop --frame fcp-cmnd --opcode write --nth 700",
            "drop --frame fcp-data --opcode write --nth 4003",
            "lip --frame fcp-data --opcode write --nth 4503",
            "drop --frame fcp-rsp --opcode write-filemarks");

    @TempDir
    Path folder;

    private Server server;
    private Program guest;

    /** Debian's own kernel and the newest, or those of {@code -Dkernels=6.12,7.3}. */
    static Stream<String> kernels() {
        return Stream.of(System.getProperty("kernels", "default,newest").split(","));
    }

    /** Every topology, or those of {@code -Dtopologies=fabric}, with every kernel. */
    static Stream<Arguments> everyTopologyAndKernel() {
        String topologies = System.getProperty("topologies", "private-loop,public-loop,fabric");
        return kernels()
                .flatMap(kernel -> Stream.of(topologies.split(",")).map(topology -> Arguments.of(topology, kernel)));
    }

    @Test
    void aGuestWithTheAdapterSharesTheLibraryWithOneOnFcoe() throws Exception {
        sharesTheLibrary("default");
    }

    @Tag("long")
    @ParameterizedTest
    @MethodSource("kernels")
    void sharesTheLibrary(String kernel) throws Exception {
        try (Server library = new Server(folder, "--capacity", "4MiB", "--pcap", "two.pcap");
                Program fcoe = new Linux(folder, "fabric", library.fcoe())
                        .second()
                        .start("bay=1\n" + Linux.script("tape-edges.sh"));
                Program adapter = Linux.withAdapter(folder, "loop:" + library.address("Loop"), kernel)
                        .start("bay=0\n" + Linux.script("tape-edges.sh"))) {
            adapter.succeed();
            fcoe.succeed();
        }
        new Tshark(folder.resolve("two.pcap")).assertWellFormed();
    }

    @Test
    void linuxBacksUpOnAPrivateLoopThroughLossesAndFindsItsDevicesAgain() throws Exception {
        everything("private-loop", "default");
    }

    @Tag("long")
    @ParameterizedTest
    @MethodSource("everyTopologyAndKernel")
    void everything(String topology, String kernel) throws Exception {
        boolean loop = !topology.equals("fabric");
        String socket = loop ? "Loop" : "FCoE";
        String script = Linux.script("adapter.sh")
                + "find_library\nexpect '%s' cat \"$(fc_host)/port_type\"\n".formatted(PORT_TYPES.get(topology))
                + Linux.script("backup.sh")
                + Linux.script("restore.sh")
                + Linux.script("adapter-features.sh")
                + (loop ? Linux.script("adapter-survival.sh") : "")
                + Linux.script("adapter-returns.sh");
        server = new Server(folder, "--topology", topology, "--pcap", "first.pcap");
        try (Relay cable = new Relay(server.address(socket));
                Program started = Linux.withAdapter(folder, (loop ? "loop:" : "fcoe:") + cable.address(), kernel)
                        .start(script)) {
            guest = started;
            checkThatAHostResetLogsInAgain();
            if (loop) {
                disturbABackup();
            }
            when("a pulled fibre", cable::pull);
            when("the end of a pulled fibre", () -> cable.plugInto(server.address(socket)));
            when("a stopped library", () -> {
                server.close();
                cable.pull();
            });
            when("the end of a stopped library", () -> {
                server = new Server(folder, "--topology", topology, "--pcap", "second.pcap");
                cable.plugInto(server.address(socket));
            });
            if (loop) {
                when("another address", () -> fault("alpa-change --port drive0"));
            }
            guest.succeed();
        } finally {
            server.close();
        }
        new Tshark(folder.resolve("first.pcap")).assertWellFormed();
        new Tshark(folder.resolve("second.pcap")).assertWellFormed();
        assertThat(folder.resolve("linux-host.525400fc0001.adapter0.log"))
                .content()
                .doesNotContain("ERROR", "Exception", "does not have");
        assertThat(folder.resolve("linux-host.525400fc0001.log"))
                .content()
                .doesNotContain("Call Trace", "System Error");
    }

    private void checkThatAHostResetLogsInAgain() throws Exception {
        double[] before = new double[1];
        when("a count of logins", () -> before[0] = server.metric(LOGINS, "drive0", "prli"));
        when(
                "a new login",
                () -> Wait.until(
                        "it has logged in again", LIMIT, () -> server.metric(LOGINS, "drive0", "prli") > before[0]));
    }

    private void disturbABackup() throws Exception {
        double[] logins = new double[1];
        when("losses", () -> {
            logins[0] = server.metric(LOGINS, "drive0", "prli");
            for (String rule : LOSSES) {
                fault(rule);
            }
        });
        when("a neighbour", () -> {
            try (BuiltInHost neighbour =
                    BuiltInHost.attach(HostLink.parse("loop:" + server.address("Loop")), BuiltInHost.newPortName())) {
                assertThat(neighbour.discover(LIMIT)).hasSize(3);
            }
        });
        guest.awaitOutput("asking for a pulled fibre.");
        assertThat(server.metric("tapeloop_fault_hits_total")).isEqualTo(LOSSES.size());
        assertThat(server.metric("tapeloop_fc_recoveries_total", "kind=\"srr")).isGreaterThanOrEqualTo(2);
        assertThat(server.metric(LOGINS, "drive0", "prli"))
                .as("the neighbour's login alone")
                .isEqualTo(logins[0] + 1);
        assertThat(server.metric("tapeloop_fc_loop_arbitration_wait_seconds_count", "drive0"))
                .isPositive();
    }

    @Tag("long")
    @ParameterizedTest
    @MethodSource("kernels")
    void btapePasses(String kernel) throws Exception {
        DrivesIT.configureBacula(folder);
        try (Server library = new Server(folder, "--topology", "private-loop")) {
            Linux.withAdapter(folder, "loop:" + library.address("Loop"), kernel).run(Linux.script("btape.sh"));
        }
    }

    private interface Action {
        void run() throws Exception;
    }

    /** Answers the script's {@code ask}. */
    private void when(String asked, Action action) throws Exception {
        guest.awaitOutput("asking for " + asked + ".");
        action.run();
        Files.createFile(folder.resolve("done." + asked));
    }

    private void fault(String rule) throws Exception {
        Cli run = Cli.run(("fault add " + rule + " --http " + server.address("HTTP")).split(" "));
        assertThat(run.exit()).as(run.err()).isZero();
    }
}
