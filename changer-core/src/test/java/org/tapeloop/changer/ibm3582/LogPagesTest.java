package org.tapeloop.changer.ibm3582;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.changer.ibm3582.Bench.GOOD;

import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.scsi.automation.DriveFigures;
import org.tapeloop.scsi.automation.DriveFigures.Figure;

class LogPagesTest {
    private static final String LOG_SELECT = "4C 00 40 00000000 0009 00";

    private final Bench bench = new Bench();
    private final TestLibrary library = bench.library;

    private static String cdb(int page, int pointer) {
        return "4D 00 %02X 0000 %04X FFFF 00".formatted(0x40 | page, pointer);
    }

    @Test
    void theListIsTable28AndOnlyCumulativeValuesExist() {
        bench.expect(cdb(0, 0), "00 00 000D 00 2E 30 31 32 33 34 38 3A 3B 3C 3D 3E");
        bench.answers(cdb(0x07, 0), "5/24/00 CD 00 02");
        bench.answers("4D 00 30 0000 0000 FFFF 00", "5/24/00 CF 00 02");
        bench.answers("4D 00 AE 0000 0000 FFFF 00", "5/24/00 CF 00 02");
        bench.answers("4D 01 40 0000 0000 FFFF 00", "5/24/00 C8 00 01");
        bench.answers("4D 02 40 0000 0000 FFFF 00", "5/24/00 C9 00 01");
    }

    @Test
    void tapeAlertTellsWhatHappenedOnce() {
        bench.expect(cdb(0x2E, 63), "2E 00 000A 003F 40 01 00 0040 40 01 00");
        bench.insert("BAD", 0x1016);
        bench.operate(operator -> operator.setOnline(false));
        bench.select("22 02 40 00", GOOD);
        assertThat(bench.alerts()).containsExactly(16, 19, 20, 21, 32);
        assertThat(bench.alerts()).isEmpty();
    }

    @Test
    void statisticsCountAndLast() {
        bench.move(0x1000, 0x1016, GOOD);
        bench.insert("NEW001L4", 0x0010);
        library.restart();
        // Four labels at each of the bench's two starts, one in the I/O slot, and five at this start.
        bench.expect(cdb(0x30, 0), """
                30 00 0038  0000 40 04 00000001  0001 40 04 00*4  0002 40 04 00*4  0003 40 04 0000000E
                0004 40 04 00*4  0005 40 04 00*4  0006 40 04 00000001""");
        bench.expect(cdb(0x33, 0x1016), "33 00 0010 1016 40 0C 00000001 0000 00000000 0000");
        bench.expect("4D 00 73 0000 1000 0014 00", "33 00 0170 1000 40 0C 00000000 0000 00000001 0000");
        bench.expect(cdb(0x34, 0x1016), "34 00 0006 1016 40 02 0000");
        bench.expect("4D 00 74 0000 0000 000A 00", "34 00 00A2 0001 40 02 0000");
        bench.answers(cdb(0x33, 2), "5/21/01 C0 00 05");
        bench.answers(cdb(0x33, 0x1017), "5/21/01 C0 00 05");
        bench.answers(cdb(0x30, 7), "5/24/00 C0 00 05");
        bench.answers(cdb(0x34, 2), "5/21/01 C0 00 05");
    }

    @Test
    void sensorsAreTable31() {
        library.open("door main");
        library.open("cap magazine2");
        library.open("cap io");
        bench.attentions("6/28/00", "6/28/01");
        bench.expect(cdb(0x31, 0), """
                31 00 0037  0000 4101 01  0001 4101 00  0002 4101 01  0003 4101 00  0004 4101 00  0005 4101 01
                0006 4101 00  0007 4101 00  0008 4101 00  0009 4101 00  000A 4101 01""");
    }

    @Test
    void theFailureHistoryHasASignedPointer() {
        bench.expect(cdb(0x32, 0xFFCF), "32 00 0000");
        library.drives.get(0).failing = true;
        bench.move(0x1000, 0x0100, "4/53/00");
        library.scheduler.advance(Duration.ofSeconds(3723));
        library.store.failing = true;
        bench.move(0x1001, 0x1005, "4/44/00");
        String newest = " 0000 41 32 '0000:00:00 SAC=04 ERR=4400 TYPE=04 LCD=00 TA=04   '";
        bench.expect(cdb(0x32, 0), "32 00 0036" + newest);
        bench.expect(
                cdb(0x32, 0xFFCF),
                "32 00 006C FFFF 41 32 '0001:02:03 SAC=0F ERR=5300 TYPE=04 LCD=00 TA=0F   '" + newest);
        bench.answers(cdb(0x32, 0xFFCE), "5/24/00 C0 00 05");
        bench.answers(cdb(0x32, 1), "5/24/00 C0 00 05");
        assertThat(bench.alerts()).containsExactly(4, 15);
        IntStream.range(0, 50).forEach(time -> bench.move(0x1001, 0x1005, "4/44/00"));
        assertThat(library.read(cdb(0x32, 0xFFCF))).hasSize(4 + 50 * 54);
    }

