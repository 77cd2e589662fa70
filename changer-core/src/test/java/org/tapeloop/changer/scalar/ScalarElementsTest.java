package org.tapeloop.changer.scalar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.changer.FakeDrive;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.changer.element.CartridgeKind;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.sam.Reset;

/** Descriptors, moves, mixed media, the station, the inventory and the search. */
class ScalarElementsTest extends ScalarFixture {
    private static final String MATCHES = "B5 00 0000 FFFF 00 001000 00 00";

    @Test
    void descriptorsOfEachType() {
        moves(0, 788, GOOD);
        moves(788, 800, GOOD);
        moves(1, 799, GOOD);
        returns(
                "B8 12 0003 0001 00 001000 00 00",
                "0003 0001 00 00003C 02 80 0034 00 000034 0003 09 00*9 'DL0004' 20*26 00*8");
        returns(
                "B8 00 031F FFFF 02 001000 00 00",
                "031F 0004 00 000058 03 00 0010 00 000010 031F 39 00*6 80 0001 00*4"
                        + " 04 00 0010 00 000020 0320 01 00*6 80 0314 00*4 0321 08 00*13 01 00 0010 00 000010 0350 00*14");
        returns(
                "B8 04 0321 0001 01 001000 00 00",
                "0321 0001 00 000022 04 00 001A 00 00001A 0321 08 00*9 02 00 00 0A '1310000001'");
        returns(
                "B8 14 0321 0001 01 001000 00 00",
                "0321 0001 00 000046 04 80 003E 00 00003E 0321 08 00*9 20*32 00*4 02 00 00 0A '1310000001'");
        returns("B8 11 0000 0001 01 001000 00 00", "0350 0001 00 00003C 01 80 0034 00 000034 0350 00*50");
    }

    @Test
    void onlyWholeDescriptorsAreSent() {
        returns("B8 02 0000 FFFF 00 000007 00 00", "");
        returns("B8 02 0000 FFFF 00 00000F 00 00", "0000 0314 00 003148");
        returns("B8 02 0000 FFFF 00 00002F 00 00", "0000 0314 00 003148 02 00 0010 00 003140 0000 09 00*13");
    }

    @Test
    void mixedMediaPutsTheLetterFirstAndExtendsDescriptors() {
        library.drives.get(1).identity = FakeDrive.identity("QUANTUM", "DLT7000", "CX12345678");
        selects("2A 02 0E 00", GOOD);
        returns(
                "B8 12 0003 0001 00 001000 00 00",
                "0003 0001 00 00003C 02 80 0034 00 000034 0003 09 00*9 'DL0004' 20*26 00*8");
        moves(3, 800, "5/3B/A0");
        selects("2A 02 0F 00", GOOD);
        returns(
                "B8 12 0003 0001 00 001000 00 00",
                "0003 0001 00 000040 02 80 0038 00 000038 0003 09 00*9 'DDL0004' 20*25 00*8 01 'D' 80 00");
        returns(
                "B8 14 0321 0001 01 001000 00 00",
                "0321 0001 00 00004A 04 80 0042 00 000042 0321 08 00*9 20*32 00*4 02 00 00 0A 'CX12345678' FF FF 01 04");
        returns("B8 11 0000 0001 00 001000 00 00", "0350 0001 00 000040 01 80 0038 00 000038 0350 00*50 FF FF 80 00");
        returns("B8 02 0003 0001 00 001000 00 00", "0003 0001 00 000018 02 00 0010 00 000010 0003 09 00*13");
        moves(3, 800, "5/30/00");
    }

    @ParameterizedTest
    @CsvSource({"1, 00 31", "J, 00 4A", "M, 00 4D", "C, 01 43", "E, 01 45", "A, 02 41", "L4, 02 FF"})
    void theLabelsLetterGivesDomainAndType(String letter, String medium) {
        use(1, "addressing=ait");
        library.insert("NEW001" + letter, 1182);
        library.host.takeAttentions();
        selects("2A 02 03 00", GOOD);
        assertThat(library.read("B8 13 049E 0001 00 001000 00 00")).endsWith(TestLibrary.bytes(medium + " 02 00"));
    }

    @Test
    void theLetterEIsHalfInchOnA3490E() {
        library.operate(operator -> operator.shelve("NEW001E", new CartridgeKind("3490E", "E", false)));
        library.insert("NEW001E", 788);
        library.host.takeAttentions();
        selects("2A 02 03 00", GOOD);
        assertThat(library.read("B8 13 0314 0001 00 001000 00 00")).endsWith(TestLibrary.bytes("00 'E' 80 00"));
    }

