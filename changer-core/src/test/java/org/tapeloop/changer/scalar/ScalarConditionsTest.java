package org.tapeloop.changer.scalar;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.changer.element.LabelState;
import org.tapeloop.scsi.sam.Reset;

/** Labels that do not read, and the hardware's sense codes (tables 13-3, 16-2, 20-3 and 23-3). */
class ScalarConditionsTest extends ScalarFixture {
    private static final String MOVE = "A5 00 0000 0000 0009 0000 00 00";
    private static final String TEST = "1D 10 00 0006 00";
    private static final String SELF_TEST = "1D 14 00 0000 00";
    private static final String INITIALIZE = "07 00 00 00 00 00";

    @ParameterizedTest
    @CsvSource({
        "not-ready, 00,, 2/04/00",
        "needs-intervention, 00,, 2/04/03",
        "needs-teaching, 00,, 2/04/90",
        "component-failure, 00,, 4/40/80",
        "accessor-power, 07,, 4/40/E0",
        "internal-failure, 2B,, 4/44/00",
        "firmware-error, " + MOVE + ",, 4/84/00",
        "positioning-error, 2B,, 4/15/01",
        "accessor-jam, " + MOVE + ",, 4/40/C0",
        "gripper-jam, " + MOVE + ",, 4/40/91",
        "gripper-jam, " + SELF_TEST + ",, 4/40/91",
        "gripper-jam, " + TEST + ", 82 00 0002 00 01, 4/40/91",
        "vertical-jam, " + MOVE + ",, 4/40/A0",
        "vertical-home, 01,, 4/40/A1",
        "vertical-home, " + TEST + ", 85 00 0002 00 01, 4/40/A1",
        "horizontal-jam, " + TEST + ", 86 00 0002 00 01, 4/40/B0",
        "horizontal-home, 2B 00 0000 0350,, 4/40/B1",
        "lock-failure, " + PREVENT + ",, 4/53/82",
        "unlock-failure, " + ALLOW + ",, 4/53/83",
        "unlock-failure, " + TEST + ", 88 00 0002 00 01, 4/53/83",
        "scanner-failure, " + TEST + ", 8A 00 0002 00 01, 4/83/01",
        "flash-erase, 3B 05 01 000000 000001 00, 00, 4/3F/80",
        "flash-program, 3B 05 01 000000 000001 00, 00, 4/3F/84",
        "bad-checksum, 3B 05 01 000000 000001 00, 00, 5/26/80"
    })
    void aConditionOfTheLibraryLastsUntilItIsCleared(String condition, String cdb, String list, String sense) {
        String data = list == null ? "" : list;
        library.cause(condition);
        ends(cdb, data, sense);
        ends(cdb, data, sense);
        library.clear(condition);
        library.host.takeAttentions();
        ends(cdb, data, GOOD);
    }

    @ParameterizedTest
    @CsvSource({
        "uncalibrated, 9, 1, 9, 4/15/01",
        "pick-failure, 1, 1, 9, 4/15/81",
        "put-failure, 9, 1, 9, 4/15/83",
        "found-empty, 1, 1, 9, 4/3B/0E",
        "found-full, 9, 1, 9, 4/3B/0D",
        "misloaded, 788, 788, 9, 5/53/80",
        "drive-failure, 801, 1, 801, 4/53/00",
        "unload-failure, 800, 800, 9, 5/53/01",
        "stuck-cartridge, 800, 800, 9, 5/3B/87"
    })
    void aConditionOfAnElementLeavesTheCartridgeWhereItWas(String condition, int at, int from, int to, String sense) {
        moves(0, 800, GOOD);
        moves(2, 788, GOOD);
        library.drives.get(0).eject();
        List<String> before = library.contents();
        library.cause(condition, at);
        moves(from, to, sense);
        assertThat(library.contents()).isEqualTo(before);
        library.clear(condition);
        moves(from, to, GOOD);
    }

    @Test
    void aHardwareErrorHasNoPointerAndLeavesTheInventoryReadable() {
        library.cause("firmware-error");
        ends(TEST_UNIT_READY, "4/84/00");
        returns("03 00 00 00 FF 00", "70 00 04 00*4 0A 00*4 84 00 00 00 0000");
        assertThat(state(0)).isEqualTo("09 00 00 00");
    }

