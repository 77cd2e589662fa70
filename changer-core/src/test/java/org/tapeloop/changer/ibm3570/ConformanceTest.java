package org.tapeloop.changer.ibm3570;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.tapeloop.changer.TestLibrary.CONFLICT;
import static org.tapeloop.changer.TestLibrary.bytes;

import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.changer.element.LabelState;
import org.tapeloop.changer.plan.DriveTimes;
import org.tapeloop.scsi.automation.MagstarLibrary;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.CommandSpec;
import org.tapeloop.scsi.unit.LogicalUnit;

/** The changer's commands and pages against the manual's bytes. */
class ConformanceTest {
    private static final String TEST_UNIT_READY = "00 00 00 00 00 00";

    private final TestLibrary library = new TestLibrary("3570", 2);
    private final String serial = "'" + library.changer.serialNumber() + "'";

    private void assertData(String cdb, String expected) {
        assertThat(library.read(cdb))
                .asHexString()
                .isEqualTo(HexFormat.of().withUpperCase().formatHex(bytes(expected)));
    }

    private void assertDescriptor(int address, String expected) {
        assertThat(library.read("B8 10 %04X 0001 00 001000 00 00".formatted(address)))
                .hasSize(68)
                .endsWith(bytes(expected + " 00*4"));
    }

    private MagstarLibrary link() {
        return library.drives
                .get(0)
                .unit()
                .automation()
                .find(MagstarLibrary.class)
                .orElseThrow();
    }

    @Test
    void hasTheSeventeenCommandsOfTable89AndTheBridgesReportLuns() {
        assertThat(IntStream.range(0, 256)
                        .mapToObj("%02X"::formatted)
                        .filter(opcode ->
                                !library.send(opcode + " FF FF FF FF FF").startsWith("5/20/00")))
                .containsExactly(
                        "00", "03", "07", "12", "15", "16", "17", "1A", "1C", "1D", "2B", "3B", "4D", "55", "5A", "A0",
                        "A5", "B8");
        assertThat(library.drives.get(1).port.hasLogicalUnit(Lun.of(1))).isFalse();
    }

    @Test
    void readBufferIsRefusedWithoutTakingAnAttention() {
        String readBuffer = "3C 01 00 000000 000010 00";
        library.reset(Reset.TARGET);
        assertThat(library.send(readBuffer)).isEqualTo("5/20/00 C0 00 00");
        assertThat(library.host.takeAttentions()).containsExactly("6/29/00");
        assertThat(library.login(2).send("16 00 00 00 00 00").outcome()).isEqualTo("GOOD");
        assertThat(library.send(readBuffer)).isEqualTo(CONFLICT);
    }

    @Test
    void identity() {
        assertData(
                "12 00 00 00 FF 00",
                "08 80 03 02 33 00 21 38 'IBM     03570C12        B71013' " + serial + " ' 0' 0B 00 00 82");
        assertData("12 01 00 00 FF 00", "08 00 00 05 00 03 80 83 D0");
        assertData("12 01 03 00 FF 00", "08 03 00 21 00*4 A0357000 'B710' 00*8 C1F0F3F5F7F0F0F0 00*5");
        assertData("12 01 80 00 FF 00", "08 80 00 0C " + serial);
        assertData("12 01 D0 00 FF 00", "08 D0 00 00");
        assertData("12 01 83 00 FF 00", "08 83 00 2C 02 01 00 28 'IBM     03570C12        ' " + serial + " '0020'");
        assertThat(new TestLibrary("3570", 1, "enclosure=stand-alone")
                        .changer
                        .plan()
                        .product())
                .isEqualTo("03570C01");
    }

    @Test
    void modeAndLogPages() {
        String pages =
                "0A 0A 00 01 00*4 FFFF 0000 1D 12 0000 0001 0020 0013 001F 0001 0010 0002 0000 1E 02 0000 1F 0E 0E 00 0E 0E 0E 06 00*8 20 0A 02 00 40 00*7";
        assertData("1A 00 3F 00 FF 00", "43 00*3 " + pages);
        assertData("5A 00 3F 00000000 0100 00", "0046 00*6 " + pages);
        assertThat(library.send("55 00 0000000000 0048 00", HexFormat.of().formatHex(bytes("00*8 " + pages))))
                .isEqualTo("GOOD");
        assertThat(library.send("15 10 0000 18 00", "00000000 1D 12 0000 0001 0100 0013 001F 0001 0010 0002 0000"))
                .isEqualTo("5/26/00 80 00 0A");
        assertData("4D 00 40 00 00 0000 0100 00", "00 00 0002 00 31");
        assertData("4D 00 71 00 00 0000 0100 00", "31 00 0044 0000 61 40 00*64");
    }

