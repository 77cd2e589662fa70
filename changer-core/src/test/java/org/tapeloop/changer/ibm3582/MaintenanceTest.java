package org.tapeloop.changer.ibm3582;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.changer.ibm3582.Bench.GOOD;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.changer.robot.MoveOutcome;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.sam.Lun;

class MaintenanceTest {
    private static final String DIAGNOSTIC = "1D 10 00 000A 00";

    private final Bench bench = new Bench();
    private final TestLibrary library = bench.library;

    @ParameterizedTest
    @CsvSource({
        "81 00 0006 0000 00000001, GOOD",
        "82 00 0006 1000 000000FF, GOOD",
        "83 00 0006 0000 00000002, GOOD",
        "85 00 0006 0000 00000002, GOOD",
        "86 00 0006 0000 00000002, GOOD",
        "87 00 0006 0000 00000002, GOOD",
        "84 00 0006 0000 00000001, 5/26/00 80 00 00",
        "81 00 0005 0000 00000001, 5/26/00 80 00 02",
        "83 00 0006 1000 00000001, 5/26/00 80 00 04",
        "82 00 0006 0100 00000001, 5/26/02 80 00 04",
        "8C 00 0006 1000 03000010, 5/26/02 80 00 04",
        "81 00 0006 0000 00000002, 5/26/02 80 00 06",
        "87 00 0006 0000 00000100, 5/26/02 80 00 06",
        "87 00 0006 0000 00000000, 5/26/02 80 00 06"
    })
    void diagnosticsAreCheckedAndMoveNothing(String page, String outcome) {
        bench.answers(DIAGNOSTIC, page, outcome);
        assertThat(library.core.inventory().usage().moves()).isZero();
    }

    @Test
    void theListLengthIsTable99() {
        bench.answers("1D 14 00 0000 00", GOOD);
        bench.answers("1D 10 00 0000 00", GOOD);
        bench.answers("1D 14 00 000A 00", "5/1A/00 C0 00 03");
        bench.answers("1D 10 00 0008 00", "5/1A/00 C0 00 03");
        bench.answers("1D 12 00 0000 00", "5/24/00 C9 00 01");
    }

    @Test
    void buffersRefuseAsTables80And106Say() {
        bench.answers("3C 00 02 000000 000004 00", "5/26/01 CA 00 01");
        bench.answers("3B 03 02 000000 000000 00", "5/26/01 CA 00 01");
        for (String id : List.of("00", "06", "08", "09", "0A")) {
            bench.answers("3B 02" + id, "5/24/80 C0 00 02");
        }
        for (String id : List.of("03", "07", "0B")) {
            bench.answers("3C 02" + id, "5/24/00 C0 00 02");
            bench.answers("3B 02" + id, "5/24/00 C0 00 02");
            bench.expect("3C 03" + id + "000000 000004 00", "00*4");
        }
        bench.answers("3B 02 01", "5/24/00 C0 00 02");
        bench.answers("3B 05 07", "5/24/00 C0 00 02");
    }

    @Test
    void theEngineeringBufferGivesBackWhatWasWritten() {
        bench.expect("3C 03 02 000000 0000FF 00", "00 010000");
        bench.answers("3B E2 02 00FFFE 000002 00", "CAFE", GOOD);
        bench.expect("3C E2 02 00FFFD 0000FF 00", "00 CAFE");
        bench.answers("3C 02 02 010001 000001 00", "5/24/00 C0 00 03");
    }

    @Test
    void theEngineeringBufferTakesMode5AsTable106SaysAndNothingReboots() {
        bench.answers("3B 05 02 000000 000002 00", "BEEF", GOOD);
        library.scheduler.advance(Duration.ofMinutes(1));
        bench.expect("3C 02 02 000000 000002 00", "BEEF");
    }

