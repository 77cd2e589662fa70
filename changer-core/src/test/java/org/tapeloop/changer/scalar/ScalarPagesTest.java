package org.tapeloop.changer.scalar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.unit.SavedState;
import org.tapeloop.scsi.unit.TargetPort;

/** Mode and log pages. */
class ScalarPagesTest extends ScalarFixture {
    private static final String ADDRESSES = "12 0350 0001 0000 0314 0314 000C 0320 0002 0000";
    private static final String MOVED = "1D 12 0001 0001 1000 0314 0010 000C 0100 0002 0000";
    private static final String TITLE = "'  ADIC SCALAR 1000  '";

    @Test
    void allPagesAre224Bytes() {
        returns(
                "1A 08 3F 00 FF 00",
                "DF 00*3 9D " + ADDRESSES + " 1E 02 0000 1F 12 0E 00 00 0E 0E 0E 00*12"
                        + " A2 52 0000 " + TITLE + " '03/09/07    14:05:59' 'READY' 20*35 80 02 20 01 AA 02 0000"
                        + " 2B 52 0000 'I' 53*39 53*20 'S1D1D' 53*15");
        returns(
                "1A 08 7F 00 FF 00",
                "DF 00*3 9D 12 FFFF 0000 FFFF 0000 FFFF 0000 FFFF 0000 0000 1E 02 0000 1F 12 00*18"
                        + " A2 52 4F 00 FF*80 80 02 20 FF AA 02 0F 00 2B 52 00*82");
        assertThat(library.read("1A 08 FF 00 FF 00")).hasSize(224).isEqualTo(library.read("1A 08 BF 00 FF 00"));
        returns("1A 08 DE 00 FF 00", "07 00*3 1E 02 0000");
        returns("1A 08 3F 00 00 00", "");
    }

    @Test
    void theGeometryOfFigure8_10() {
        use(4, "expansion-modules=1", "drive-bays=3");
        returns(
                "1A 08 2B 00 FF 00",
                "57 00*3 2B 52 0000 'ISSSSSSSSS' 20*10 'SSSSSSSSSS' 20*10 'S1D--SSSSS' 20*10 'S1D1DS1D--' 20*10");
    }

    @ParameterizedTest
    @CsvSource({
        "dlt, 0, 7, 0350 0001 0000 0076 0314 000C 0320 0007",
        "dlt, 3, 48, 0350 0001 0000 01FC 0314 000C 0320 0030",
        "ait, 0, 1, 04E0 0001 0000 00ED 049E 0012 04B0 0001",
        "ait, 3, 12, 04E0 0001 0000 049E 049E 0012 04B0 000C"
    })
    void framesAndBaysGiveTheManualsCounts(String addressing, int modules, int drives, String ranges) {
        use(drives, "addressing=" + addressing, "expansion-modules=" + modules);
        returns("1A 08 1D 00 FF 00", "17 00*3 9D 12 " + ranges + " 0000");
    }

    @Test
    void whatDoesNotFitIsRefused() {
        assertThatThrownBy(() -> use(13, "expansion-modules=0"))
                .hasMessage("this Scalar 1000 has 1 to 12 drives, not 13");
        assertThatThrownBy(() -> use(2, "addressing=ait", "drive-bays=5"))
                .hasMessage("drive-bays is at most 4 with expansion-modules=3 and addressing=ait");
    }

    @Test
    void addressesLastOnlyIfSaved() {
        LocalInitiator other = library.login(2);
        selects(MOVED, GOOD);
        assertThat(other.takeAttentions()).containsExactly("6/2A/01");
        moves(0x1000, 0x0010, GOOD);
        library.reset(Reset.TARGET);
        library.host.takeAttentions();
        returns("1A 08 1D 00 FF 00", "17 00*3 9D " + ADDRESSES);
        ends("15 11 00 00 1C 00", "00*4 " + MOVED + " 00 02 00 FF", GOOD);
        library.restart();
        returns("1A 08 1D 00 FF 00", "17 00*3 9D" + MOVED.substring(2));
        returns("1A 08 00 00 FF 00", "07 00*3 80 02 00 FF");
    }

