package org.tapeloop.tools.host;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.appliance.ApplianceBuilder;
import org.tapeloop.appliance.Topology;
import org.tapeloop.tools.host.Lab.Run;
import org.tapeloop.transport.Endpoint;

class HostCommandTest {
    @TempDir
    Path folder;

    private ApplianceBuilder onALoop() {
        return Lab.library(folder.resolve("library"), Topology.PRIVATE_LOOP);
    }

    @ParameterizedTest
    @CsvSource({
        "PRIVATE_LOOP, true, private-loop",
        "PUBLIC_LOOP, true, public-loop",
        "PUBLIC_LOOP, false, fabric",
        "FABRIC, false, fabric",
        "VN2VN, false, vn2vn"
    })
    void everySubcommandWorks(Topology topology, boolean byFibre, String seen) throws Exception {
        Path original = Lab.randomFile(folder.resolve("original"), 700_001);
        ApplianceBuilder library = Lab.library(folder.resolve("library"), topology);
        try (Lab lab =
                new Lab(topology == Topology.VN2VN ? library.fcoe("unix:" + folder.resolve("s")) : library, byFibre)) {
            JsonNode found = lab.json("discover");
            assertThat(found.get("topology").asText()).isEqualTo(seen);
            assertThat(found.findValuesAsText("product")).containsExactly("L700", "ULT3580-TD4", "ULT3580-TD4");
            assertThat(found.get("loop_map").isEmpty()).isEqualTo(!byFibre);

            assertThat(lab.host("move TL0002L4 drive:1").succeeded())
                    .isEqualTo("Moved TL0002L4 from slot:2 to drive:1\n");
            assertThat(lab.host("write --drive 1", original).succeeded())
                    .startsWith("Wrote file 0 of TL0002L4 in drive:1: 700001 bytes in 3 blocks");
            lab.host("read --cartridge TL0002L4", folder.resolve("copy")).succeeded();
            assertThat(folder.resolve("copy")).hasSameBinaryContentAs(original);

            JsonNode drive = lab.json("status").at("/drives/1");
            assertThat(drive.get("barcode").asText()).isEqualTo("TL0002L4");
            assertThat(drive.get("source").asText()).isEqualTo("slot:2");
            assertThat(drive.at("/device/port_name")).isEqualTo(found.at("/ports/2/port_name"));

            // READ POSITION, long form: three blocks and a filemark lie behind.
            assertThat(lab.json("cdb --device drive:1 34 06").get("data").asText())
                    .contains("0000000000000004" + "0000000000000001");
        }
    }

    @Test
    void staysPrivateOnAPublicLoopIfAsked() throws Exception {
        try (Lab lab = new Lab(Lab.library(folder.resolve("library"), Topology.PUBLIC_LOOP))) {
            JsonNode found = lab.json("discover --private");
            assertThat(found.get("topology").asText()).isEqualTo("private-loop");
            assertThat(found.findValuesAsText("address")).hasSize(4).allMatch(address -> address.startsWith("00.00."));
            lab.host("write --private --cartridge TL0001L4", Lab.randomFile(folder.resolve("file"), 9))
                    .succeeded();
        }
    }

    /** The L700 manual has the pass-thru port at addresses 8 and 9, and the CAP from 10. */
    @Test
    void aPassThruPortIsNoPartOfTheCap() throws Exception {
        try (Lab lab = new Lab(onALoop().model("l700e").set("frames", "2").set("size", "1/3"))) {
            String http = "--http=" + Endpoint.format(lab.appliance.httpAddress());
            JsonNode changer =
                    Lab.Run.of("library", "status", "--json", http).json().at("/changers/0/serial_number");
            String frame = "--library=" + changer.asText();
            assertThat(lab.host("move slot:1 10", frame).succeeded()).contains("to cap:1");
            assertThat(lab.host("move slot:2 9", frame).succeeded()).contains("to ptp:2");
            lab.host("move cap:1 ptp:1", frame).succeeded();
            lab.host("move ptp:2 cap:1", frame).succeeded();
            assertThat(lab.host("status", frame).succeeded())
                    .contains("CAP cells: 20")
                    .containsPattern("ptp:1 +8 +TL0001L4")
                    .containsPattern("cap:1 +10 +TL0002L4");
            assertThat(Lab.Run.of("cartridge", "list", http).succeeded())
                    .containsPattern("TL0001L4.* ptp:1")
                    .containsPattern("TL0002L4.* cap:1");
        }
    }