    @Test
    void aBrokenPartSparesTheCommandsThatDoNotUseIt() {
        library.cause("vertical-home");
        library.cause("flash-erase");
        ends(MOVE, GOOD);
        ends(TEST, "86 00 0002 00 01", GOOD);
        ends("3B 02 02 000000 000001 00", "00", GOOD);
    }

    @ParameterizedTest
    @CsvSource({"vertical-home, 01, 00", "horizontal-jam, 00, 01", "accessor-jam, 00, 00", "gripper-jam, 01, 01"})
    void aResetHomesOnlyTheAxesThatWork(String condition, String horizontal, String vertical) {
        ends(MOVE, GOOD);
        library.cause(condition);
        library.reset(Reset.TARGET);
        library.host.takeAttentions();
        returns(
                "4D 00 71 0000 0005 0018 00",
                "31 00 001E 0005 40 01 %s 0006 40 01 00 0007 40 01 00 0008 40 01 %s".formatted(horizontal, vertical));
    }

    @Test
    void aTestThatFailsHasCompletedNoCycle() {
        library.cause("gripper-jam");
        ends(TEST, "83 00 0002 00 05", "4/40/91");
        returns("1C 00 00 00FF 00", "83 00 0002 05 00");
    }

    @ParameterizedTest
    @CsvSource({"error-reset, 6/29/80", "degraded-reset, 6/29/81"})
    void aResetOfItsOwnEndsReservations(String condition, String attention) {
        library.login(2).send("16 00 00 0000 00");
        library.cause(condition);
        assertThat(library.host.takeAttentions()).containsExactly(attention);
        ends(MOVE, GOOD);
    }

    @ParameterizedTest
    @CsvSource({"held-cartridge, 4/15/83", "dropped-cartridge, 4/15/80"})
    void aCartridgeLeftInTheGripperNeedsTheOperator(String condition, String sense) {
        library.cause(condition);
        ends(MOVE, sense);
        ends(TEST_UNIT_READY, "2/04/03");
        moves(1, 9, "2/04/03");
        moves(1, 900, "5/21/01 C0 00 06");
        ends(SELF_TEST, "5/80/01");
        ends(TEST, "83 00 0002 00 01", "5/80/01");
        returns("4D 00 71 0000 0002 000E 00", "31 00 002D 0002 40 01 00 0003 40 01 01");
        returns("B8 11 0000 0001 00 001000 00 00", "0350 0001 00 00003C 01 80 0034 00 000034 0350 00*50");
        library.restart();
        ends(TEST_UNIT_READY, "4/40/01");
        moves(1, 9, "4/40/01");
        assertThat(library.operate(operator -> operator.remove("TL0001L4"))).isEqualTo("DONE");
        ends(TEST_UNIT_READY, "6/28/00");
        moves(1, 9, GOOD);
    }

    @Test
    void teachingFromAHostOrThePanelCuresWhatNeedsIt() {
        library.cause("needs-teaching");
        assertThat(library.read("1A 08 22 00 FF 00"))
                .endsWith(TestLibrary.bytes("'NOT READY' 20*11 'NEEDS-TEACHING' 20*6"));
        ends(TEST, "89 00 0002 00 01", GOOD);
        ends(TEST_UNIT_READY, "6/28/00");
        library.cause("uncalibrated", 0);
        assertThat(state(0)).isEqualTo("0D 00 83 0A");
        library.cause("vertical-jam");
        assertThat(library.operate(operator -> operator.press("teach"))).isEqualTo("teaching failed with 4/40/A0");
        library.clear("vertical-jam");
        assertThat(library.operate(operator -> operator.press("teach"))).isEqualTo("DONE");
        assertThat(state(0)).isEqualTo("09 00 00 00");
    }

