package org.tapeloop.tools.library;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.ApplianceBuilder;
import org.tapeloop.appliance.Topology;
import org.tapeloop.tools.Tapeloop;
import org.tapeloop.transport.Endpoint;

/** The command, the API and the data folder together. */
class LibraryCommandTest {
    @TempDir
    Path folder;

    private Appliance appliance;

    private ApplianceBuilder builder() {
        return Appliance.builder()
                .data(folder)
                .topology(Topology.VN2VN)
                .fcoe("127.0.0.1:0")
                .fibre("127.0.0.1:0")
                .http("127.0.0.1:0");
    }

    private void start(ApplianceBuilder builder) throws Exception {
        stop();
        appliance = builder.start();
    }

    @AfterEach
    void stop() throws Exception {
        if (appliance != null) {
            appliance.close();
        }
    }

    /** The exit status, and what was printed. */
    private String run(String words) {
        StringWriter out = new StringWriter();
        String line = "library " + words + " --http " + Endpoint.format(appliance.httpAddress());
        int exit = Tapeloop.commandLine()
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(out))
                .execute(line.split(" "));
        return exit + " " + out.toString().strip();
    }

    @Test
    void whatTheOperatorDoesOutlastsARestart() throws Exception {
        start(builder().set("caps", "2").driveModel("lto4,lto6").cartridges(2));
        assertThat(run("insert --new ../<b>'L4 --medium lto-6"))
                .isEqualTo("0 ../<b>'L4 is at address 30 of changer (import-export).");
        assertThat(run("create CLN001CU --medium LTO-CLEAN")).isEqualTo("0 CLN001CU is on the shelf.");
        assertThat(run("insert CLN001CU --address 10001"))
                .isEqualTo("0 CLN001CU is at address 10001 of changer (reserved).");
        assertThat(run("remove TL0001L4")).isEqualTo("0 TL0001L4 is on the shelf.");
        assertThat(run("set fast-load=ON")).contains("fast-load=on");

        start(builder().set("auto-eject", "on").set("timing", "realistic"));
        assertThat(run("cap open b")).isEqualTo("0 CAP       a: closed\nCAP       b: open");
        assertThat(run("status").replaceAll("MPC01\\d+", "SERIAL").replaceAll("room for .*", "room for SIZE"))
                .isEqualTo("""
                0 Library   l700, online
                Settings  size=full caps=2 drive-columns=auto drive-type=auto typed-drives=all drive-ids=none drive-identifier=serial fast-load=on auto-eject=on timing=realistic
                Door      main: closed
                CAP       a: closed
                CAP       b: open
                Buttons   reset
                changer   STK L700 SERIAL, ready
                     30  import-export ../<b>'L4  LTO-6
                    500  data-transfer empty
                    501  data-transfer empty
                   1001  storage       TL0002L6  LTO-6
                  10001  reserved      CLN001CU  LTO-CLEAN
                Shelf     TL0001L4  LTO-4
                Disk      room for SIZE""");
        assertThat(run("insert TL0001L4 --json")).contains("\"serial_number\"", "\"shelf\" : [ ]");
        assertThat(run("status")).contains("10  import-export TL0001L4");

        assertThatThrownBy(() -> start(builder().set("caps", "1")))
                .hasMessageContainingAll("--set caps=1 contradicts", "which has 2", "tapeloop library reconfigure");
        assertThatThrownBy(() -> start(builder().driveModel("lto4"))).hasMessageContaining("which has lto4,lto6");
    }

    @Test
    void aStartRewiresTheLibraryUnlessACartridgeWouldLoseItsCell() throws Exception {
        start(builder().model("3582"));
        run("insert --new NEW001L2 --address 16");
        assertThatThrownBy(() -> start(builder().set("io-slot", "storage").set("partitions", "2")))
                .hasMessageContaining("which holds NEW001L2");

        start(builder().set("control-paths", "2"));
        assertThat(wiring()).containsExactly("changer LUN 1 of drive0", "changer LUN 1 of drive1");
        run("remove NEW001L2");
        start(builder().set("io-slot", "storage").set("partitions", "2").set("control-paths", "1"));
        start(builder());
        assertThat(wiring()).containsExactly("changer LUN 1 of drive0", "changer1 LUN 1 of drive1");
        assertThat(run("insert NEW001L2 --changer changer1")).endsWith("of changer1 (storage).");
    }

    @Test
    void aSpoiltLabelOutlastsARestartAndAConditionDoesNot() throws Exception {
        start(builder().cartridges(1));
        assertThat(run("label TL0001L4 missing")).startsWith("0 ");
        assertThat(run("condition list")).contains("drive-offline --address N");
        assertThat(run("condition cause drive-offline --address 501"))
                .contains("drive-offline at address 501 of changer");
        assertThat(run("condition cause drive-offline")).startsWith("2 tapeloop: drive-offline needs the address");
        assertThat(run("condition cause rust")).startsWith("2 tapeloop: there is no condition 'rust'; choose from");
        run("condition cause inoperable");
        assertThat(run("status")).contains("not ready (2/04/03)");
        assertThat(run("condition clear inoperable")).contains("drive-offline").doesNotContain("inoperable");

        start(builder());
        assertThat(run("status")).contains("TL0001L4  LTO-4  label missing").doesNotContain("drive-offline");
        run("label TL0001L4 readable");
        start(builder());
        assertThat(run("status")).doesNotContain("label missing");
    }

    private Stream<String> wiring() {
        return appliance.describe().stream()
                .filter(line -> line.contains("LUN 1"))
                .map(line -> line.replaceFirst(" *IBM.*", "").strip().replaceAll(" +", " "));
    }

    @Test
    void aCartridgeThatWasCopiedInIsWhatItsFilesSay() throws Exception {
        start(builder().driveModel("lto5").cartridges(1));
        Files.move(folder.resolve("cartridges/TL0001L5"), folder.resolve("cartridges/COPY01L4"));
        assertThat(run("create COPY01L4"))
                .isEqualTo("1 tapeloop: the data folder has a cartridge COPY01L4 already; insert it as it is");
        run("insert COPY01L4");
        assertThat(run("status")).contains("COPY01L4  LTO-5");
        assertThat(run("create TL0001L5")).isEqualTo("1 tapeloop: there is a cartridge TL0001L5 already");
    }

    @Test
    void healthFollowsTheDoorAndTheOfflineKeyAndEachRefusalIsOneLine() throws Exception {
        start(builder());
        assertThat(appliance.awaitReady(Duration.ofSeconds(60))).isTrue();
        Map.of("door open", "door close", "offline", "online").forEach((halt, resume) -> {
            assertThat(run(halt)).startsWith("0 ");
            assertThat(appliance.isReady()).isFalse();
            assertThat(run(resume)).startsWith("0 ");
            assertThat(appliance.isReady()).isTrue();
        });

        """
        door shut                     | 2 'shut' is not one of open, close
        cap open b                    | 2 there is no cap 'b'; choose from a
        press start                   | 2 there is no button 'start'; choose from reset
        set fast-load=yes             | 2 fast-load cannot be 'yes'; choose from off, on
        set caps                      | 2 'caps' is not NAME=VALUE
        set timing=realistic          | 1 timing changes only at a start
        set caps=2                    | 1 caps is hardware; stop the library, and change it with tapeloop library reconfigure
        insert NONE                   | 1 there is no cartridge NONE
        insert TL0001L4               | 1 TL0001L4 is in the library already
        insert X --address 7          | 2 changer has no element at address 7
        insert X --changer c          | 2 there is no changer 'c'; choose from changer
        insert X --capacity 1G        | 2 --medium and --capacity go with --new
        insert --new X --address 1000 | 1 there is no room there for X (door main); X has been made, and is on the shelf
        insert --new Y --address 500  | 1 no door or cap leads there
        create Z --medium dat         | 2 there is no kind of cartridge 'dat'; choose from LTO
        create Z --capacity 0         | 2 a cartridge's capacity must be above 0
        remove NONE                   | 1 there is no cartridge NONE
        """.lines().map(row -> row.split(" +\\| ")).forEach(row -> assertThat(run(row[0]))
                .startsWith(row[1].replaceFirst(" ", " tapeloop: "))
                .hasLineCount(1));
        assertThat(run("models")).contains("l700e\n  size=full|2/3|1/3 (hardware)");
    }
}