    @ParameterizedTest
    @CsvSource({
        "2A 02 01, 5/1A/00 C0 00 04",
        "1E 02 00 00, 5/26/00 8D 00 04",
        "2A 02 01 00 2B 02 00 00, 5/26/00 8D 00 08",
        "AA 02 01 00, 5/26/00 8F 00 04",
        "1C 00, 5/26/00 8D 00 04",
        "2A 02 01 00 9D, 5/26/00 8F 00 08",
        "2A 00, 5/26/00 80 00 05",
        "2A 02 80 00 2A 02 01 00, 5/26/00 80 00 06",
        "2A, 5/1A/00 C0 00 04",
        "22 52, 5/1A/00 C0 00 04",
        "1D 12 0350 0001 0000 0314 0314 000B 0320 0002 0000, 5/26/02 80 00 10",
        "1D 12 0350 0001 0000 0314 0314 000C 0320 0003 0000, 5/26/02 80 00 14",
        "6A 02 01 00, 5/26/00 8F 00 04",
        "2A 03 01 00 00, 5/26/00 80 00 05",
        "2A 02 81 00, 5/26/00 80 00 06",
        "2A 02 80 00, 5/26/00 80 00 06",
        "22 52 10 00*81, 5/26/00 80 00 06",
        "1D 12 0350 0001 0000 0314 0314 000C 0320 0002 0001, 5/26/00 80 00 17",
        "1D 12 0350 0002 0000 0314 0314 000C 0320 0002 0000, 5/26/02 80 00 08",
        "1D 12 0350 0001 0000 0313 0314 000C 0320 0002 0000, 5/26/02 80 00 0C",
        "1D 12 0350 0001 0000 0314 0313 000C 0320 0002 0000, 5/26/02 80 00 0E",
        "1D 12 0350 0001 0000 0314 0314 000C FFFE 0002 0000, 5/26/02 80 00 12"
    })
    void aBadListChangesNothing(String pages, String sense) {
        byte[] before = library.read("1A 08 3F 00 FF 00");
        selects(pages, sense);
        assertThat(library.read("1A 08 3F 00 FF 00")).isEqualTo(before);
    }

    @Test
    void theHeaderIsReserved() {
        ends("15 10 00 00 04 00", "00 00 10 00", "5/26/00 80 00 02");
        ends("15 10 00 00 00 00", GOOD);
    }

    @Test
    void lcdSecurityChangesOnlyWhenValidAndLocksThePanel() {
        selects("22 52 40 00*81", GOOD);
        returns("1A 08 22 00 07 00", "57 00*3 A2 52 00");
        selects("22 52 C0 00*81", GOOD);
        ends("15 11 00 00 58 00", "00*4 22 52 05 00 'x' 00*19 'two' 00*37 'four' 00*16", GOOD);
        library.restart();
        returns("1A 08 22 00 FF 00", "57 00*3 A2 52 45 00 " + TITLE + " 'two' 00*17 'READY' 20*15 'four' 00*16");
        assertThat(library.operate(operator -> operator.setOnline(false))).contains("LCD security");
        selects("22 52 80 00*81", GOOD);
        assertThat(library.operate(operator -> operator.setOnline(false))).isEqualTo("DONE");
    }

    /** Page 7-10: without Security Valid, "do not change the LCD security". */
    @Test
    void aLaterLcdPageInOneListKeepsTheSecurityOfAnEarlierOne() {
        selects("22 52 C0 00*81 22 52 08 00*81", GOOD);
        returns("1A 08 22 00 07 00", "57 00*3 A2 52 48");
        selects("22 52 80 00*81 22 52 48 00*81", GOOD);
        returns("1A 08 22 00 07 00", "57 00*3 A2 52 08");
    }