    @ParameterizedTest
    @CsvSource({
        "needs-teaching, needs-intervention, 2/04/03",
        "needs-intervention, needs-teaching, 2/04/03",
        "needs-teaching, not-ready, 2/04/00",
        "needs-teaching, firmware-error, 4/84/00"
    })
    void aNeedForTeachingHidesNoOtherConditionFromATest(String first, String second, String sense) {
        library.cause(first);
        library.cause(second);
        ends(SELF_TEST, sense);
        ends(TEST, "89 00 0002 00 01", sense);
        library.open("door main");
        ends(SELF_TEST, "2/04/83");
    }

    @Test
    void aMoveInitializesADriveThatReportsAnError() {
        library.cause("drive-status", 800);
        assertThat(state(800)).isEqualTo("0C 00 42 00");
        moves(0, 800, GOOD);
        assertThat(state(800)).isEqualTo("01 00 00 00");
    }

    @Test
    void aDriveThatHasRejectedItsCartridgeHasAStatusError() {
        library.drives.get(0).damaged = "TL0001L4";
        moves(0, 800, GOOD);
        assertThat(state(800)).isEqualTo("0D 00 42 00");
        moves(800, 0, GOOD);
        assertThat(state(800)).isEqualTo("08 00 00 00");
    }

    @Test
    void retriesAreCountedForTheLibraryAndForEachElement() {
        library.cause("pick-retry", 800);
        library.cause("put-retry", 801);
        moves(0, 800, GOOD);
        moves(1, 801, GOOD);
        assertThat(library.read("4D 00 72 0000 FFFE FFFF 00"))
                .startsWith(TestLibrary.bytes("32 00 00FC FFFE 41 50 'Hardware: put-retry'"));
        library.drives.get(0).eject();
        library.cause("found-full", 9);
        moves(800, 9, "4/3B/0D");
        moves(800, 9, GOOD);
        library.restart();
        returns("4D 00 70 0000 0000 001C 00", "30 00 0040 0000 4004 00000003 0001 4004 00000001 0002 4004 00000001");
        // Table 9-3: the cartridge that came back counts as a put into its source.
        returns("4D 00 73 0000 0320 001C 00", "33 00 0024 0320 40 08 00000002 0000 0001 0321 40 08 00000001 0001 0000");
    }

    @ParameterizedTest
    @EnumSource(names = {"UNREADABLE", "MISSING"})
    void aLabelErrorAndItsRetriesFollowTheCartridge(LabelState label) {
        library.relabel("DL0004D", label);
        library.host.takeAttentions();
        selects("2A 02 0B 00", GOOD);
        moves(3, 9, GOOD);
        returns(
                "B8 12 0009 0001 00 001000 00 00",
                "0009 0001 00 000040 02 80 0038 00 000038 0009 0D 00 83 00 00*3 80 0003 20*32 00*8 FF FF 80 00");
        ends("B6 00 0009 00 05 0000 0020 0000", "'*' 00*31", GOOD);
        returns("B5 00 0000 FFFF 00 001000 00 00", "0000 0000 05 000000");
        returns("4D 00 74 0000 0009 000A 00", "34 00 129C 0009 40 02 0001");
        library.reset(Reset.TARGET);
        library.host.takeAttentions();
        returns("4D 00 74 0000 0009 000A 00", "34 00 129C 0009 40 02 0000");
        returns("4D 00 70 0000 0004 000C 00", "30 00 0020 0004 4004 00000001");
    }

    @Test
    void aBrokenScannerLeavesEvenAnAutomaticInventoryInDoubt() {
        library.cause("scanner-failure");
        ends(INITIALIZE, GOOD);
        library.open("door main");
        library.close("door main");
        library.host.takeAttentions();
        assertThat(state(0)).isEqualTo("0D 00 83 03");
        ends(INITIALIZE, "4/83/01");
        library.clear("scanner-failure");
        assertThat(state(0)).isEqualTo("09 00 00 00");
    }

    @Test
    void tenZerosStandForASerialNumberThatDoesNotRead() {
        library.cause("unreadable-serial");
        returns("12 01 80 00 FF 00", "08 80 00 10 'ADIC0000000000' 20 20");
    }

