package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Linux on a tap and the library on AF_PACKET, with a kernel bridge between them. */
class RawEthernetIT {
    private static final int PORTS = 3;

    @TempDir
    Path folder;

    @Test
    void inVn2vnMode() throws Exception {
        backUpAndRestore("vn2vn", "", "--topology", "vn2vn");
    }

    @Test
    void inFabricModeOnAVlanThatLinuxDiscovers() throws Exception {
        backUpAndRestore("none", "fipvlan --create --start eth0\n", "--topology", "public-loop", "--vlan", "1002");

        assertThat(new Tshark(folder.resolve("restore.pcap")).count("fcp && vlan.id == 1002 && vlan.priority == 3"))
                .isPositive();
    }

    /** Between the two, the library is killed and restarted, and then its interface goes down and up. */
    private void backUpAndRestore(String mode, String attach, String... topology) throws Exception {
        String script =
                attach + Linux.script("backup.sh") + Linux.script("await-return.sh") + Linux.script("restore.sh");
        try (Namespace network = new Namespace(folder);
                Server first = serve(network, "backup.pcap", topology);
                Program guest = new Linux(folder, mode, Namespace.NETDEV)
                        .start(script, network.wrapper().toArray(String[]::new))) {
            guest.awaitOutput("backed up");
            first.kill();
            try (Server second = serve(network, "restore.pcap", topology)) {
                awaitLogins(second, PORTS);
                network.run("ip link set fcoe0 down; ip link set fcoe0 up");
                awaitLogins(second, 2 * PORTS);
                Files.createFile(folder.resolve("returned"));
                guest.succeed();
            }
        }
        new Tshark(folder.resolve("backup.pcap")).assertWellFormed();
        new Tshark(folder.resolve("restore.pcap")).assertWellFormed();
    }

    private Server serve(Namespace network, String capture, String... topology) throws Exception {
        return new Server(
                network.wrapper(),
                folder,
                Stream.concat(Stream.of(topology), Stream.of("--fcoe", Namespace.INTERFACE, "--pcap", capture))
                        .toArray(String[]::new));
    }

    static void awaitLogins(Server server, int count) throws Exception {
        Wait.until(
                "Linux has logged in " + count + " times",
                Duration.ofMinutes(2),
                () -> server.log()
                                .lines()
                                .filter(line -> line.contains(" logged in"))
                                .count()
                        >= count);
    }

    @Test
    void withoutTheCapabilityItSaysHowToGrantIt() throws Exception {
        try (Namespace network = new Namespace(folder)) {
            assertThat(network.run("setpriv --bounding-set=-net_raw " + Server.ROOT.resolve("tapeloop")
                            + " serve --topology vn2vn --fcoe fcoe0 2>&1 || echo exit $?"))
                    .contains("FCoE on fcoe0 needs CAP_NET_RAW", "--ambient-caps=+net_raw")
                    .endsWith("exit 1\n")
                    .hasLineCount(2);
        }
    }
}
