package org.tapeloop.tools.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.appliance.ApplianceBuilder;
import org.tapeloop.appliance.Topology;
import org.tapeloop.tools.host.Lab.Run;

/** {@code tapeloop library reconfigure}, judged by what a host finds afterwards. */
class ReconfigureTest {
    private static final String HOST = "--port-name 21:00:00:00:00:00:00:07 ";
    private static final String KEY = "00000000000000aa";

    @TempDir
    Path temporary;

    private Path data;

    @BeforeEach
    void chooseFolder() {
        data = temporary.resolve("data");
    }

    private ApplianceBuilder library() {
        return Lab.library(data, Topology.FABRIC);
    }

    private Run reconfigure(String options) {
        return Run.of(("library reconfigure --data " + data + " " + options).split(" +"));
    }

    /** Each port's label, with its names and the serial number behind it. */
    private static Map<String, String> names(Lab lab) throws IOException {
        Map<String, String> names = new TreeMap<>();
        for (JsonNode port : lab.json("discover").get("ports")) {
            String portName = port.get("port_name").asText();
            String label = lab.appliance.describe().stream()
                    .filter(line -> line.contains(portName))
                    .map(line -> line.strip().split(" ", 2)[0])
                    .findFirst()
                    .orElseThrow();
            names.put(
                    label,
                    String.join(
                            " ",
                            portName,
                            port.get("node_name").asText(),
                            port.at("/luns/0/serial").asText()));
        }
        return names;
    }

    private Map<String, String> make(ApplianceBuilder library) throws Exception {
        try (Lab lab = new Lab(library)) {
            return names(lab);
        }
    }

    private List<byte[]> storedBytes() throws IOException {
        return List.of(
                Files.readAllBytes(data.resolve("library.db")),
                Files.readAllBytes(data.resolve("identity.properties")));
    }

    /** REGISTER with APTPL, so that it is stored. */
    private static void register(Lab lab, String device) {
        lab.host(
                        HOST + "cdb 5f 00 00 0000 00000018 00 --device " + device + " --out",
                        "0".repeat(16) + KEY + "00000000 01000000")
                .succeeded();
    }

    private static boolean isRegistered(Lab lab, String device) throws IOException {
        return lab.json("cdb 5e 00 00 00000000 0100 00 --device " + device)
                .get("data")
                .asText()
                .contains(KEY);
    }

    @Test
    void aLibraryGrowsAndANewDriveRestoresWhatAnOldOneWrote() throws Exception {
        Path file = Lab.randomFile(temporary.resolve("file"), 100_000);
        Map<String, String> before;
        try (Lab lab = new Lab(library().set("size", "1/3"))) {
            before = names(lab);
            lab.host("write --cartridge TL0002L4 --drive 1", file).succeeded();
        }
        assertThatThrownBy(library().drives(4)::start)
                .hasMessageContainingAll(
                        "--drives 4 contradicts", "tapeloop library reconfigure --data " + data.toRealPath());
        List<byte[]> stored = storedBytes();
        String options = "--drives 4 --drive-model lto4,lto4,lto5 --set size=full --set caps=2 --capacity 1GB";

        assertThat(reconfigure(options).succeeded())
                .contains(
                        "- the number of cells changes from 216 to 678\n",
                        "- the number of import/export cells changes from 20 to 40\n",
                        "- the capacity of new cartridges changes from the medium's own to 1 GB\n",
                        "- drive3 is added: lto5, serial number ",
                        "Add --yes")
                .doesNotContain("drive0", "drive1", "TL000");
        assertThat(storedBytes()).containsExactlyElementsOf(stored);

        JsonNode report = reconfigure(options + " --yes --json").json();
        assertThat(report.get("applied").asBoolean()).isTrue();
        assertThat(report.get("shelved")).isEmpty();
        assertThat(reconfigure(options + " --yes").succeeded()).contains("like that already");
        try (Lab lab = new Lab(library().drives(4).set("size", "full").capacity(1_000_000_000))) {
            Map<String, String> after = names(lab);
            assertThat(after).containsAllEntriesOf(before).hasSize(5);
            assertThat(List.copyOf(after.values()))
                    .as("Linux numbers drives in the order of their names")
                    .isSorted();
            assertThat(lab.json("status").at("/drives/1/barcode").asText()).isEqualTo("TL0002L4");
            Path back = temporary.resolve("back");
            lab.host("read --cartridge TL0002L4 --drive 3", back).succeeded();
            assertThat(back).hasSameBinaryContentAs(file);
        }
    }