    @Test
    void theDisplayAndTheLogsShowWhatHappened() {
        library.drives.get(1).failing = true;
        bench.move(0x1000, 0x0101, "4/53/00");
        String line = "'2007-03-09T14:05:59Z TL0001L4, storage element 0 to data transfer element 1: "
                + MoveOutcome.LOAD_FAILED.reason() + "' 0A";
        bench.expect(
                "3C 02 06 000000 001000 00",
                "'ULT3582-TL' 20*22 'ready' 20*27 'drive 1: empty' 20*18 'drive 2: TL0001L4' 20*15");
        bench.expect("3C 02 00 000000 001000 00", "'0000:00:00 SAC=0F ERR=5300 TYPE=04 LCD=00 TA=0F' 0A");
        String started = "'2007-03-09T14:05:59Z the library started' 0A ";
        bench.expect("3C 02 09 000000 001000 00", started + line);
        bench.expect("3C 02 0A 000000 001000 00", line);
        bench.expect("3C 02 08 000000 001000 00", started);

        library.scheduler.settle();
        library.restart();
        bench.expect("3C 02 08 000000 001000 00", started + line);
        bench.expect("3C 02 09 000000 001000 00", started);
        bench.expect("3C 02 0A 000000 001000 00", line);
        bench.expect("3C 02 00 000000 001000 00", "'0000:00:00 SAC=0F ERR=5300 TYPE=04 LCD=00 TA=0F' 0A");

        bench.set("failover", "on");
        library.changer.unit().restart();
        bench.attentions("6/29/00");
        bench.expect(
                "3C 02 08 000000 001000 00", started + "'2007-03-09T14:05:59Z the operator set failover to on' 0A");
        bench.expect("3C 02 09 000000 001000 00", started);
    }

    @Test
    void microcodeComesInOrderAndTheLibraryRebootsAfterTheStatus() {
        LocalInitiator other = library.login(2);
        bench.answers("3B 05 01 000004 000004 00", "5/24/00 C0 00 03");
        bench.answers("3B 05 01 000000 000004 00", "01020304", GOOD);
        bench.answers("3B 05 01 000004 000002 00", "0506", GOOD);
        bench.attentions("6/29/00", "6/3F/01");
        assertThat(other.takeAttentions()).containsExactly("6/29/00", "6/3F/01");
        bench.expect("3C 02 01 000000 001000 00", "010203040506");
        library.restart();
        bench.expect("3C 02 01 000003 000002 00", "0405");
    }

    @Test
    void aRefusedPieceLeavesTheImageIncompleteUntilItIsSentAgain() {
        LocalInitiator other = library.login(2);
        bench.answers("3B 05 01 000000 000004 00", "01020304", GOOD);
        bench.answers("3B 05 01 000008 000004 00", "5/24/00 C0 00 03");
        library.scheduler.advance(Duration.ofMinutes(1));
        assertThat(other.takeAttentions()).isEmpty();

        bench.answers("3B 05 01 000004 000004 00", "05060708", GOOD);
        bench.answers("3B 02 07 000000 000002 00", "5/24/00 C0 00 02"); // no piece of this image
        library.scheduler.advance(Duration.ofSeconds(5));
        assertThat(other.takeAttentions()).containsExactly("6/29/00", "6/3F/01");
    }

    @Test
    void driveFirmwareGoesToTheSelectedDrive() {
        LocalInitiator driveHost = library.login(library.drives.get(1).port, 2).at(Lun.ZERO);
        driveHost.takeAttentions();
        bench.answers(DIAGNOSTIC, "8C 00 0006 0101 03 000004", GOOD);
        bench.answers("3B 02 07 000000 000002 00", "0102", GOOD);
        bench.answers("3B 02 07 000003 000001 00", "5/24/00 C0 00 03");
        bench.answers("3B 02 07 000002 000003 00", "5/24/00 C0 00 06");
        bench.answers("3B 02 07 000002 000002 00", "0304", GOOD);
        bench.answers(DIAGNOSTIC, "8C 00 0006 0101 00 000004", "5/26/00 89 00 06");
        bench.answers(DIAGNOSTIC, "8C 00 0006 0101 02 000004", GOOD);
        assertThat(driveHost.takeAttentions()).containsExactly("6/3F/01");
        bench.answers("3B 02 07 000000 000002 00", "5/24/00 C0 00 02");
    }

    @ParameterizedTest
    @CsvSource({"00, 003E80", "01, FFFFFF", "06, 000080", "08, 003E80", "09, 003E80", "0A, 003E80"})
    void eachBufferHasADescriptorOfTable79(String id, String capacity) {
        bench.expect("3C 03" + id + "000000 000004 00", "00 " + capacity);
        bench.answers("3C 03" + id + "000001 000004 00", "5/24/00 C0 00 03");
    }
}