    @Test
    void theFixedLogPages() {
        returns(log(0x00, 0), "00 00 0008 00 30 31 32 33 34 35 3E");
        returns(
                log(0x3E, 0),
                "3E 00 0023 0001 41 02 '1E' 0002 41 01 'M' 0003 41 01 'J' 0103 41 03 'CED' 0104 41 03 'CED' 0201 41 01 'A'");
        returns(log(0x3E, 0x0104), "3E 00 000C 0104 41 03 'CED' 0201 41 01 'A'");
        returns(log(0x34, 801), "34 00 000C 0321 40 02 0000 0350 40 02 0000");
        returns(log(0x35, 800), "35 00 001E 0320 40 06 0001 0001 0002 0321 40 06 0001 0001 0004 0350 40 06 00*6");
        // Cell 0 is just below the station.
        returns("4D 00 75 0000 0000 000E 00", "35 00 1F5E 0000 40 06 001E 0001 0001");
    }

    @Test
    void statisticsCountWhatHappenedAndOutlastARestart() {
        moves(0, 801, GOOD);
        library.insert("NEW001D", 788);
        library.restart();
        // Four labels at the first start, one in the station, and five at the second start.
        returns(
                log(0x30, 0),
                "30 00 0040 0000 4004 00000001 0001 4004 00*4 0002 4004 00*4 0003 4004 0000000A"
                        + " 0004 4004 00*4 0005 4004 00*4 0006 4004 00000001 0007 4004 00*4");
        returns(log(0x33, 801), "33 00 0018 0321 40 08 00000001 0000 0000 0350 40 08 00*8");
    }

    @Test
    void theSensorsFollowTheLibrary() {
        sensors("00100100100");
        moves(0, 9, GOOD);
        ends(PREVENT, GOOD);
        sensors("00100000010");
        ends("1D 10 00 0006 00", "85 00 0002 00 01", GOOD);
        sensors("00100000110");
        ends("01 00 00 00 00 00", GOOD);
        ends(ALLOW, GOOD);
        sensors("00100100100");
        ends("2B 00 0350 0005 0000 00 00", GOOD);
        sensors("00100000000");
        ends("2B 00 0000 0350 0000 00 00", GOOD);
        library.open("door main");
        library.open("cap a");
        sensors("10100100101");
    }

    @Test
    void theHistoryKeepsTheLatest128Events() {
        IntStream.range(0, 130).forEach(i -> ends(TEST_UNIT_READY, GOOD));
        moves(5, 6, "5/3B/0E");
        returns(
                log(0x32, 0xFFFF),
                "32 00 00A8 FFFF 41 50 '%-62s 14:05:59 03/09/07' 0000 41 50 '%-62s 14:05:59 03/09/07'"
                        .formatted("Move 5 to 6: SOURCE_EMPTY", "MOVE MEDIUM: 5/3B/0E"));
        for (int pointer : List.of(0, 0xFED5)) {
            assertThat(library.read(log(0x32, pointer)))
                    .startsWith(TestLibrary.bytes("32 00 2A00 FF81 41 50 'TEST UNIT READY: GOOD'"));
        }
    }

    @Test
    void aTickOfTheDisplaysClockChangesNoModeParameter() {
        AtomicLong seconds = new AtomicLong();
        TargetPort port =
                portWith(SavedState.inMemory(Runnable::run), () -> Instant.ofEpochSecond(seconds.incrementAndGet()));
        LocalInitiator host = login(port, 1);
        LocalInitiator other = login(port, 2);
        assertThat(host.send("15 10 00 00 08 00", "00000000 00 02 20 01").outcome())
                .isEqualTo(GOOD);
        assertThat(other.takeAttentions()).isEmpty();
    }

    private void sensors(String values) {
        returns(
                log(0x31, 0),
                "31 00 0037"
                        + IntStream.range(0, values.length())
                                .mapToObj(code -> " %04X 40 01 0%c".formatted(code, values.charAt(code)))
                                .collect(Collectors.joining()));
    }

    private static String log(int page, int pointer) {
        return "4D 00 %02X 0000 %04X FFFF 00".formatted(0x40 | page, pointer);
    }

    /** Page 7-4: SP saves all savable pages, sent or not. */
    @Test
    void anEmptyListSavesTheCurrentValues() {
        selects("00 02 00 07", GOOD);
        ends("15 11 00 00 00 00", GOOD);
        returns("1A 08 C0 00 FF 00", "07 00*3 80 02 00 07");
    }
}