    @Test
    void drivesAfterARemovedOneKeepWhatIsTheirsAndNoDriveInheritsItsNames() throws Exception {
        Map<String, String> before;
        try (Lab lab = new Lab(library().drives(3))) {
            before = names(lab);
            lab.host("move TL0001L4 drive:1").succeeded();
            lab.host("move TL0002L4 drive:2").succeeded();
            Stream.of("changer", "drive:1", "drive:2").forEach(device -> register(lab, device));
        }
        assertThat(reconfigure("--remove-drive Drive1 --drives 3 --yes").succeeded())
                .contains(
                        "- drive1 is removed: lto4",
                        "- the bay of drive2 changes from 2 to 1\n",
                        "- drive3 is added",
                        "- TL0001L4 goes from drive1 back to its cell\n",
                        "- changer forgets its saved persistent reservations\n");
        try (Lab lab = new Lab(library().iscsi("127.0.0.1:0"))) {
            assertThat(lab.api("cartridge list").succeeded())
                    .containsPattern("TL0001L4 +slot:1 ")
                    .containsPattern("TL0002L4 +drive:1 ");
            assertThat(lab.api("library status --json").json().findValuesAsText("name"))
                    .containsSubsequence("drive0", "drive2", "drive3")
                    .doesNotContain("drive1");
            assertThat(List.of(
                            isRegistered(lab, "changer"), isRegistered(lab, "drive:1"), isRegistered(lab, "drive:2")))
                    .containsExactly(false, true, false);
            assertThat(String.join("\n", lab.appliance.describe())).doesNotContain("drive1");
            before.put("drive3", names(lab).get("drive3"));
        }
        // The counters are in the identity file too, so even a rebuilt library never gives a name out twice.
        reconfigure("--drives 1 --yes").succeeded();
        Files.delete(data.resolve("library.db"));
        Run.of("library", "rebuild", "--data", data.toString()).succeeded();
        reconfigure("--drives 2 --yes").succeeded();
        Map<String, String> after = make(library());
        assertThat(after).containsOnlyKeys("changer", "drive0", "drive4").containsEntry("drive0", before.get("drive0"));
        assertThat(String.join(" ", before.values()))
                .doesNotContain(after.get("drive4").split(" "));
    }

    @Test
    void aNewerDriveTakesTheNamesOfItsBayAndNothingElse() throws Exception {
        Map<String, String> before;
        try (Lab lab = new Lab(library().driveVendor(List.of("HP")))) {
            before = names(lab);
            lab.host("move TL0001L4 drive:0").succeeded();
            lab.host("move TL0002L4 slot:1").succeeded();
            Stream.of("changer", "drive:0").forEach(device -> register(lab, device));
        }
        assertThat(reconfigure("--drive-model lto6 --yes").succeeded())
                .contains(
                        "- the model of drive0 changes from lto4 to lto6\n",
                        "- the vendor of drive1 changes from 'HP' to the model's own\n",
                        "- the shelf takes 1 cartridge (TL0001L4)\n",
                        "- drive0 forgets its saved persistent reservations\n",
                        "Warning: No drive will write LTO-4, the medium of 3 cartridges");
        try (Lab lab = new Lab(library())) {
            assertThat(names(lab)).isEqualTo(before);
            assertThat(lab.host("discover").succeeded()).containsPattern("IBM +ULT3580-TD6");
            assertThat(isRegistered(lab, "changer")).isTrue();
            assertThat(isRegistered(lab, "drive:0")).isFalse();
        }
    }

    @Test
    void aSmallerFrameShelvesWhatLosesItsCellAndForgetsSavedAddresses() throws Exception {
        try (Lab lab = new Lab(library())) {
            lab.host("move TL0001L4 slot:216").succeeded();
            lab.host("move TL0002L4 slot:217").succeeded();
            lab.host("move TL0003L4 slot:600").succeeded();
            lab.host("move TL0003L4 drive:0").succeeded();
            lab.host("cdb 15 11 00 00 18 00 --out", "00000000 1d12 0bb8 0001 0001 02a6 07d0 0014 0fa0 0002 0000")
                    .succeeded();
        }
        assertThat(reconfigure("--set size=1/3 --yes").succeeded())
                .contains("- the shelf takes 1 cartridge (TL0002L4)\n", "- changer forgets its saved mode pages\n");
        try (Lab lab = new Lab(library())) {
            assertThat(lab.api("cartridge list").succeeded())
                    .containsPattern("TL0001L4 +slot:216 ")
                    .containsPattern("TL0002L4 +shelf ");
            assertThat(lab.json("status").at("/drives/0/element").asInt()).isEqualTo(500);
            lab.host("move TL0003L4 home").succeeded();
            lab.api("library insert TL0002L4").succeeded();
        }
    }

