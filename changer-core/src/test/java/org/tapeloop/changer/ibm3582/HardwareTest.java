package org.tapeloop.changer.ibm3582;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.changer.ibm3582.Bench.GOOD;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.changer.TestLibrary;

/** The codes of table 95, the flags of table 29 and the retry counts that need something to be broken. */
class HardwareTest {
    private final Bench bench = new Bench();
    private final TestLibrary library = bench.library;

    /** An address of 0 is the whole library. The drive at 0100h and the I/O slot each hold a cartridge. */
    @ParameterizedTest
    @CsvSource(textBlock = """
            not-ready,             0000, 00,                   02, 04 00, 3
            intervention-required, 0000, 00,                   02, 04 03, 2
            positioning-error,     0000, 2B 00 0000 1000,      04, 15 01, 2
            cartridge-lost,        0000, A5 00 0000 1000 1005, 04, 15 80, 2
            pick-failure,          1000, A5 00 0000 1000 1005, 04, 15 81, 13
            put-failure,           1005, A5 00 0000 1000 1005, 04, 15 83, 14
            found-full,            1005, A5 00 0000 1000 1005, 04, 3B 0D, 24
            found-empty,           1000, A5 00 0000 1000 1005, 04, 3B 0E, 24
            eeprom-erase-failure,  0000, 15 11,                04, 3F 80, 4
            eeprom-write-failure,  0000, 3B 05 01,             04, 3F 84, 4
            cartridge-in-gripper,  0000, 00,                   04, 40 01, 4
            component-failure,     0000, 00,                   04, 40 80, 4
            picker-error,          0000, 1D 14,                04, 40 91, 2
            z-axis-jam,            0000, A5 00 0000 1000 1005, 04, 40 A0, 2
            z-axis-lost,           0000, 07,                   04, 40 A1, 2
            x-axis-jam,            0000, E7,                   04, 40 B0, 2
            x-axis-lost,           0000, A5 00 0000 1000 1005, 04, 40 B1, 2
            picker-jam,            0000, A5 00 0000 1000 1005, 04, 40 C0, 2
            power-failure,         0000, 00,                   04, 40 E0, 28
            internal-failure,      0000, 00,                   04, 44 00, 3
            load-failure,          0101, A5 00 0000 1000 0101, 04, 53 00, 15
            io-lock-failure,       0010, A5 00 0000 0010 1005, 04, 53 82, 17
            io-unlock-failure,     0010, A5 00 0000 0010 1005, 04, 53 83, 17
            drive-not-ready,       0101, A5 00 0000 1000 0101, 04, 55 00, 1
            scanner-failure,       0000, 07,                   04, 83 03, 23
            firmware-error,        0000, 00,                   04, 84 00, 3
            stuck-cartridge,       0100, A5 00 0000 0100 1005, 05, 3B 87, 13
            lun-misconfigured,     0000, 00,                   05, 3E 00, 1
            logic-failure,         0000, A5 00 0000 1000 1005, 05, 44 00, 3
            unload-failure,        0100, A5 00 0000 0100 1005, 05, 53 01, 13
            io-misloaded,          0010, A5 00 0000 0010 1005, 05, 53 80, 17
            picker-unavailable,    0000, A5 00 0000 1000 1005, 05, 55 00, 2
            cell-questionable,     1000, A5 00 0000 1000 1005, 05, 83 03, 24
            drive-missing,         0101, A5 00 0000 1000 0101, 05, 83 04, 1
            """)
    void aConditionFailsItsCommandUntilItIsCleared(
            String name, String address, String cdb, String key, String code, int flag) {
        bench.move(0x1001, 0x0100, GOOD);
        bench.eject(0);
        bench.move(0x1002, 0x0010, GOOD);
        List<String> before = library.contents();
        bench.cause(name, Integer.parseInt(address, 16));

        assertThat(library.host.send(cdb).sense())
                .inHexadecimal()
                .isEqualTo(TestLibrary.bytes("70 00 %s 00*4 0A 00*4 %s %02X 00*3".formatted(key, code, flag)));
        assertThat(library.contents()).isEqualTo(before);
        assertThat(bench.alerts()).containsExactly(flag);
        bench.expect(
                "4D 00 72 0000 0000 00FF 00",
                "32 00 0036 0000 41 32 '0000:00:00 SAC=%02X ERR=%s TYPE=%s LCD=00 TA=%02X   '"
                        .formatted(flag, code.replace(" ", ""), key, flag));

        library.clear(name);
        library.host.takeAttentions();
        bench.answers(cdb, GOOD);
    }