    @Test
    void senseData() {
        assertThat(library.move(0x30, 0x10)).isEqualTo("5/3B/0E C0 00 04");
        assertData("03 00 00 00 FF 00", "70 00 05 00*4 58 00*4 3B0E 00 C00004 00 00 4E 00*9 A5 00*41 'B710   ' 00*17");
    }

    @Test
    void elementStatus() {
        library.move(0x20, 0x11);
        library.move(0x21, 0x1F);
        assertData("B8 00 0000 0005 00 001000 00 00", """
                0000 0005 00 000070
                01 00 0010 00 000010  0000 00*14
                04 00 0010 00 000020  0010 08 00 0000 30 00 00*8  0011 01 00 0000 30 02 00 80 0020 00*4
                03 00 0010 00 000010  001F 31 00 0000 000000 80 0021 00*4
                02 00 0010 00 000010  0020 08 00*13""");
        assertData(
                "B8 12 0022 0001 02 001000 00 00",
                "0022 0001 00 00003C 02 80 0034 00 000034 0022 09 00*9 'TL0003L4' 20*28 00*4");
        assertData(
                "B8 04 0001 0001 01 001000 00 00",
                "0010 0001 00 00003C 04 00 0034 00 000034 0010 04 00 8100 00*6 02 01 00 24 'IBM     ULT3580-TD4     1310000000  '");
        assertData("B8 00 0033 FFFF 00 001000 00 00", "00*8");
        assertThat(library.send("B8 14 0000 0001 01 001000 00 00")).isEqualTo("5/24/00 C8 00 06");
        assertThat(library.send("B8 00 0000 0001 01 001000 00 00")).isEqualTo("5/24/00 C8 00 06");
    }

    @Test
    void moves() {
        assertThat(library.send("A5 00 0001 0020 0010 00000000")).isEqualTo("GOOD");
        assertThat(library.move(0x10, 0x20)).isEqualTo("5/3B/0E C0 00 04");
        assertThat(library.send("A5 00 0000 0010 0010 00000000")).isEqualTo("5/3B/0E C0 00 04");
        library.drives.get(0).eject();
        assertThat(library.move(0x10, 0x11)).isEqualTo("5/21/01 C0 00 06");
        assertThat(library.move(0x10, 0x10)).isEqualTo("GOOD");
        assertThat(library.drives.get(0).ejected).isFalse();
        assertThat(library.move(0x21, 0x22)).isEqualTo("5/3B/0D C0 00 06");
        assertThat(library.move(0x21, 0x00)).isEqualTo("5/21/01 C0 00 06");
        assertThat(library.move(0x21, 0xFF)).isEqualTo("GOOD");
        assertThat(library.move(0xFF, 0x1F)).isEqualTo("GOOD");
        assertThat(library.move(0x1F, 0x21)).isEqualTo("5/3B/11 C0 00 04");
        assertThat(library.operate(operator -> operator.press("push-in"))).isEqualTo("DONE");
        assertThat(library.host.takeAttentions()).containsExactly("6/28/01");
        assertThat(library.move(0x1F, 0x21)).isEqualTo("GOOD");
        assertThat(Stream.of(
                                "2B 00 0001 0032 00000000",
                                "07 00 00 00 00 00",
                                "2B 00 0000 0000 00000000",
                                "2B 00 0000 00FF 00000000")
                        .map(library::send))
                .containsExactly("GOOD", "GOOD", "5/21/01 C0 00 04", "5/21/01 C0 00 04");
        assertThat(Stream.of(10, 12, 13, 14).map(link()::statistic)).containsExactly(4, 2, 0, 1);
    }