    @ParameterizedTest
    @CsvSource({
        "8490, 00 01",
        "NCTP, 00 02",
        "03590B11, 00 03",
        "DLT4000, 01 03",
        "DLT7000, 01 04",
        "SDX-300C, 02 01",
        "ULT3580-TD4, FF FF"
    })
    void eachDriveHasItsDomainAndType(String product, String bytes) {
        library.drives.get(0).identity = FakeDrive.identity("ANY", product, "1");
        selects("2A 02 03 00", GOOD);
        assertThat(library.read("B8 14 0320 0001 00 001000 00 00")).endsWith(TestLibrary.bytes("FF FF " + bytes));
    }

    @ParameterizedTest
    @CsvSource({"dlt, 01, GOOD", "half-inch, 00, 5/3B/A0", "any, 80, GOOD"})
    void cellsTakeTheirOwnDomain(String media, String domain, String outcome) {
        use(2, "cell-media=" + media);
        selects("2A 02 03 00", GOOD);
        assertThat(library.read("B8 12 0009 0001 00 001000 00 00"))
                .endsWith(TestLibrary.bytes("FF FF " + domain + " 00"));
        moves(3, 9, outcome);
    }

    @Test
    void aitAndOtherCartridgesDoNotShareCells() {
        library.insert("NEW001A", 788);
        library.host.takeAttentions();
        moves(788, 9, "5/3B/A0");
        use(2, "addressing=ait");
        moves(3, 9, "5/3B/A0");
        assertThatThrownBy(() -> use(2, "addressing=ait", "cell-media=dlt"))
                .hasMessage("cell-media must be any with addressing=ait");
    }

    @Test
    void drivesHaveScsiIdsIfThePanelSaysSo() {
        sets("drive-ids", "on");
        returns("B8 04 0321 0001 00 001000 00 00", "0321 0001 00 000018 04 00 0010 00 000010 0321 08 00*3 20 01 00*8");
    }

    @Test
    void anOpenStationCanStopTheEightCommandsThatListIt() {
        sets("open-station", "not-ready");
        library.open("cap a");
        for (String cdb : List.of("07", "1D", "2B", "A5", "B5", "B6", "B8", "E7")) {
            ends(cdb, "2/04/83");
        }
        ends(TEST_UNIT_READY, GOOD);
    }

    @Test
    void allInitiatorsShareTheMatches() {
        ends("B6 00 0000 00 05 0000 0020 0000", "'DL0004D' 00*25", GOOD);
        assertThat(library.login(2).send(MATCHES).dataHex()).startsWith("00 03 00 01 05");
    }

    @Test
    void allButSevenBytesOfATemplateMustBeZeroUnlessAStarEndsIt() {
        ends("B6 00 0000 00 05 0000 0020 0000", "'TL0001' 20*26", "5/26/00 80 00 07");
        ends("B6 00 0000 00 05 0000 0020 0000", "'TL' 00 'x' 00*28", "5/26/00 80 00 03");
        ends("B6 00 0000 00 05 0000 0020 0000", "'TL*' 20*29", GOOD);
    }

    @Test
    void movesThatFail() {
        moves(0, 1, "5/3B/0D");
        moves(5, 6, "5/3B/0E");
        moves(0, 848, "5/3B/85");
        moves(848, 5, "5/3B/86");
        moves(0, 800, GOOD);
        moves(800, 0, "5/3B/90");
        library.drives.forEach(drive -> drive.failing = true);
        library.operate(operator -> operator.set("auto-eject", "on"));
        moves(800, 0, "5/3B/87");
        moves(1, 801, "4/53/00");
        assertThat(state(801)).isEqualTo("0D 00 42 00");
    }

    @Test
    void aMoveInPlacePushesTheCartridgeBackIn() {
        moves(0, 0, GOOD);
        moves(0, 800, GOOD);
        ends("A5 00 0000 0320 0320 0000 00 00", "5/3B/90");
        library.drives.get(0).eject();
        assertThat(state(800)).isEqualTo("09 00 00 00");
        moves(800, 800, GOOD);
        // Table 9-4: the drive is now its own source, and has had a second put.
        returns(
                "B8 04 0320 0001 00 001000 00 00",
                "0320 0001 00 000018 04 00 0010 00 000010 0320 01 00*6 80 0320 00*4");
        returns("4D 00 73 0000 0320 0010 00", "33 00 0024 0320 40 08 00000002 0000 0000");
    }

