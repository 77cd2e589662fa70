package org.tapeloop.tools.host;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.ApplianceBuilder;
import org.tapeloop.appliance.Topology;
import org.tapeloop.appliance.fault.FaultStatus;
import org.tapeloop.tools.host.Lab.Run;

/** Names, serial numbers and strings that the user gives, in the bytes that a host gets. */
class IdentityTest {
    @TempDir
    Path temporary;

    private ApplianceBuilder library(String name) {
        return Lab.library(temporary.resolve(name), Topology.FABRIC);
    }

    private static ApplianceBuilder withHpDrives(ApplianceBuilder library) {
        return library.driveModel("lto4")
                .driveVendor(List.of("HP"))
                .driveProduct(List.of("Ultrium 4-SCSI"))
                .driveRevision(List.of("H67W", "H66W"));
    }

    private static String hex(Lab lab, String cdb) throws IOException {
        return lab.json("cdb " + cdb).get("data").asText();
    }

    private static String text(Lab lab, String cdb) throws IOException {
        return new String(HexFormat.of().parseHex(hex(lab, cdb)), ISO_8859_1);
    }

    private ApplianceBuilder standIn() {
        return withHpDrives(library("data").model("generic"))
                .changerVendor("HP")
                .changerProduct("MSL G3 Series")
                .changerRevision("8.70")
                .serialNumber("changer", "DEC12301AB_LL0")
                .serialNumber("drive1", "HU1234ABCD")
                .nodeName("changer", "50:01:43:80:16:00:00:10")
                .portName("changer", "50:01:43:80:16:00:00:11")
                .nodeName("drive1", "50:01:43:80:16:00:00:20")
                .portName("drive1", "0x5001438016000021");
    }

    @Test
    void everyPageAndDescriptorCarriesWhatWasGiven() throws Exception {
        new Lab(standIn()).close();
        Files.delete(temporary.resolve("data/library.db"));
        Run.of("library", "rebuild", "--data", temporary.resolve("data").toString())
                .succeeded();
        try (Lab lab = new Lab(library("data"))) {
            assertThat(text(lab, "120000002400").substring(8)).isEqualTo("HP      MSL G3 Series   8.70");
            assertThat(text(lab, "12018000ff00").substring(4)).isEqualTo("DEC12301AB_LL0");
            assertThat(text(lab, "12018300ff00")).contains("HP      MSL G3 Series   DEC12301AB_LL0");
            assertThat(hex(lab, "12018300ff00")).contains("010300085001438016000010", "011300085001438016000011");

            String drive = " --device 50:01:43:80:16:00:00:21";
            assertThat(text(lab, "120000002400" + drive).substring(8)).isEqualTo("HP      Ultrium 4-SCSI  H66W");
            assertThat(text(lab, "12018000ff00" + drive).substring(4)).isEqualTo("HU1234ABCD");
            assertThat(text(lab, "12018300ff00" + drive)).contains("HP      Ultrium 4-SCSI  HU1234ABCD");
            assertThat(hex(lab, "12018300ff00" + drive))
                    .contains("010300085001438016000020", "011300085001438016000021");
            assertThat(text(lab, "b804 0000 ffff 01 00ffff 0000")).contains("HP      Ultrium 4-SCSI  HU1234ABCD");
            assertThat(lab.json("status").at("/drives/1/matched_by").asText()).isEqualTo("serial");
        }
        new Lab(standIn()).close();
        assertThatThrownBy(standIn().serialNumber("drive1", "HU9")::start)
                .hasMessageContainingAll(
                        "the serial number of drive1 changes from HU1234ABCD to HU9", "tapeloop library reconfigure");
    }

    /** A real library knows what kind of drive it has, whatever the drive calls itself. */
    @ParameterizedTest
    @CsvSource({"l700", "3582", "scalar-1000"})
    void theStringsChangeOnlyTheName(String model) throws Exception {
        String drives;
        String plain;
        try (Lab lab = new Lab(library("plain").model(model).driveModel("lto4").serialNumber("drive0", "0012345678"))) {
            drives = "b814 %04x 0001 00 00ffff 0000"
                    .formatted(lab.json("status").at("/drives/0/element").asInt());
            plain = hex(lab, drives);
        }
        try (Lab lab = new Lab(withHpDrives(library("renamed").model(model)).serialNumber("drive0", "0012345678"))) {
            assertThat(hex(lab, drives)).isEqualTo(plain);
            assertThat(text(lab, drives.replace("b814", "b804").replace(" 00 ", " 01 ")))
                    .contains("0012345678");
            lab.host("write --cartridge TL0001L4", Lab.randomFile(temporary.resolve("file"), 10))
                    .succeeded();
        }
    }