    @Test
    void theSecondFramesCartridgesStayInItWhenBothFramesGrow() throws Exception {
        try (Lab lab = new Lab(library().model("l700e").set("frames", "2").set("size", "1/3"))) {
            lab.api("library insert --new FAR001L4 --changer changer1 --address 1005")
                    .succeeded();
        }
        reconfigure("--set size=full --yes").succeeded();
        try (Lab lab = new Lab(library())) {
            assertThat(lab.api("library status").succeeded()).containsPattern("(?s)changer1.* 1005 [^\n]*FAR001L4");
        }
        assertThat(reconfigure("--set frames=1 --yes").succeeded())
                .contains("- changer1 is removed", "- the shelf takes 1 cartridge (FAR001L4)");
    }

    @Test
    void aDriveThatGoesToAnotherChangerTakesNoCartridgeAlong() throws Exception {
        try (Lab lab = new Lab(library().model("3582"))) {
            lab.host("move TL0001L2 drive:0").succeeded();
            lab.host("move TL0002L2 drive:1").succeeded();
        }
        assertThat(reconfigure("--set partitions=2 --yes").succeeded())
                .contains(
                        "- the changer of drive1 changes from changer to changer1\n",
                        "- TL0002L2 goes from drive1 back to its cell\n")
                .doesNotContain("drive0", "TL0001L2");
        assertThat(Run.of("cartridge", "list", "--data", data.toString()).succeeded())
                .containsPattern("TL0001L2 +drive:0 ")
                .containsPattern("TL0002L2 +slot:2 ");
    }

    @Test
    void aPairOfFramesTellsHowItSharesItsDrivesAnew() throws Exception {
        make(library().model("l700e").set("frames", "2"));
        assertThat(reconfigure("--drives 4").succeeded())
                .contains("- the changer of drive1 changes from changer1 to changer\n")
                .doesNotContain("drive0");
    }

    @Test
    void aChangerThatGoesBehindAnotherDriveIsToldOf() throws Exception {
        make(library().model("3582"));
        assertThat(reconfigure("--remove-drive drive0").succeeded())
                .contains("- the control path of changer changes from drive0 to drive1\n");
    }

    @Test
    void aFileThatNamesNoTopologyMustFitTheDefaultOne() throws Exception {
        make(library());
        List<byte[]> stored = storedBytes();
        Path file =
                Files.writeString(temporary.resolve("tapeloop.yaml"), "model: generic\ndrives: 64\ndrive-ports: 2\n");
        reconfigure("--yes --config " + file).failed(2, "the library has 129 ports", "--topology fabric");
        assertThat(storedBytes()).containsExactlyElementsOf(stored);
    }

    @Test
    void theLibraryKeepsItsDrivesAndCartridgesFromModelToModel() throws Exception {
        Map<String, String> first;
        try (Lab lab = new Lab(library())) {
            first = names(lab);
            lab.host("move TL0001L4 drive:1").succeeded();
        }
        for (String model : List.of("3582", "generic", "scalar-1000", "3570", "l700e", "l180")) {
            assertThat(reconfigure("--yes --model " + model).succeeded()).doesNotContain("shelf", "drive0");
            try (Lab lab = new Lab(library().model(model))) {
                Map<String, String> names = names(lab);
                assertThat(names)
                        .containsEntry("drive0", first.get("drive0"))
                        .containsEntry("drive1", first.get("drive1"));
                assertThat(names.getOrDefault("changer", first.get("changer")))
                        .startsWith(first.get("changer").split(" ", 2)[0]);
                assertThat(lab.api("cartridge list").succeeded())
                        .containsPattern("TL0001L4 +drive:1 ")
                        .containsPattern("TL0003L4 +slot:3 ");
            }
        }
    }

    @Test
    void aLibraryThatBecomesGenericKeepsItsSize() throws Exception {
        try (Lab lab = new Lab(library())) {
            lab.host("move TL0001L4 slot:678").succeeded();
            lab.host("move TL0002L4 cap:20").succeeded();
        }
        assertThat(reconfigure("--model generic --set cells=300").succeeded())
                .contains("- the shelf takes 1 cartridge (TL0001L4)\n");
        assertThat(reconfigure("--model generic --yes").succeeded()).doesNotContain("shelf", "cells");
        try (Lab lab = new Lab(library())) {
            assertThat(lab.api("cartridge list").succeeded())
                    .containsPattern("TL0001L4 +slot:678 ")
                    .containsPattern("TL0002L4 +cap:20 ");
        }
    }