    @ParameterizedTest
    @CsvSource({"stuck-cartridge, 5/3B/87, GOOD", "unload-failure, 5/53/01, 5/53/01"})
    void aPushAndASecondEjectFreeOnlyAStuckCartridge(String condition, String before, String after) {
        moves(0, 800, GOOD);
        library.drives.get(0).eject();
        library.cause(condition, 800);
        moves(800, 0, before);
        moves(800, 800, GOOD);
        library.drives.get(0).eject();
        moves(800, 0, after);
    }

    @ParameterizedTest
    @CsvSource({"put-retry, GOOD, 00000000, 00000001", "put-failure, 4/15/83, 00000001, 00000000"})
    void oneMoveIsRetriedAtBothEnds(String condition, String outcome, String putsBack, String puts) {
        library.cause("pick-retry", 3);
        library.cause(condition, 4);
        moves(3, 4, outcome);
        returns(
                "4D 00 73 0000 0003 001C 00",
                "33 00 2580 0003 40 08 %s 0000 0001 0004 40 08 %s 0001 0000".formatted(putsBack, puts));
    }

    /** Table 9-3: the source's put retries are updated, and nothing of the destination's. */
    @Test
    void thePutOfACartridgeThatIsBroughtBackIsRetried() {
        library.cause("put-retry", 3);
        library.cause("put-retry", 4);
        library.cause("found-full", 4);
        moves(3, 4, "4/3B/0D");
        returns("4D 00 73 0000 0003 001C 00", "33 00 2580 0003 40 08 00000001 0001 0000 0004 40 08 00*8");
        returns("4D 00 70 0000 0002 000C 00", "30 00 0030 0002 4004 00000001");
    }

    @ParameterizedTest
    @CsvSource({"held-cartridge, 4/15/83", "dropped-cartridge, 4/15/80"})
    void aPickIsRetriedEvenIfItsCartridgeNeverArrives(String condition, String sense) {
        library.cause("pick-retry", 3);
        library.cause(condition);
        moves(3, 4, sense);
        returns("4D 00 73 0000 0003 0010 00", "33 00 2580 0003 40 08 00000000 0000 0001");
        returns("4D 00 73 0000 0350 0010 00", "33 00 000C 0350 40 08 00000001 0000 0000");
        returns("4D 00 70 0000 0000 0014 00", "30 00 0040 0000 4004 00000001 0001 4004 00000001");
    }

    /** Page 6-15: retries are of picks and puts, and a cartridge that stays in its drive has had neither. */
    @Test
    void aDriveThatDoesNotUnloadCostsNoRetry() {
        moves(0, 800, GOOD);
        sets("auto-eject", "on");
        library.drives.get(0).failing = true;
        library.cause("pick-retry", 800);
        library.cause("put-retry", 801);
        moves(800, 801, "5/3B/87");
        returns("4D 00 73 0000 0320 001C 00", "33 00 0024 0320 40 08 00000001 0000 0000 0321 40 08 00*8");
        returns("4D 00 70 0000 0001 0014 00", "30 00 0038 0001 4004 00*4 0002 4004 00*4");
    }

    @Test
    void eachCycleOfTheGetPutTestIsRetried() {
        library.cause("pick-retry", 3);
        library.cause("put-retry", 3);
        ends(TEST, "82 00 0002 03 05", GOOD);
        returns("4D 00 73 0000 0003 0010 00", "33 00 2580 0003 40 08 00000005 0005 0005");
    }

    @Test
    void aMatchInADriveHasTheDrivesException() {
        moves(0, 800, GOOD);
        library.cause("drive-status", 800);
        ends("B6 04 0000 00 05 0000 0020 0000", "'*' 00*31", GOOD);
        returns(
                "B5 00 0000 FFFF 00 001000 00 00",
                "0320 0001 05 000018 04 00 0010 00 000010 0320 05 00 42 00 00*3 80 0000 00*4");
    }

    @Test
    void aDestinationThatIsKnownToBeFullCountsNoPut() {
        moves(0, 1, "5/3B/0D");
        returns("4D 00 73 0000 0000 0010 00", "33 00 25A4 0000 40 08 00*8");
    }

    @Test
    void anAutomaticInventoryScansNoRange() {
        ends("E7 01 0000 0000 0004 00 00", GOOD);
        returns("4D 00 70 0000 0003 000C 00", "30 00 0028 0003 4004 00000004");
    }
}