    /** The drives of some real libraries differ only in the first two bytes of their names. */
    @ParameterizedTest
    @CsvSource({"VN2VN", "FABRIC", "PRIVATE_LOOP"})
    void namesThatEndAlikeAreDifferentPorts(Topology topology) throws Exception {
        try (Lab lab = new Lab(Lab.library(temporary, topology)
                .portName("drive0", "20:01:00:0e:11:14:22:33")
                .portName("drive1", "20:02:00:0e:11:14:22:33")
                .serialNumber("drive0", "FIRST")
                .serialNumber("drive1", "SECOND"))) {
            assertThat(text(lab, "12018000ff00 --device 2001000e11142233")).contains("FIRST");
            assertThat(text(lab, "12018000ff00 --device 2002000e11142233")).contains("SECOND");
        }
    }

    @Test
    void vn2vnPortsWhoseNamesEndAlikeHaveMacAddressesOfTheirOwn() throws Exception {
        Path capture = temporary.resolve("fip.pcapng");
        Path rules = Files.writeString(temporary.resolve("faults.yaml"), """
                - {fault: delay, delay: 1ms, fip: beacon, port: drive0}
                - {fault: delay, delay: 1ms, fip: beacon, port: drive1}
                """);
        try (Appliance library = Lab.library(temporary.resolve("data"), Topology.VN2VN)
                .portName("changer", "20:00:00:0e:11:14:22:00")
                .portName("drive0", "20:01:00:0e:11:14:22:33")
                .portName("drive1", "20:02:00:0e:11:14:22:33")
                .faults(rules)
                .pcap(capture)
                .start()) {
            assertThat(library.awaitReady(Duration.ofSeconds(30))).isTrue();
            // Each rule fires at its own port's next beacon, and those are 8 s apart.
            for (int wait = 0; wait < 300 && library.faults().list().stream().anyMatch(FaultStatus::armed); wait++) {
                Thread.sleep(100);
            }
            assertThat(library.faults().list()).hasSize(2).allMatch(rule -> rule.hits() > 0);
        }
        // The local source address of a FIP frame to All-VN2VN-ENode-MACs.
        List<String> senders = Pattern.compile("011018010004(02.{10})8914")
                .matcher(HexFormat.of().formatHex(Files.readAllBytes(capture)))
                .results()
                .map(frame -> frame.group(1))
                .distinct()
                .toList();
        assertThat(senders).hasSize(3).contains("020e11142200", "020e11142233");
    }

    @Test
    void aFileKeepsTheZerosAndDigitsThatYamlWouldReadAsNumbers() throws Exception {
        Path file = Files.writeString(temporary.resolve("tapeloop.yaml"), """
                data: data
                drive-revision: [0550, 1.10]
                serial-number:
                  drive0: 0012345670
                  Drive1: 12E4
                port-name:
                  drive0: 50:05:07:03:12:41:00:01
                  drive1: 0x5005070312410002
                """);
        new Lab(library("data")).close();
        assertThat(Run.of("library", "reconfigure", "--config", file.toString()).succeeded())
                .contains("to '0550'\n", "to '1.10'\n", "to 0012345670\n", "to 12E4\n")
                .contains("to 50:05:07:03:12:41:00:01\n", "to 50:05:07:03:12:41:00:02\n");
    }

    @Test
    void twoLibrariesOfAFileCannotBeGivenOneName() throws Exception {
        Path file = Files.writeString(temporary.resolve("tapeloop.yaml"), """
                data: data
                fcoe: 127.0.0.1:0
                fibre: 127.0.0.1:0
                http: 127.0.0.1:0
                serial-number: {drive0: A1}
                libraries: [{name: east}, {name: west}]
                """);
        Run.of("serve", "--config", file.toString())
                .failed(2, "library west: A1 would be both the serial number of drive0 and", "of library east");
        assertThat(temporary.resolve("data")).doesNotExist();
    }
}