    @Test
    void movesByEveryKindOfName() throws Exception {
        try (Lab lab = new Lab(onALoop())) {
            assertThat(lab.host("move slot:1 500").succeeded()).contains("TL0001L4 from slot:1 to drive:0");
            assertThat(lab.host("move tl0001 cap:20").succeeded()).contains("from drive:0 to cap:20");
            assertThat(lab.json("move 0x1d home").get("destination").asText()).isEqualTo("slot:1");

            lab.host("move TL0009L4 drive:0").failed(1, "no cartridge TL0009L4");
            lab.host("move 001000 drive:0").failed(1, "no cartridge 001000");
            lab.host("move drive:0 slot:9").failed(1, "drive:0 is empty");
            lab.host("move slot:1 slot:2").failed(1, "slot:2 already holds TL0002L4");
            lab.host("move slot:0 drive:0").failed(1, "slot:1 to slot:678");

            assertThat(lab.host("status").succeeded())
                    .contains("slot:3  1002     TL0003L4")
                    .doesNotContain("slot:4");
            assertThat(lab.json("status --all").get("cells")).hasSize(678 + 20);
        }
    }

    @Test
    void followsElementAddressesThatAHostHasChanged() throws Exception {
        try (Lab lab = new Lab(onALoop())) {
            lab.host("cdb 15 10 00 00 18 00 --out", "00000000 1d12 0bb8 0001 0001 02a6 07d0 0014 0fa0 0002 0000")
                    .succeeded();
            lab.host("move 3 drive:1").succeeded();
            JsonNode drive = lab.json("status").at("/drives/1");
            assertThat(drive.get("element").asInt()).isEqualTo(4001);
            assertThat(drive.get("barcode").asText()).isEqualTo("TL0003L4");
        }
    }

    @Test
    void appendsUnlessToldToOverwrite() throws Exception {
        Path small = Lab.randomFile(folder.resolve("small"), 30_000);
        Path large = Lab.randomFile(folder.resolve("large"), 2_500_000);
        Path empty = Files.createFile(folder.resolve("empty"));
        Path copy = folder.resolve("copy");
        try (Lab lab = new Lab(onALoop())) {
            lab.host("write", small).failed(1, "drive:0 is empty");
            JsonNode first = lab.json("write --cartridge TL0001L4 --block-size 10KiB", small);
            assertThat(List.of(first.get("file").asInt(), first.get("blocks").asInt()))
                    .containsExactly(0, 3);
            assertThat(lab.json("write", empty).get("file").asInt()).isEqualTo(1);
            assertThat(lab.json("write --block-size 1MiB", large).get("file").asInt())
                    .isEqualTo(2);
            List<Path> files = List.of(small, empty, large);
            for (int file : List.of(2, 0, 1)) {
                lab.host("read --file", file, copy).succeeded();
                assertThat(copy).hasSameBinaryContentAs(files.get(file));
            }

            assertThat(lab.json("write --overwrite --file 1", large).get("file").asInt())
                    .isEqualTo(1);
            lab.host("read --file 2", copy).failed(1, "no file 2", "2 complete files");
            lab.host("write --overwrite --file 3", small).failed(1, "no file 3", "2 complete files");
            lab.host("write --overwrite", large).succeeded();
            lab.host("read --file 1", copy).failed(1, "no file 1", "1 complete file");
        }
    }

