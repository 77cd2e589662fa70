package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.fc.fcp.initiator.RemoteTarget;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.FcoeHostLink;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.transport.Endpoint;

/** The built-in switch and the ENode, judged by the Linux kernel and tshark. */
class FabricIT {
    private static final Duration LIMIT = Duration.ofMinutes(2);
    private static final String LINUX_MAC = "52:54:00:fc:00:01";

    /** What says who is asking, and so must differ between two ENodes. */
    private static final Set<String> IDENTITY = Set.of(
            "fip.mac", "fip.name", "fc.s_id", "fc.id", "fc.ox_id", "fcels.npname", "fcels.fnname", "fcels.portid");

    /** Linux takes 2112 bytes a frame, and the L700 takes 2048. */
    private static final String RECEIVE_SIZE = "fcels.logi.rcvsize";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"public-loop", "fabric"})
    void linuxBacksUpAndAnotherHostRestoresAfterACrash(String topology) throws Exception {
        BackupIT.backUpCrashAndRestore(folder, topology, "fabric");
    }

    @Test
    void linuxBacksUpThroughTheLoopAndToAnEnodeThatLeavesAndReturns() throws Exception {
        String enodeMac;
        try (Server fabric = new Server(folder, "--data", "switch", "--drives", "1", "--pcap", "switch.pcap");
                Server enode = enode(fabric);
                Program guest = new Linux(folder, "auto", fabric.fcoe())
                        .start("enode=" + namePrefix(enode) + "\n" + Linux.script("two-libraries.sh"))) {
            enodeMac = find(fabric.log(), "joined the fabric at \\S+ from (\\S+)");
            double arbitrations = arbitrationsOfFlPort(fabric);
            guest.awaitOutput("backed up");
            assertThat(enode.metric("tapeloop_drive_bytes_total", "write")).isGreaterThan(1e6);
            assertThat(fabric.metric("tapeloop_drive_bytes_total", "write")).isGreaterThan(1e6);
            assertThat(arbitrationsOfFlPort(fabric)).isGreaterThan(arbitrations);
            assertThat(fabric.metric("tapeloop_fc_frames_total", "port=\"drive0\"", "received"))
                    .isGreaterThan(500);
            assertThat(fabric.metric("tapeloop_fc_frames_dropped_total", "queue_full"))
                    .isZero();

            enode.close();
            guest.awaitOutput("it has left");
            try (Server returned = enode(fabric)) {
                guest.succeed();
            }
        }
        Tshark capture = new Tshark(folder.resolve("switch.pcap"));
        assertThat(capture.count("fcdns.opcode == 0x0112"))
                .as("GPN_ID, which Linux sends only after RSCN")
                .isGreaterThanOrEqualTo(4);
        capture.assertWellFormed();
        new Tshark(folder.resolve("enode.pcap")).assertWellFormed();
        Map<String, List<String>> ours = fipRequests(enodeMac);
        Map<String, List<String>> linuxs = fipRequests(LINUX_MAC);
        assertThat(ours)
                .as("VLAN request, solicitation, FLOGI, FDISC, LOGO and keep-alive")
                .hasSize(6);
        ours.forEach((kind, fields) -> assertThat(fields).as(kind).isEqualTo(linuxs.get(kind)));
    }

    private Server enode(Server fabric) throws Exception {
        return new Server(
                folder,
                "--data",
                "enode",
                "--drives",
                "1",
                "--topology",
                "enode",
                "--fcoe",
                "connect:" + fabric.fcoe(),
                "--pcap",
                "enode.pcap");
    }

    private static double arbitrationsOfFlPort(Server fabric) throws Exception {
        return fabric.metric("tapeloop_fc_loop_arbitration_wait_seconds_count", "fl_port");
    }

    private static String namePrefix(Server library) throws IOException {
        return find(library.log(), "changer +(\\S{20})").replace(":", "");
    }

    private static String find(String text, String pattern) {
        Matcher matcher = Pattern.compile(pattern).matcher(text);
        assertThat(matcher.find()).as("%s in %s", pattern, text).isTrue();
        return matcher.group(1);
    }

    /** Every field that Wireshark finds in the first request of each kind from this ENode. */
    private Map<String, List<String>> fipRequests(String mac) throws Exception {
        String pdml =
                Program.run(folder, "tshark", "-r", "switch.pcap", "-T", "pdml", "-Y", "fip && eth.src == " + mac);
        Pattern field = Pattern.compile(
                "<field name=\"(eth\\.dst|(?:fip|fc|fcels)\\.(?!descriptors|exchange_|time)[^\"]+)\"[^>]* show=\"([^\"]*)\"");
        Map<String, List<String>> byKind = new TreeMap<>();
        Stream.of(pdml.split("<packet>")).skip(1).forEach(packet -> {
            List<String> fields = field.matcher(packet)
                    .results()
                    .map(each -> each.group(1) + "="
                            + (IDENTITY.contains(each.group(1)) || each.group(1).equals(RECEIVE_SIZE)
                                    ? ""
                                    : each.group(2)))
                    .toList();
            byKind.putIfAbsent(
                    fields.stream()
                            .filter(each -> each.matches("(fip\\.opcode|fcels\\.opcode)=.*"))
                            .toList()
                            .toString(),
                    fields);
        });
        return byKind;
    }

    @Test
    void theBuiltInHostReadsFromLinuxsOwnTargetOnceThatIsInTheRightMode() throws Exception {
        byte[] disk = new byte[1 << 20];
        new SplittableRandom(1).nextBytes(disk);
        Files.write(folder.resolve("disk.img"), disk);
        Wwn name = BuiltInHost.newPortName();
        try (Server fabric = new Server(folder, "--topology", "fabric", "--pcap", "target.pcap");
                Program guest = new Linux(folder, "vn2vn", fabric.fcoe())
                        .start("initiator=" + name + "\n" + Linux.script("be-a-target.sh"))) {
            Wait.until(
                    "the wrong mode is reported", LIMIT, () -> fabric.log().contains(LINUX_MAC + " is in VN2VN mode"));
            Files.createFile(folder.resolve("told"));
            guest.awaitOutput("serving");
            try (BuiltInHost host = BuiltInHost.attach(new FcoeHostLink(Endpoint.socket(fabric.fcoe())), name)) {
                Wait.until(
                        "Linux's target is found",
                        LIMIT,
                        () -> linuxTarget(host).isPresent());
                RemoteTarget target = linuxTarget(host).orElseThrow();
                read(host, target, "00 00 00 00 00 00", 0);

                assertThat(new String(read(host, target, "12 00 00 00 24 00", 36), StandardCharsets.US_ASCII))
                        .contains("LIO-ORG");
                assertThat(Arrays.mismatch(read(host, target, "28 00 00 00 00 00 00 08 00 00", disk.length), disk))
                        .isEqualTo(-1);
            }
            Files.createFile(folder.resolve("finished"));
            guest.succeed();
            assertThat(fabric.log()).containsOnlyOnce("--topology vn2vn");
        }
        new Tshark(folder.resolve("target.pcap")).assertWellFormed();
    }

    private static Optional<RemoteTarget> linuxTarget(BuiltInHost host) throws InterruptedException {
        return host.discover(Duration.ofSeconds(1)).stream()
                .filter(target -> target.portName().toString().endsWith(LINUX_MAC))
                .findFirst();
    }

    private static byte[] read(BuiltInHost host, RemoteTarget target, String cdb, int bytes) {
        ScsiResult result = host.execute(target, ScsiRequest.read(Lun.ZERO, Cdb.parse(cdb), bytes, LIMIT));
        assertThat(result).isInstanceOf(ScsiResult.Answered.class);
        ByteBuf dataIn = ((ScsiResult.Answered) result).dataIn();
        byte[] data = ByteBufUtil.getBytes(dataIn);
        dataIn.release();
        return data;
    }
}
