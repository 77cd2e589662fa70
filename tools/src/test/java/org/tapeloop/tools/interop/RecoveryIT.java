package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Linux's own recovery code against the target, with chosen frames lost between them. The guest's script judges what
 * dd, mt and sg3_utils see; this class judges, step by step, what the proxy, the metrics and the capture saw.
 */
class RecoveryIT {
    private static final List<String> RECOVERIES =
            List.of("rec", "srr_xfer_rdy", "srr_data", "srr_status", "abts", "rrq");
    private static final String SRR = "fcp.els.op == 0x14 && fc.r_ctl == 0x32";
    private static final String REC = "fcels.opcode == 0x13";

    @TempDir
    static Path folder;

    private static final Map<String, Step> steps = new HashMap<>();
    private static Tshark capture;

    /** What happened while one step of the script ran. */
    private record Step(Instant start, Instant end, List<Integer> droppedOxIds, Map<String, Double> recoveries) {
        List<String> frames(String filter, String... fields) throws Exception {
            return capture.fields(
                    "(%s) && frame.time_epoch >= %s && frame.time_epoch < %s"
                            .formatted(filter, seconds(start), seconds(end)),
                    fields);
        }

        private static String seconds(Instant time) {
            return "%d.%09d".formatted(time.getEpochSecond(), time.getNano());
        }

        double retransmissions() {
            return recoveries.get("srr_xfer_rdy") + recoveries.get("srr_data") + recoveries.get("srr_status");
        }
    }

    @BeforeAll
    static void runTheScript() throws Exception {
        try (Server server = new Server(folder, "--topology", "vn2vn", "--move-time", "30s", "--pcap", "loss.pcap");
                LossyProxy proxy = new LossyProxy(server.fcoe());
                Program guest = new Linux(folder, "vn2vn", proxy.netdev()).start(Linux.script("recovery.sh"))) {
            follow(guest, proxy, server);
            guest.succeed();
        }
        capture = new Tshark(folder.resolve("loss.pcap"));
    }

    private static void follow(Program guest, LossyProxy proxy, Server server) throws Exception {
        Path request = folder.resolve("step");
        Map<String, Double> totals = new HashMap<>();
        Instant start = Instant.now();
        for (String name = "boot"; !name.equals("end"); ) {
            guest.awaitOutput("step " + (steps.size() + 1) + ":");
            List<String> words = List.of(Files.readString(request).strip().split(" "));
            List<Integer> dropped = proxy.plan(
                    words.stream().skip(1).map(LossyProxy.Loss::parse).toList());
            Map<String, Double> recoveries = new HashMap<>();
            for (String kind : RECOVERIES) {
                double total = server.metric("tapeloop_fc_recoveries_total", "kind=\"" + kind + "\"");
                recoveries.put(kind, total - totals.getOrDefault(kind, 0.0));
                totals.put(kind, total);
            }
            Instant end = Instant.now();
            steps.put(name, new Step(start, end, dropped, recoveries));
            name = words.get(0);
            start = end;
            Files.delete(request);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "first-xfer-rdy, srr_xfer_rdy, 0x05",
        "second-xfer-rdy, srr_xfer_rdy, 0x05",
        "middle-write-data, srr_xfer_rdy, 0x05",
        "last-write-data, srr_xfer_rdy, 0x05",
        "write-status, srr_status, 0x07",
        "middle-read-data, srr_data, 0x01",
        "last-read-data, srr_data, 0x01",
        "read-status, srr_status, 0x07"
    })
    void oneSrrRecoversALostFrame(String name, String kind, String rCtl) throws Exception {
        Step step = steps.get(name);
        assertThat(step.droppedOxIds).hasSize(1);
        assertThat(step.recoveries).containsEntry(kind, 1.0);
        assertThat(step.retransmissions()).isEqualTo(1);
        assertThat(step.frames(SRR, "fcp.els.srr.ox_id", "fcp.r_ctl"))
                .containsExactly("0x%04x\t%s".formatted(step.droppedOxIds.get(0), rCtl));
    }

    /** Where FCP_CONF is lost too, the target still has a finished exchange with the lost command's OX_ID. */
    @ParameterizedTest
    @CsvSource({
        "write-command, 1, 0x17",
        "read-command, 1, 0x17",
        "write-conf-and-command, 2, 0x2a",
        "read-conf-and-command, 2, 0x2a"
    })
    void aLostCommandIsNotAnsweredFromAnEarlierExchange(String name, int losses, String explanation) throws Exception {
        Step step = steps.get(name);
        assertThat(step.droppedOxIds).hasSize(losses).containsOnly(step.droppedOxIds.get(0));
        assertThat(step.retransmissions()).isZero();
        assertThat(step.frames("fcels.opcode == 0x01", "fcels.rjt.detail")).containsExactly(explanation);
    }

    /** libfc does nothing after 09/2A, so without the target's ABTS the script would wait for st's 15 minutes. */
    @ParameterizedTest
    @ValueSource(strings = {"filemark-status", "write-conf-and-command", "read-conf-and-command"})
    void aCommandThatMayHaveRunIsNotReportedLostAndTheTargetEndsIt(String name) throws Exception {
        Step step = steps.get(name);
        String oxId = "0x%04x".formatted(step.droppedOxIds.get(0));
        assertThat(step.frames("fcels.opcode == 0x01", "fcels.rjt.reason", "fcels.rjt.detail"))
                .containsExactly("0x09\t0x2a");
        assertThat(step.frames("fc.type == 0", "fc.r_ctl", "fc.fctl.exchange_responder", "fc.ox_id"))
                .as("ABTS from the target, and BA_ACC")
                .containsExactly("0x81\t1\t" + oxId, "0x84\t0\t" + oxId);
    }

    @Test
    void aSlowMoveSurvivesRecPolling() throws Exception {
        Step step = steps.get("slow-move");
        assertThat(Duration.between(step.start, step.end)).isGreaterThanOrEqualTo(Duration.ofSeconds(30));
        assertThat(step.recoveries.get("rec")).isGreaterThan(1);
        assertThat(step.frames(REC, "fc.d_id"))
                .hasSize(step.recoveries.get("rec").intValue());
        assertThat(step.frames(SRR + " || fcels.opcode == 0x01 || fc.type == 0", "_ws.col.Info"))
                .isEmpty();
    }

    @Test
    void aTimedOutCommandIsAborted() throws Exception {
        Step step = steps.get("timed-out");
        assertThat(step.recoveries).containsEntry("abts", 1.0);
        assertThat(step.frames("fc.type == 0", "_ws.col.Info")).containsExactly("ABTS", "BA_ACC");
        assertThat(capture.fields("fcels", "_ws.col.Info")).containsSubsequence("RRQ", "ACC (RRQ)");
    }

    @Test
    void aDeviceResetIsALogicalUnitReset() throws Exception {
        Step step = steps.get("device-reset");
        assertThat(step.frames("fcp.taskmgmt > 0", "fcp.taskmgmt")).containsExactly("0x10");
        assertThat(step.frames("fcp.rspcode", "fcp.rspcode")).containsExactly("0x00");
    }

    @Test
    void aTargetResetIsALogoutAndANewLogin() throws Exception {
        assertThat(steps.get("target-reset").frames("fcels || fcp.taskmgmt > 0", "_ws.col.Info"))
                .containsSubsequence("LOGO", "PLOGI", "ACC (PLOGI)", "PRLI", "ACC (PRLI)");
    }

    @Test
    void tsharkFindsNothingMalformed() throws Exception {
        capture.assertWellFormed();
    }
}