    @Test
    void loadsACartridgeFromWhereverItIs() throws Exception {
        Path file = Lab.randomFile(folder.resolve("file"), 100);
        try (Lab lab = new Lab(onALoop())) {
            assertThat(lab.json("write --cartridge TL0001L4", file).get("drive").asInt())
                    .isZero();
            assertThat(lab.json("write --cartridge TL0002L4", file).get("drive").asInt())
                    .isEqualTo(1);
            lab.host("write --cartridge TL0003L4", file).failed(1, "no drive is free");

            Run swap = lab.host("write --cartridge TL0002L4 --drive 0", file);
            assertThat(swap.succeeded()).startsWith("Wrote file 1 of TL0002L4 in drive:0");
            assertThat(swap.err()).contains("moved TL0001L4 from drive:0 to slot:1");

            lab.host("cdb --device drive:0 1b 0 0 0 0 0").succeeded();
            assertThat(lab.host("status").succeeded()).contains("TL0002L4   ejected");
            assertThat(lab.host("write", file).succeeded()).startsWith("Wrote file 2 of TL0002L4");
        }
    }

    @Test
    void aFullTapeFailsTheWriteAndTheReadAndLeavesNoFile() throws Exception {
        Path large = Lab.randomFile(folder.resolve("large"), 5 << 20);
        Path out = Files.createDirectory(folder.resolve("out"));
        Path old = Files.writeString(out.resolve("old"), "from before");
        try (Lab lab = new Lab(onALoop().capacity(4 << 20))) {
            // Early warning is at 3.75 MiB, which the 15th block passes with its overhead.
            lab.host("write --cartridge TL0001L4", large).failed(1, "early warning", "file 0 is unfinished", "3932160");
            lab.host("write", old).failed(1, "full", "nothing was written");
            lab.host("read", old).failed(1, "file 0 is unfinished", "3932160");
            lab.host("read", out.resolve("new")).failed(1, "file 0 is unfinished");
            try (Stream<Path> left = Files.list(out)) {
                assertThat(left).containsExactly(old);
            }
            assertThat(old).hasContent("from before");

            lab.host("write --overwrite --block-size 3MiB", large).failed(1, "end of medium", "3145728");
            Run after = lab.host("write", old);
            assertThat(after.succeeded()).startsWith("Wrote file 1");
            assertThat(after.err()).contains("file 0 was left unfinished");

            Path justFits = Lab.randomFile(folder.resolve("fits"), 15 << 18);
            lab.host("write --overwrite", justFits).failed(1, "early warning", "file 0 is whole");
            lab.host("read", old).succeeded();
            assertThat(old).hasSameBinaryContentAs(justFits);
        }
    }