    @Test
    void logSelectPressesAButton() {
        bench.answers(LOG_SELECT, "38 00 0005 0005 41 01 01", GOOD);
        bench.expect(cdb(0x38, 0), "38 00 0019 0001 4101 00 0002 4101 00 0003 4101 00 0004 4101 00 0005 4101 01");
        bench.answers(LOG_SELECT, "38 00 0005 0005 41 01 00", GOOD);
        bench.expect(cdb(0x38, 5), "38 00 0005 0005 4101 00");
        bench.answers(LOG_SELECT, "38 00 0005 0006 41 01 01", "5/26/02 80 00 04");
        bench.answers(LOG_SELECT, "30 00 0005 0001 41 01 01", "5/26/00 8D 00 00");
        bench.answers(LOG_SELECT, "38 00 0005 0001 45 01 01", "5/26/00 8B 00 06");
        bench.answers(LOG_SELECT, "38 00 0005 0001 41 02 01", "5/26/00 80 00 07");
        bench.answers(LOG_SELECT, "38 00 0005 0001 40 01 01", "5/26/00 88 00 06");
        bench.answers("4C 00 40 00000000 0008 00", "5/1A/00 C0 00 07");
        bench.answers("4C 00 00 00000000 0000 00", "5/24/00 CF 00 02");
        bench.answers("4C 02 40 00000000 0000 00", "5/24/00 C9 00 01");
        bench.answers("4C 00 40 00000000 0000 00", GOOD);
    }

    @Test
    void driveStatusAndSupportAreTables37To42() {
        bench.expect(cdb(0x3A, 0), "3A 00 000E 0100 40 03 0301 0B 0101 40 03 0301 0B");
        bench.insert("CLN001CU", 0x1016);
        bench.move(0x1000, 0x0101, GOOD);
        bench.select("2C 04 02 00 00 00", GOOD);
        library.drives.get(1).dirty = true;
        bench.expect(cdb(0x3A, 0x0101), "3A 00 0007 0101 40 03 0301 7F");
        bench.expect(
                cdb(0x3C, 0),
                "3C 00 0023 0105 410101 0106 410101 0201 410101 0301 410101 0302 410101 0303 410101 FFFF 410101");
        bench.expect(
                cdb(0x3E, 0x0105),
                "3E 00 0021 0105 4103 'CDE' 0106 4102 'DS' 0201 4101 'A' 0301 4101 '1' 0302 4101 '1' 0303 4101 '1'");
        bench.expect(cdb(0x3E, 0x0303), "3E 00 0005 0303 4101 '1'");
    }

    @Test
    void theDrivesOwnFactsFillTables38And41() {
        bench.move(0x1000, 0x0101, GOOD);
        bench.expect(cdb(0x3B, 0x0101), "3B 00 0011 0101 40 0D 0301 00*11");
        Map<Figure, Long> figures = Map.of(
                Figure.TAPE_ALERTS,
                524292L,
                Figure.CLEANINGS,
                2L,
                Figure.WRITE_RATIO,
                250L,
                Figure.WRITE_ERRORS,
                3L,
                Figure.PARTITION_0_CAPACITY_BYTES,
                4096L);
        library.drives
                .get(1)
                .unit()
                .automation()
                .offer(DriveFigures.class, figure -> Optional.ofNullable(figures.get(figure)));
        bench.expect(cdb(0x3B, 0x0101), "3B 00 0011 0101 40 0D 0301 03 00 04 00 08 00*5 00");
        bench.expect(cdb(0x3D, 0x0101), """
                3D 00 00A7 0101 41 A3 0301 6A 17 0E 00 00
                'IBM     ' 20*8 'ULT3580-TD4     ' 20*16 '1310000001      ' 'B710' 20*12 20*16
                00000001 00000002 00*8 000000FA 00*20 00000003 00000004 00*12""");
    }

    @Test
    void theDriveMotionCountIsHoursThatOutlastARestart() {
        library.scheduler.advance(Duration.ofMinutes(150));
        library.restart();
        library.scheduler.advance(Duration.ofHours(1));
        assertThat(Arrays.copyOfRange(library.read(cdb(0x3D, 0)), 4 + 115, 4 + 119))
                .containsExactly(0, 0, 0, 3);
    }

    @Test
    void theButtonsNavigateTheDisplay() {
        String display = "3C 02 06 000000 001000 00";
        IntConsumer press = button -> bench.answers(LOG_SELECT, "38 00 0005 %04X 41 01 01".formatted(button), GOOD);
        IntStream.of(4, 1, 2, 2, 2, 1).forEach(press);
        bench.expect(
                display,
                "'slot 2: TL0002L4' 20*16 'slot 3: TL0003L4' 20*16 'slot 4: DL0004D' 20*17 'slot 5: empty' 20*19");
        IntStream.of(5, 3, 2).forEach(press);
        bench.answers(LOG_SELECT, "38 00 0005 0003 41 01 00", GOOD);
        bench.expect(display, "'failures' 20*120");
        press.accept(5);
        bench.cause("power-failure", 0);
        bench.expect(display, "'ULT3582-TL' 20*22 'error 4/40/E0' 20*19 'drive 1: empty' 20*18 'drive 2: empty' 20*18");
    }

    @Test
    void theKeyLocksTheDoorAndTheMagazinesButNotTheIoSlot() {
        bench.set("door-lock", "on");
        bench.expect("4D 00 71 0000 0001 0009 00", "31 00 0032 0001 4101 01");
        assertThat(library.open("door main")).isEqualTo("door main is locked: door-lock is on");
        assertThat(library.open("cap magazine2")).contains("door-lock");
        bench.insert("NEW001L4", 0x0010);
    }

    @Test
    void cleaningIsNotPossibleWhileTheCleanersMagazineIsOut() {
        bench.insert("CLN001CU", 0x1007);
        library.open("cap magazine2");
        bench.attentions("6/28/00");
        bench.expect(cdb(0x3A, 0x0101), "3A 00 0007 0101 40 03 0301 0B");
        library.close("cap magazine2");
        bench.attentions("6/28/00");
        bench.expect(cdb(0x3A, 0x0101), "3A 00 0007 0101 40 03 0301 4B");
    }
}