    @Test
    void aMoveFromThePriorityCellToItselfExports() {
        String move = "A5 00 0000 001F 001F 00000000";
        String status = "B8 03 001F 0001 00 001000 00 00";
        String headers = "001F 0001 00 000018 03 00 0010 00 000010 ";
        assertThat(library.send(move)).isEqualTo("5/3B/0E C0 00 04");
        library.insert("TL0009L4", 0x1F);
        library.host.takeAttentions();
        assertData(status, headers + "001F 39 00*13");
        assertThat(library.send("A5 00 0000 0020 001F 00000000")).isEqualTo("5/3B/0D C0 00 06");
        assertThat(library.send(move)).isEqualTo("GOOD");
        assertData(status, headers + "001F 31 00*13");
        library.restart();
        assertThat(library.send(move)).isEqualTo("5/3B/11 C0 00 04");
    }

    @Test
    void reportLunsIgnoresTheLunField() {
        assertData("A0 20 00 000000 00000100 00 00", "00000010 00*4 00*8 00 01 00*6");
    }

    @Test
    void doorAndMagazines() {
        library.open("door main");
        assertThat(library.host.takeAttentions()).containsExactly("6/3B/15");
        assertThat(library.move(0x20, 0x10)).isEqualTo("2/04/85");
        assertData("B8 02 0032 0001 00 001000 00 00", "0032 0001 00 000018 02 00 0010 00 000010 0032 0C 00 8100 00*10");
        library.open("cap magazine2");
        library.close("door main");
        assertThat(library.host.takeAttentions()).containsExactly("6/3B/12", "6/28/00", "6/3B/14");
        assertData("B8 02 0032 0001 00 001000 00 00", "0032 0001 00 000018 02 00 0010 00 000010 0032 04 00 3B11 00*10");
        assertThat(library.move(0x20, 0x29)).isEqualTo("5/3B/11 C0 00 06");
        assertThat(library.move(0x20, 0x28)).isEqualTo("GOOD");
        library.close("cap magazine2");
        library.insert("TL0009L4", 0x1F);
        assertThat(library.host.takeAttentions()).containsExactly("6/3B/13", "6/3B/14", "6/28/01");
    }

    @Test
    void theKeyLocksTheMagazines() {
        library.operate(operator -> operator.set("key-lock", "off"));
        assertThat(library.host.takeAttentions()).containsExactly("6/3B/15");
        assertThat(library.move(0x20, 0x10)).isEqualTo("5/3B/11 C0 00 04");
        assertThat(library.read("03 00 00 00 FF 00")[20]).isEqualTo((byte) 0x46);
        assertDescriptor(0x1F, "001F 34 00 3B11 00*6 20*36");
        library.open("door main");
        library.close("door main");
        assertThat(library.host.takeAttentions()).containsExactly("6/3B/15", "6/28/00");
        library.operate(operator -> operator.set("key-lock", "on"));
        assertThat(library.host.takeAttentions()).containsExactly("6/3B/14");
        library.operate(operator -> operator.setOnline(false));
        library.operate(operator -> operator.setOnline(true));
        assertThat(library.host.takeAttentions()).containsExactly("6/28/00", "6/28/80");
    }

    @Test
    void thePanelsResetFreesReservations() {
        LocalInitiator other = library.login(2);
        assertThat(library.send("16 00 00 00 00 00")).isEqualTo("GOOD");
        library.operate(operator -> operator.press("reset"));
        assertThat(other.takeAttentions()).containsExactly("6/29/00");
    }

    @Test
    void itIsBusyWhileItsDrivePowersUp() {
        new FakeMagstar(library.drives.get(0)).poweringUp = true;
        assertThat(library.send(TEST_UNIT_READY)).isEqualTo("BUSY");
    }

    @Test
    void theSourceIsTheLastCell() {
        library.move(0x20, 0x10);
        library.drives.get(0).eject();
        library.move(0x10, 0x30);
        assertDescriptor(0x30, "0030 09 00*6 80 0020 'TL0001L4' 20*28");
    }

    @Test
    void labelsThatCannotBeRead() {
        library.relabel("TL0001L4", LabelState.UNREADABLE);
        assertThat(library.host.takeAttentions()).containsExactly("6/3B/15", "6/3B/12", "6/3B/13", "6/3B/14");
        assertDescriptor(0x20, "0020 0D 00 1100 00*6 20*36");
        library.move(0x20, 0x10);
        assertDescriptor(0x10, "0010 05 00 8300 30 00 00 80 0020 20*36");
        library.drives.get(0).eject();
        assertDescriptor(0x10, "0010 0D 00 1100 30 00 00 80 0020 20*36");
        library.cause("reader-failure");
        assertDescriptor(0x21, "0021 0D 00 1100 00*6 20*36");
    }