    @Test
    void keepsOffADriveThatAnotherHostIsUsing() throws Exception {
        Path pipe = folder.resolve("pipe");
        assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor())
                .isZero();
        Path file = Lab.randomFile(folder.resolve("file"), 1 << 20);
        try (Lab lab = new Lab(onALoop())) {
            CompletableFuture<Run> first = CompletableFuture.supplyAsync(
                    () -> lab.host("write --cartridge TL0001L4", pipe), task -> new Thread(task).start());
            try (OutputStream feed = Files.newOutputStream(pipe)) {
                // More than a pipe holds, so this returns only once the transfer has begun.
                Files.copy(file, feed);
                lab.host("write", file).failed(1, "drive:0 is reserved by another host");
                lab.host("move drive:0 home").failed(1, "drive:0 is reserved by another host");
                lab.host("cdb --device drive:0 01").failed(1, "RESERVATION CONFLICT");
                assertThat(lab.json("discover").get("ports")).hasSize(4);
            }
            assertThat(first.get().succeeded()).contains("1048576 bytes in 4 blocks");
            lab.host("read", folder.resolve("copy")).succeeded();
            assertThat(folder.resolve("copy")).hasSameBinaryContentAs(file);
        }
    }

    @Test
    void cdbShowsDataStatusAndSense() throws Exception {
        try (Lab lab = new Lab(onALoop())) {
            assertThat(lab.host("cdb 12 00 00 00 38 00").succeeded())
                    .contains("000000  08 80 03 02 33 00 00 00 53 54 4b 20 20 20 20 20  |....3...STK     |")
                    .endsWith("GOOD, 56 bytes in\n");
            assertThat(lab.json("cdb --lun 5 120000000100").get("data").asText())
                    .isEqualTo("7f");

            Run refused = lab.host("cdb a5 00 0000 03ff 01f4 --json");
            refused.failed(1, "source element empty (5/3B/0E)");
            assertThat(refused.json().get("status").asText()).isEqualTo("CHECK CONDITION");
            assertThat(refused.json().at("/sense/code").asText()).isEqualTo("5/3B/0E");

            lab.host("move slot:1 drive:0").succeeded();
            JsonNode drive = lab.json("status").at("/drives/0/device");
            Path block = Lab.randomFile(folder.resolve("block"), 0x1234);
            lab.host("cdb 0a 00 001234 00 --device", drive.get("serial").asText(), "--out-file", block)
                    .succeeded();
            lab.host("cdb 01 --device", drive.get("address").asText()).succeeded();
            lab.host(
                            "cdb 08 00 001234 00 --device",
                            drive.get("port_name").asText(),
                            "--in-file",
                            folder.resolve("back"))
                    .succeeded();
            assertThat(folder.resolve("back")).hasSameBinaryContentAs(block);
        }
    }

    @Test
    void severalLibrariesMustBeToldApart() throws Exception {
        try (Lab lab = new Lab(onALoop().loopId("changer", 0));
                Lab other = new Lab(Lab.library(folder.resolve("other"), Topology.PRIVATE_LOOP)
                        .drives(1)
                        .loopId("changer", 125)
                        .fibre("connect:" + lab.attach.substring("loop:".length())))) {
            String second = other.appliance.describe().stream()
                    .filter(line -> line.contains("STK L700"))
                    .map(line -> line.substring(line.lastIndexOf(' ') + 1))
                    .findFirst()
                    .orElseThrow();
            assertThat(lab.json("status --library", second).at("/counts/drives").asInt())
                    .isEqualTo(1);
            lab.host("status").failed(1, "2 libraries", "--library", second);
            lab.host("status --library NOSUCH --wait 100ms").failed(1, "no library");

            String name = "21:00:00:00:00:00:00:01";
            JsonNode found = lab.json("discover --loop-id 4 --port-name", name);
            assertThat(found.at("/host/port_name").asText()).isEqualTo(name);
            assertThat(found.at("/host/address").asText()).isEqualTo("00.00.e1");
            assertThat(found.get("loop_map")).hasSize(6);
        }
    }

    @Test
    void saysWhyItFindsNothing() throws Exception {
        String address;
        try (ServerSocket mute = new ServerSocket(0, 4, InetAddress.getLoopbackAddress())) {
            address = "127.0.0.1:" + mute.getLocalPort();
            Run.of("host", "status", "--attach", "loop:" + address, "--wait", "100ms")
                    .failed(1, "no library found", "the link did not come up");
        }
        Run.of("host", "discover", "--attach", "fcoe:unix:" + folder.resolve("none"))
                .failed(1, "cannot connect");
        Run.of("host", "write", "--attach", "fcoe:unix:" + folder.resolve("none"), folder.toString())
                .failed(1, "it is a folder");
    }

    /** The socket does not exist, so a command that got as far as attaching would exit 1. */
    @ParameterizedTest
    @CsvSource({
        "status --attach tcp:1, --attach",
        "status --attach loop:unix:x, --attach",
        "status --attach loop:127.0.0.1:0 --loop-id 126, 0 to 125",
        "status --private, loop:",
        "status --port-name 12, --port-name",
        "status --wait soon, --wait",
        "move slot:x drive:0, slot:N",
        "move slot:1, DESTINATION",
        "write --file 1 x, --overwrite",
        "write --block-size 16MiB x, --block-size",
        "read --block-size 0 x, --block-size",
        "read --file -1 x, --file",
        "read --drive -1 x, --drive",
        "cdb 123, hexadecimal",
        "cdb 0000000000000000 0000000000000000 00, 16 bytes",
        "cdb 12 --in 1 --out 00, one way",
        "cdb 12 --in 17MiB, 16 MiB",
        "cdb 12 --lun 256, --lun"
    })
    void badUsageExits2(String line, String cause) {
        List<String> arguments = new ArrayList<>(List.of(("host " + line).split(" ")));
        if (!line.contains("--attach")) {
            arguments.add("--attach=fcoe:unix:" + folder.resolve("none"));
        }
        Run.of(arguments.toArray(String[]::new)).failed(2, cause);
    }
}