    @ParameterizedTest
    @CsvSource({"error-reset, 6/29/80", "degraded-reset, 6/29/81"})
    void aResetOfTheLibrarysOwnEndsReservations(String name, String attention) {
        library.login(2).send("16");
        bench.cause(name, 0);
        bench.attentions(attention);
        assertThat(bench.alerts()).containsExactly(3);
        assertThat(library.core.conditions().present()).isEmpty();
    }

    @Test
    void onlyMicrocodeHasAChecksumAndOnlySavingNeedsTheEeprom() {
        bench.cause("bad-checksum", 0);
        bench.answers("3B 02 02 000000 000001 00", "01", GOOD);
        bench.answers("3B 05 01 000000 000001 00", "01", "5/26/80");
        bench.expect(
                "4D 00 72 0000 0000 00FF 00",
                "32 00 0036 0000 41 32 '0000:00:00 SAC=00 ERR=2680 TYPE=05 LCD=00 TA=00   '");
        bench.answers("3B 05 01 000000 000001 00", "01", GOOD);
        bench.cause("eeprom-erase-failure", 0);
        bench.select("00 02 00 09", GOOD);
    }

    @Test
    void retriesAreCountedInTables30And33AndTheMovesSucceed() {
        bench.cause("pick-retry", 0x1000);
        bench.cause("put-retry", 0x1000);
        bench.move(0x1000, 0x1005, GOOD);
        bench.move(0x1005, 0x1000, GOOD);
        bench.move(0x1000, 0x1005, GOOD);
        bench.cause("move-retry", 0);
        bench.move(0x1005, 0x1006, GOOD);
        bench.cause("maintenance-due", 0);
        assertThat(bench.alerts()).containsExactly(7, 8, 13, 14);
        library.restart();
        bench.expect("4D 00 70 0000 0001 0014 00", "30 00 0030 0001 40 04 00000002 0002 40 04 00000001");
        bench.expect("4D 00 70 0000 0005 000C 00", "30 00 0010 0005 40 04 00000001");
        bench.expect("4D 00 73 0000 1000 0014 00", "33 00 0170 1000 40 0C 00000001 0001 00000002 0002");
        bench.expect("4D 00 72 0000 0000 00FF 00", "32 00 0000");
    }

    @Test
    void aDriveThatDoesNotAnswerOrIsNotReadyIsInTables37To41And89() {
        bench.move(0x1000, 0x0100, GOOD);
        bench.cause("drive-not-ready", 0x0100);
        bench.cause("drive-missing", 0x0101);
        bench.expectElement(0x0100, "0100 05 00 4200 000000 80 1000 'TL0001' 20*26 00*8");
        bench.expect(
                "B8 04 0101 0001 01 000400 00 00",
                "0101 0001 00 000058 04 00 0050 00 000050 0101 04 00 8304 00*6 00*4 20*64");
        bench.expect("4D 00 7A 0000 0000 00FF 00", "3A 00 000E 0100 40 03 0301 09 0101 40 03 0301 08");
        bench.expect("4D 00 7D 0000 0101 00FF 00", "3D 00 00A7 0101 41 A3 0301 00*5 20*96 00*60");
    }

    @Test
    void takingInventoryPutsAQuestionableCellRight() {
        bench.cause("cell-questionable", 0x1005);
        bench.answers("E7 01 1000 0000 0005 00 00", GOOD);
        bench.expectElement(0x1005, "1005 0C 00 8303 00*6 20*32 00*8");
        bench.answers("07", GOOD);
        bench.expectElement(0x1005, "1005 08 00*9 20*32 00*8");
    }