    @Test
    void anOpenStationLeavesTheLibraryReady() {
        library.open("cap a");
        ends(TEST_UNIT_READY, GOOD);
        assertThat(state(788)).isEqualTo("30 00 00 00");
        moves(0, 788, "5/53/81");
        ends("2B 00 0000 0314 0000 00 00", "5/53/81");
        library.insert("NEW001D", 788);
        library.close("cap a");
        ends(TEST_UNIT_READY, "6/28/01");
        assertThat(state(788)).isEqualTo("3B 00 00 00");
    }

    @Test
    void theStationStaysLockedUntilEveryInitiatorAllows() {
        LocalInitiator other = library.login(2);
        ends(PREVENT, GOOD);
        other.send("1E 00 00 00 01 80");
        ends(ALLOW, GOOD);
        other.send("1E 00 00 00 00 C0");
        assertThat(library.open("cap a")).contains("locked");
        other.send(ALLOW);
        ends("1E 00 00 00 01 C0", GOOD);
        assertThat(library.open("cap a")).isEqualTo("DONE");
    }

    @Test
    void withoutAutoInventoryHostsMustInitialize() {
        use(2, "auto-inventory=off");
        ends(TEST_UNIT_READY, GOOD);
        assertThat(state(0)).isEqualTo("0D 00 83 03");
        ends("E7 01 0000 0000 0005 00 00", GOOD);
        moves(0, 4, GOOD);
        moves(4, 5, "5/83/03");
        ends("07 00 00 00 00 00", GOOD);
        moves(4, 5, GOOD);
        selects("2A 02 01 00", GOOD);
        assertThat(state(5)).isEqualTo("0D 00 83 00");
        ends("E7 00 FFFF 0000 0001 00 00", GOOD);
        assertThat(state(5)).isEqualTo("09 00 00 00");
        library.open("door main");
        library.close("door main");
        library.host.takeAttentions();
        assertThat(state(6)).isEqualTo("0C 00 83 03");
        library.operate(operator -> operator.set("auto-inventory", "on"));
        assertThat(state(6)).isEqualTo("08 00 00 00");
    }

    @Test
    void matchesFollowTheirCartridges() {
        returns(MATCHES, "0000 0000 05 000000");
        ends("B6 00 0002 00 05 0000 0020 0000", "'T?00*x' 00*26", GOOD);
        moves(2, 9, GOOD);
        returns(MATCHES, "0009 0001 05 000018 02 00 0010 00 000010 0009 09 00*6 80 0002 00*4");
        selects("2A 02 0B 00", GOOD);
        ends("B6 02 0000 00 05 0000 0028 0000", "'DDL0004' 00*33", GOOD);
        returns(
                "B5 10 0000 FFFF 00 001000 00 00",
                "0003 0001 05 000040 02 80 0038 00 000038 0003 09 00*9 'DDL0004' 20*25 00*8 01 'D' 80 00");
        ends("B6 00 0000 00 05 0000 0028 0000", "'*' 00*34 01 00*4", "5/26/00 80 00 23");
    }

    @Test
    void preventStopsInsertingAndEjectingAtAStationThatIsOpenAlready() {
        moves(0, 788, GOOD);
        library.open("cap a");
        ends(PREVENT, GOOD);
        assertThat(library.insert("NEW001D", 789)).contains("locked");
        assertThat(library.operate(operator -> operator.remove("TL0001L4"))).contains("locked");
        ends(ALLOW, GOOD);
        assertThat(library.insert("NEW001D", 789)).isEqualTo("DONE");
    }

    @Test
    void aResetThatChangesTheMixedMediaPageLeavesLabelsInDoubt() {
        use(2, "auto-inventory=off");
        selects("2A 02 09 00", GOOD);
        ends("07 00 00 00 00 00", GOOD);
        library.reset(Reset.TARGET);
        library.host.takeAttentions();
        assertThat(state(0)).isEqualTo("0D 00 83 00");
    }

    @Test
    void matchesInTheStationADriveAndTheAccessor() {
        moves(0, 788, GOOD);
        moves(1, 800, GOOD);
        library.cause("held-cartridge");
        moves(2, 9, "4/15/83");
        ends("B6 00 0000 00 05 0000 0020 0000", "'TL*' 00*29", GOOD);
        returns(
                MATCHES,
                "0314 0003 05 000048 03 00 0010 00 000010 0314 39 00*6 80 0000 00*4"
                        + " 04 00 0010 00 000010 0320 01 00*6 80 0001 00*4 01 00 0010 00 000010 0350 00*14");
    }
}