    @ParameterizedTest
    @CsvSource({
        "pinch-motor, 2/15/01 03 15 01, 7",
        "feed-motor, 2/15/01 03 15 01, 8",
        "elevator-motor, 2/15/01 03 15 01, 9",
        "recalibration, 1/00/00 01 00 00, 11",
        "library-failure, 4/44/00 03 44 00, 0",
        "library-not-ready, 2/04/00 01 00 00, 0",
        "move-abort, B/44/00 01 44 00, 0"
    })
    void aConditionOfTheLibrary(String condition, String sense, int counter) {
        library.cause(condition);
        assertThat(library.move(0x20, 0x10)).isEqualTo(sense);
        assertThat(link().statistic(counter)).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({"16, 1", "34, 3", "31, 5"})
    void aJamCountsByItsPlace(int address, int puts) {
        library.move(0x22, 0x30);
        library.cause("jam", address);
        assertThat(library.move(0x20, address)).isEqualTo("2/15/01 03 15 01");
        assertThat(List.of(link().statistic(puts), link().statistic(puts + 1))).containsExactly(1, 0);
    }

    @Test
    void aCartridgeInThePickerLeavesAMessageAndIsRecoveredByAMove() {
        library.cause("picker-jam");
        assertThat(library.move(0x20, 0x10)).isEqualTo("2/15/01 03 15 01");
        assertData("03 00 00 00 2D 00", "70 00 02 00*4 58 00*4 1501 00 03 1501 00 00 4E 00*9 A5 02A5 00*8 1501 02A5");
        assertData(
                "4D 00 71 00 00 0000 0100 00",
                "31 00 0044 0000 61 40 01 00*7 'B71042' 0000 '412' 00*3 '0000150115018000IBM13-' " + serial
                        + " '03570C12'");
        assertData("4D 00 71 00 00 0000 0100 00", "31 00 0044 0000 61 40 00*64");
        assertDescriptor(0, "0000 05 00*6 80 0020 'TL0001L4' 20*28");
        assertThat(library.move(0x21, 0x10)).isEqualTo("5/3B/80 C0 00 02");
        assertThat(library.move(0x00, 0x10)).isEqualTo("GOOD");
    }

    @Test
    void aDriveThatDoesNotAnswer() {
        library.cause("drive-silent", 0x11);
        assertDescriptor(0x11, "0011 04 00 8200 00*6 20*36");
        assertData("B8 04 0011 0001 01 001000 00 00", "0011 0001 00 00003C 04 00 0034 00 000034 0011 04 00 8200 00*46");
    }

    @Test
    void scsiIdsAreTheOperatorsChoice() {
        TestLibrary other = new TestLibrary("3570", 2, "scsi-id=5", "scsi-id2=12");
        assertThat(other.read("03 00 00 00 FF 00")[19]).isEqualTo((byte) 0x50);
        assertThat(other.read("B8 04 0011 0001 00 001000 00 00")[16 + 7]).isEqualTo((byte) 12);
    }

    @Test
    void reservations() {
        LocalInitiator other = library.login(2);
        assertThat(library.send("16 01 07 0006 00", "0000 0014 001F")).isEqualTo("GOOD");
        assertThat(other.send(TestLibrary.moveCdb(0x20, 0x32, 0)).outcome()).isEqualTo(CONFLICT);
        assertThat(library.send("17 01 07 00 00 00")).isEqualTo("GOOD");
        assertThat(other.send("16 00 00 00 00 00").outcome()).isEqualTo("GOOD");
        assertThat(Stream.of(
                                TEST_UNIT_READY,
                                "4D 00 40 00 00 0000 0100 00",
                                "1A 00 1D 00 FF 00",
                                "B8 00 0000 0001 00 001000 00 00",
                                "17 01 01 00 00 00")
                        .map(library::send))
                .containsExactly(CONFLICT, CONFLICT, "GOOD", "GOOD", "GOOD");
        library.reset(Reset.TARGET);
        assertThat(library.host.takeAttentions()).containsExactly("6/29/00");
    }

    @Test
    void anElementListHasWholeDescriptorsAndNeverTheCleanerCell() {
        assertThat(library.send("16 01 01 0005 00", "0000 0001 00")).startsWith("5/1A/00");
        assertThat(library.send("16 01 01 0006 00", "0000 0001 00FF")).startsWith("5/21/01");
        assertThat(library.send("16 01 01 0006 00", "0000 0000 0021")).isEqualTo("GOOD");
        LocalInitiator other = library.login(2);
        assertThat(other.send("A5 00 0000 0020 0032 00000000").outcome()).isEqualTo(CONFLICT);
        assertThat(other.send("A5 00 0000 0020 00FF 00000000").outcome()).isEqualTo("GOOD");
    }

    @Test
    void theDriveAnswersForDiagnosticsAndAsksTheLibrary() {
        LogicalUnit drive = library.drives.get(0).unit();
        drive.add(new CommandSpec(
                "SEND DIAGNOSTIC",
                "1D 10 00 00 00 00",
                command -> link().diagnose(verdict -> command.reply(Bytes.ascii(verdict.name(), 6), 6))));
        assertData("1D 10 00 0000 00", "'PASSED'");
        library.store.rows.remove(0);
        assertData("1D 10 00 0000 00", "'FAILED'");
    }

    @Test
    void eachHalfOfASplitLibraryIsItsOwn() {
        TestLibrary split = new TestLibrary("3570", 2, "configuration=split", "mode2=manual");
        LocalInitiator second = split.login(split.drives.get(1).port, 1);
        assertThat(split.read("1A 00 1D 00 FF 00"))
                .isEqualTo(bytes("17 00*3 1D 12 0000 0001 0020 0009 001F 0001 0010 0001 0000"));
        assertThat(second.send("1A 00 1D 00 FF 00").data())
                .isEqualTo(bytes("17 00*3 1D 12 0000 0001 0029 000A FFFF 0000 0011 0001 0000"));
        assertThat(second.send("12 01 83 00 FF 00").data()).endsWith(bytes("'0029'"));
        assertThat(second.send(TEST_UNIT_READY).outcome()).isEqualTo("2/04/8D");
        assertThat(second.send("16 00 00 00 00 00").outcome()).isEqualTo("GOOD");
        assertThat(List.of(split.move(0x20, 0x29), split.move(0x20, 0xFF))).containsOnly("5/21/01 C0 00 06");
        assertThat(split.move(0xFF, 0x10)).isEqualTo("5/21/01 C0 00 04");
        assertThat(split.send("16 01 01 0006 00", "0000 0001 0011")).startsWith("5/21/01");
        split.insert("TL0009L4", 0x28);
        assertThat(split.operate(operator -> operator.press("start2")))
                .startsWith("no cartridge is in the import position");
        assertThatThrownBy(() -> new TestLibrary("3570", 1, "configuration=split"))
                .hasMessage("a split 3570 has 2 drives, not 1");
    }

    @Test
    void theDriveServesWriteBufferAndDiagnosticResults() {
        library.drives
                .get(0)
                .unit()
                .add(new CommandSpec(
                        "RECEIVE DIAGNOSTIC RESULTS",
                        "1C 00 00 FFFF 00",
                        command -> command.reply(bytes("00 00 0002 00 80"), 6)))
                .add(new CommandSpec("WRITE BUFFER", "3B 07 FF FFFFFF FFFFFF 00", Command::good));
        assertData("1C 00 00 0100 00", "00 00 0002 00 80");
        assertThat(library.send("3B 01 0A 000000 000000 00")).isEqualTo("GOOD");
        assertThat(library.send("3B 09 0A 000000 000000 00")).isEqualTo("5/24/00 CB 00 01");
    }

    @Test
    void streamsAtTheRatesOfPage18() {
        DriveTimes times = new Ibm3570Model().driveTimes();
        assertThat(List.of(
                        times.rate("3570-XL", 1),
                        times.rate("3570-C", 3),
                        times.rate("3570-B", 1),
                        times.rate("3570-B", 3)))
                .containsExactly(7e6, 15e6, 3.5e6, 10.5e6);
    }

    @Test
    void aForeignCartridgeGetsACodeOfAppendixB() {
        library.insert("TL0009L9", 0x1F);
        library.host.takeAttentions();
        assertThat(library.move(0x1F, 0x10)).isEqualTo("2/15/01 02 15 01");
    }
}
