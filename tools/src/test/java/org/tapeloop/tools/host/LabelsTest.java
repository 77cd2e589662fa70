package org.tapeloop.tools.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.appliance.Topology;
import org.tapeloop.appliance.library.LibraryRequest;
import org.tapeloop.appliance.state.Media;
import org.tapeloop.tape.drive.Medium;

/** What a label says of its cartridge, and what hosts see of it. */
class LabelsTest {
    @TempDir
    private Path folder;

    @ParameterizedTest
    @CsvSource({
        "lto4, NEW001L6, LTO-6",
        "lto4, NEW003LY, LTO-8-WORM",
        "lto4, NEW004M8, LTO-M8",
        "lto4, BACKUP01L3, LTO-3",
        "lto4, CLN001CU, LTO-CLEAN",
        "lto4, CLNU01L1, LTO-CLEAN",
        "lto4, FULL4, LTO-4",
        "lto4, WEEKLY,",
        "lto4, MONTHLY,",
        "lto4, VOL1,",
        "lto4, ABC001D,",
        "dlt7000, ABC001E, DLT-IIIXT",
        "dlt7000, CLN001, DLT-CLEAN",
        "dlt7000, ARCHIVE1,",
        "dlt7000, NEW001L6, LTO-6"
    })
    void aSuffixNamesTheMedium(String drive, String label, String medium) {
        assertThat(Media.namedByLabel(label, List.of(LibraryRequest.driveModelNamed(drive)))
                        .map(Medium::name)
                        .orElse(null))
                .isEqualTo(medium);
    }

    @Test
    void everyWayToMakeACartridgeFollowsTheOneRule() throws Exception {
        try (Lab lab = new Lab(Lab.library(folder, Topology.PRIVATE_LOOP).labels(List.of("SERVE1L6", "CLN001CU")))) {
            for (String line : List.of(
                    "cartridge create CREATEL6",
                    "library create SHELF1LY",
                    "library insert --new INSERTL5",
                    "cartridge create CHOSENL6 --medium LTO-3")) {
                Lab.Run run = lab.api(line);
                run.succeeded();
                assertThat(run.err().contains("No drive of this library takes"))
                        .as(line)
                        .isEqualTo(!line.endsWith("LTO-3"));
            }
            assertThat(lab.api("cartridge list").succeeded().lines().skip(1))
                    .map(line -> line.replaceAll("(\\S+) +\\S+ +(\\S+).*", "$1 $2"))
                    .containsExactly(
                            "CHOSENL6 LTO-3",
                            "CLN001CU LTO-CLEAN",
                            "CREATEL6 LTO-6",
                            "INSERTL5 LTO-5",
                            "SERVE1L6 LTO-6",
                            "SHELF1LY LTO-8-WORM",
                            "TL0003L4 LTO-4");
        }
    }

    @Test
    void labelsThatHostsCannotTellApartAreWarnedOfAndRefusedAsNames() throws Exception {
        try (Logged log = new Logged();
                Lab lab = new Lab(Lab.library(folder, Topology.PRIVATE_LOOP).labels(List.of("WEEKLY01", "WEEKLY02")))) {
            assertThat(log.toString()).contains("Hosts see 2 cartridges (WEEKLY01, WEEKLY02) all as WEEKLY");
            for (String line : List.of(
                    "library create WEEKLY03",
                    "library insert WEEKLY03",
                    "library insert --new WEEKLY04 --json",
                    "cartridge create WEEKLY05")) {
                Lab.Run run = lab.api(line);
                run.succeeded();
                assertThat(run.err()).as(line).contains("all as WEEKLY, since this l700 reports only 6 characters");
            }
            assertThat(Stream.of("library create DAILY001", "cartridge create YEARLY01"))
                    .map(line -> lab.api(line).err())
                    .containsOnly("");
            assertThat(lab.api("library status").succeeded()).containsOnlyOnce("all as WEEKLY");
            lab.host("move WEEKLY02 drive:0").failed(1, "only six characters", "in slot:1 or WEEKLYL4 in slot:2");
            lab.host("move WEEKLY drive:0").failed(1, "WEEKLY could be");
            lab.host("move WEEKLYL4 drive:0").failed(1, "WEEKLYL4 could be");
        }
    }

    @Test
    void aScannerThatReadsWholeLabelsNeedsNoWarning() throws Exception {
        try (Lab lab = new Lab(
                Lab.library(folder, Topology.PRIVATE_LOOP).model("3582").labels(List.of("WEEKLY01", "WEEKLY02")))) {
            assertThat(lab.api("library status").succeeded()).contains("all as WEEKLY");
            lab.api("library set scanner=extended").succeeded();
            assertThat(lab.api("library status").succeeded()).doesNotContain("all as");
            lab.host("move WEEKLY02 drive:0").succeeded();
        }
    }
}