    @Test
    void anImpossibleChangeIsRefusedInOneLineAndChangesNothing() throws Exception {
        reconfigure("--drives 3 --yes").failed(2, "there is no library in " + data);
        assertThat(data).doesNotExist();
        String[] drive0;
        try (Lab lab = new Lab(library())) {
            drive0 = names(lab).get("drive0").split(" ");
            reconfigure("--drives 3 --yes").failed(1, "in use", "stop the library first");
        }
        List<byte[]> stored = storedBytes();
        String refusals = """
                --drives 21 | 1 to 20 drives, not 21
                --drives -1 | not -1
                --drives 2000000000 | not 2000000000
                --remove-drive drive0,drive1 | not 0
                --remove-drive drive2 | there is no drive 'drive2'; choose from drive0, drive1
                --model 3582 --drives 3 | 1 to 2 drives
                --model l180 --set caps=2 | has no option 'caps'
                --drives 1 --drive-model lto4,lto5 | names 2 drives
                --library east | goes with a --config file
                --port-name drive1=PORT | PORT would be both the port name of drive0 and the port name of drive1
                --node-name changer=PORT | would be both the node name of changer and the port name of drive0
                --serial-number drive1=SERIAL | SERIAL would be both
                --port-name drive0-b=500507630f810001 | there is no port 'drive0-b'
                --model 3582 --port-name changer=500507630f810001 | there is no port 'changer'
                --port-name drive0=0000000000000000 | begin with 1, 2 or 5
                --serial-number drive0=12345678901 | room for 10 characters
                --serial-number changer=MPC01ABCDEF | the l700 needs one like MPC01
                --drive-vendor HEWLETT-PACKARD | 1 to 8 characters
                --drive-product Ultrium\u20116 | printable ASCII
                --model generic --serial-number changer=DEC1,drive0=HU1 | 'DEC1,drive0=HU1' names a device
                --drive-product drive1=TD6 | 'drive1=TD6' names a device
                --drive-vendor A,B,C | lists 3 drives
                --drive-model dlt7000 --drive-vendor HP | only an LTO drive
                --changer-vendor IBM | only the changer of --model generic
                --changer-ports 2 | only the changer of --model generic
                --drive-ports 3 | 1 or 2 ports
                """.replace("PORT", drive0[0]).replace("SERIAL", drive0[2]);
        for (String refusal : refusals.lines().toList()) {
            String[] parts = refusal.split(" \\| ", 2);
            reconfigure("--yes " + parts[0]).failed(2, parts[1]);
            assertThat(storedBytes()).as(parts[0]).containsExactlyElementsOf(stored);
        }
    }

    @Test
    void aFileOfSeveralLibrariesChangesTheOneThatIsNamedAndStaysServable() throws Exception {
        Path east = data.resolve("east");
        make(Lab.library(east, Topology.FABRIC).drives(3));
        String taken = make(Lab.library(data.resolve("west"), Topology.FABRIC))
                .get("drive0")
                .split(" ", 2)[0];
        Path file = temporary.resolve("tapeloop.yaml");
        String text = """
                data: data
                fcoe: 127.0.0.1:0
                fibre: 127.0.0.1:0
                http: 127.0.0.1:0
                libraries:
                  - name: west
                  - name: east
                    drives: 2
                    access:
                      hosts:
                        - {port-name: "21:00:00:00:00:00:00:07", devices: [changer, drive2]}
                """;
        Files.writeString(file, text);
        List<String> command = new ArrayList<>(List.of("library", "reconfigure", "--yes", "--config", file.toString()));
        Run.of(command.toArray(String[]::new)).failed(2, "--library must name one of west, east");
        command.addAll(List.of("--library", "east"));
        Run.of(command.toArray(String[]::new))
                .failed(2, "is given 'drive2', but the devices are changer, drive0, drive1");

        command.addAll(List.of("--remove-drive", "drive1"));
        Files.writeString(file, text + "    port-name: {drive0: \"" + taken + "\"}\n");
        Run.of(command.toArray(String[]::new))
                .failed(2, "library east: " + taken + " would be both", "the port name of drive0 of library west");

        Files.writeString(file, text);
        Run.of("config", "check", file.toString()).failed(2, "library east", "tapeloop library reconfigure");
        assertThat(Run.of(command.toArray(String[]::new)).succeeded()).contains("drive1 is removed");
        Run.of("config", "check", file.toString()).succeeded();
    }
}