    @Test
    void theSensorsShowAFullGripperAndALockedIoStation() {
        bench.cause("cartridge-in-gripper", 0);
        bench.cause("io-unlock-failure", 0x0010);
        bench.expect("4D 00 71 0000 0003 0009 00", "31 00 0028 0003 4101 01");
        bench.expect("4D 00 71 0000 0008 00FF 00", "31 00 000F 0008 4101 01 0009 4101 01 000A 4101 00");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "cartridge-in-gripper",
                "component-failure",
                "power-failure",
                "internal-failure",
                "firmware-error"
            })
    void aHardwareErrorLeavesTheInventoryReadable(String name) {
        bench.cause(name, 0);
        bench.expect("B8 01 0001 0001 00 000400 00 00", "0001 0001 00 000018 01 00 0010 00 000010 0001 00*14");
        bench.operate(operator -> operator.setOnline(false));
        bench.answers("B8 01 0001 0001 00 000400 00 00", "2/04/8D");
    }

    @ParameterizedTest
    @CsvSource({"not-ready, 2/04/00", "intervention-required, 2/04/03", "lun-misconfigured, 5/3E/00"})
    void anEarlierHardwareErrorHidesNoConditionThatStopsReadElementStatus(String name, String sense) {
        bench.cause("component-failure", 0);
        bench.cause(name, 0);
        bench.answers("B8 01 0001 0001 00 000400 00 00", sense);
        bench.answers(Bench.TEST_UNIT_READY, "4/40/80");
    }

    @Test
    void theLastMoveMayBeRepeatedFromADriveThatIsOutOfReach() {
        bench.move(0x1000, 0x0100, GOOD);
        bench.move(0x0100, 0x0100, GOOD);
        bench.eject(0);
        bench.cause("drive-missing", 0x0100);
        bench.move(0x0100, 0x0100, GOOD);
        bench.move(0x0100, 0x1000, "5/83/04");
    }

    @Test
    void aDriveThatDoesNotAnswerTakesNoFirmwareAndCanBeDeselected() {
        String diagnostic = "1D 10 00 000A 00";
        bench.answers(diagnostic, "8C 00 0006 0101 03 000002", GOOD);
        bench.cause("drive-missing", 0x0101);
        bench.answers("3B 02 07 000000 000002 00", "0102", "5/83/04");
        bench.answers(diagnostic, "8C 00 0006 0101 02 000002", GOOD);
        bench.answers(diagnostic, "8C 00 0006 0101 03 000002", "5/83/04");
    }

    @Test
    void theInventoryIsCheckedBeforeAMoveMeetsACondition() {
        bench.move(0x1000, 0x0100, GOOD);
        bench.cause("drive-missing", 0x0100);
        bench.cause("drive-missing", 0x0101);

        bench.move(0x0100, 0x1000, "5/3B/90");
        bench.move(0x1001, 0x0100, "5/3B/0D");
        bench.move(0x0101, 0x1000, "5/3B/0E");
    }

    @Test
    void hostsHearOfTheDoorThoughTheLibraryStaysNotReady() {
        String slot = "B8 02 1016 0001 00 000400 00 00";
        bench.cause("component-failure", 0);
        bench.answers(slot, GOOD);
        assertThat(library.insert("NEW001L4", 0x1016)).isEqualTo(Bench.DONE);
        bench.answers(slot, "6/28/00");
        bench.expect(slot, "1016 0001 00 000018 02 00 0010 00 000010 1016 09 00*13");
        bench.operate(operator -> operator.setOnline(false));
        library.open("door main");
        library.close("door main");
        bench.attentions("6/28/00");
    }

    @ParameterizedTest
    @CsvSource({"1D 10 00 000A 00, 8C 00 0006 0101 03 000002", "3B 02 07 000000 000002 00, 0102"})
    void aDriveThatDoesNotAnswerItsSelectionOrFirmwareIsAFailureLikeAnyOther(String cdb, String data) {
        bench.answers("1D 10 00 000A 00", "8C 00 0006 0101 03 000002", GOOD);
        bench.cause("drive-missing", 0x0101);
        assertThat(library.host.send(cdb, data).sense())
                .inHexadecimal()
                .isEqualTo(TestLibrary.bytes("70 00 05 00*4 0A 00*4 83 04 01 00*3"));
        assertThat(bench.alerts()).containsExactly(1);
        bench.expect(
                "4D 00 72 0000 FFCF 00FF 00",
                "32 00 0036 0000 41 32 '0000:00:00 SAC=01 ERR=8304 TYPE=05 LCD=00 TA=01   '");
        bench.answers("1D 10 00 000A 00", "8C 00 0006 0100 03 000002", GOOD);
    }

    @Test
    void aConditionWithoutASenseCodeIsNoErrorEvent() {
        bench.cause("maintenance-due", 0);
        bench.cause("move-retry", 0);
        bench.move(0x1000, 0x1005, GOOD);
        bench.expect("3C 02 0A 000000 001000 00", "");
    }
}
