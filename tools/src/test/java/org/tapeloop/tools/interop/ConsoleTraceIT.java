package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.Topology;
import org.tapeloop.tools.exercise.Cli;
import org.tapeloop.transport.Endpoint;

/** The console's trace, and the history behind it. */
class ConsoleTraceIT extends ConsoleFixture {
    private static final String ROWS = "#frames tr";

    /** In tar's blocks, from an FCoE host, whose link services pass both media of a public loop. */
    private void backUp(Appliance library, long bytes) throws IOException {
        Path file = zeros(bytes);
        Cli run = Cli.run(
                "host",
                "--attach",
                "fcoe:" + Endpoint.format(library.fcoeAddress().orElseThrow()),
                "--port-name",
                HOST,
                "write",
                file.toString(),
                "--cartridge",
                "TL0001L4",
                "--block-size",
                "10KiB");
        assertThat(run.exit()).as(run.err()).isZero();
    }

    @Test
    void aRecoveryIsFoundAfterALongBackupAndAReloadAndCanBeSaved() throws Exception {
        try (Appliance library = library().start()) {
            open(library);
            browser.type("#trace-match", "WRITE(6)");
            library.faults().add("{fault: drop, frame: fcp-rsp, opcode: write, nth: 3}");
            write(library, "TL0002L4");
            browser.see("#frames", "FCP_RSP (WRITE(6)) GOOD");
            browser.type("#trace-pause", Keys.ENTER);
            browser.see("#trace-state", "paused");
            String paused = browser.text(ROWS);

            library.faults().add("{fault: drop, frame: fcp-rsp, opcode: write, nth: 3}");
            backUp(library, 200_000_000);

            // The library has forgotten those routine commands by now, but the paused page has not.
            browser.replace("#trace-match", "PRLI");
            browser.see("#frames", "ACC (PRLI)");
            assertThat(browser.text(ROWS)).as("frames from after the pause").doesNotContain("ethernet");
            browser.replace("#trace-match", "WRITE(6)");
            browser.reload();
            browser.see("#trace-state", "paused · ");
            assertThat(browser.text(ROWS)).isEqualTo(paused);
            browser.type("#trace-pause", Keys.ENTER);
            browser.see("#trace-state", "live · last 500 rows");
            browser.see("#trace-state", "old frames forgotten");

            // Nothing that the page remembers may help from here on.
            browser.script("addEventListener('pagehide', () => sessionStorage.clear())");
            browser.reload();
            browser.type("#trace-match", "REC, SRR");
            browser.see("#frames", "SRR for OX_ID");
            browser.see("#frames", "ethernet");
            List<String> recovery = browser.text("#frames .recovery").lines().toList();
            assertThat(recovery)
                    .filteredOn(row -> row.contains("SRR for OX_ID"))
                    .hasSize(2);
            assertThat(recovery)
                    .filteredOn(row -> row.contains("REC for OX_ID"))
                    .as("the loop host's, then the FCoE host's on each medium")
                    .map(row -> row.split("\t", -1)[2])
                    .containsExactly("loop", "ethernet", "loop");
            browser.reload();
            browser.see("#frames", "ACC (SRR)");
            assertThat(browser.text(ROWS)).doesNotContain("FCP_XFER_RDY");

            browser.type("#capture-name", "afterwards");
            browser.type("#capture-save", Keys.ENTER);
            browser.see("#captures .notice", "older ones were no longer kept");
            browser.see("#capture-files .warn", " missed");
            browser.type("#capture-files button", Keys.ENTER);
            assertThat(readWithTshark("afterwards.pcapng"))
                    .anyMatch(line -> line.contains("PRLI"))
                    .noneMatch(line -> line.contains("Malformed"));
            String saved = downloads.resolve("afterwards.pcapng").toString();
            assertThat(Program.run(
                                    folder,
                                    "tshark",
                                    "-r",
                                    saved,
                                    "-Y",
                                    "fcels.opcode == 0x13 || fc.r_ctl == 0x32",
                                    "-T",
                                    "fields",
                                    "-e",
                                    "frame.interface_name",
                                    "-e",
                                    "fcoe.crc.status")
                            .lines()
                            .filter(line -> line.contains("\t")))
                    .as("each REC and SRR, with a good CRC")
                    .containsExactly("loop\t1", "loop\t1", "ethernet\t1", "loop\t1", "ethernet\t1");
            assertThat(Program.run(
                            folder, "tshark", "-r", saved, "-Y", "fc.r_ctl == 1 && fc.fctl.exchange_responder == 0"))
                    .as("the hosts' data")
                    .doesNotContain("SCSI", "FC");
            browser.assertWellBehaved();
        }
    }

    @Test
    void aPortIsFoundByAnyPartOfItsNamesAlsoAfterItsAddressHasChanged() throws Exception {
        try (Appliance library = library().topology(Topology.PRIVATE_LOOP).start()) {
            assertThat(library.awaitReady(Duration.ofMinutes(1))).isTrue();
            write(library, "TL0001L4");
            library.faults().add("{fault: alpa-change, port: drive0, alpa: 72}");
            open(library);
            browser.see("#ring", "72");
            write(library, "TL0001L4");
            for (String name : List.of("DRIVE0", "ive0", "00:00:11")) {
                browser.script("addEventListener('pagehide', () => sessionStorage.clear())");
                browser.reload();
                browser.type("#trace-match", name);
                browser.see("#frames", "WRITE FILEMARKS");
                Wait.until(
                        "the filter has been applied",
                        Duration.ofMinutes(1),
                        () -> !browser.text(ROWS).contains("LISM"));
                assertThat(browser.text(ROWS)
                                .lines()
                                .filter(row -> row.contains("FCP_CMND WRITE FILEMARKS, LUN 0 [10 00 00 00 01")))
                        .as(name)
                        .hasSize(2)
                        .allMatch(row -> row.contains("\tdrive0\t"));
                assertThat(browser.count("#frames td[title^='00.00.72']")).isPositive();
            }
            assertThat(tapeloop(library, "capture", "save", "moved")).contains("Saved to ", "moved.pcapng");
            browser.see("#capture-files", "moved.pcapng");
            browser.assertWellBehaved();
        }
    }
}
