package org.tapeloop.changer.l700;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.changer.TestLibrary.bytes;
import static org.tapeloop.changer.TestLibrary.moveCdb;

import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.changer.FakeDrive;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.LabelState;
import org.tapeloop.scsi.automation.CleanableDrive;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.local.LocalTask;

/** Hardware conditions, magazines, labels and the audit. */
class ConditionsTest {
    private final TestLibrary library = new TestLibrary("l700e", 2, "frames=2");

    private byte[] descriptor(int address) {
        byte[] report = library.read("B8 10 %04X 0001 00 0000FF 00 00".formatted(address));
        return Arrays.copyOfRange(report, 16, report.length);
    }

    private String flags() {
        byte[] page = library.read("4D 00 6E 00 00 0000 0144 00");
        return IntStream.rangeClosed(1, 64)
                .filter(flag -> page[3 + 5 * flag] == 1)
                .mapToObj("%02X"::formatted)
                .collect(Collectors.joining(" "));
    }

    private String cause(String name, Integer address) {
        return address == null ? library.cause(name) : library.cause(name, address);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            hand-failure     |      | 1100 | 4/40/01 | 1000  | 02 | F010
            cartridge-in-hand|      | 1100 | 4/40/01 | 0     | 02 | F011
            camera-failure   |      | 1100 | 4/40/01 | 1000  | 04 | F012
            cell-failure     | 1100 | 1100 | 4/40/01 | 1000  | '' | F013CELL 100
            pick-retry       |      | 1100 | GOOD    | 1100  | 0D | F014
            place-retry      |      | 1100 | GOOD    | 1100  | 0E | F015
            load-retry       |      | 500  | GOOD    | 500   | 0F | F016
            inoperable       |      | 1100 | 2/04/03 | 1000  | 04 | F020
            ready-lost       |      | 1100 | 2/04/00 | 1000  | '' | F021
            firmware-error   |      | 1100 | 4/44/00 | 1000  | '' | F022
            drive-offline    | 500  | 500  | 4/40/02 | 1000  | 01 | F030DRIVE 0
            cap-failure      | 10   | 29   | 4/40/03 | 1000  | 11 | F040CAP
            ptp-offline      | 8    | 9    | B/15/01 | 1000  | '' | F050PTP
            ptp-position     | 8    | 9    | B/15/01 | 1000  | '' | F051PTP
            ptp-jam          | 9    | 8    | B/15/80 | 1000  | '' | F052PTP
            ptp-in-transit   | 8    | 8    | B/15/81 | 10000 | '' | F053PTP
            """)
    void aMoveRunsIntoIt(String name, Integer address, int to, String outcome, int place, String flags, String event) {
        assertThat(cause(name, address)).isEqualTo("DONE");
        assertThat(library.move(1000, to)).isEqualTo(outcome);
        assertThat(library.contents()).contains(place + "=TL0001L4");
        assertThat(flags()).isEqualTo(flags);
        assertThat(library.read("4D 00 47 00 00 0000 03C4 00"))
                .isEqualTo(bytes("07 00 0030 '%-20s000120070309140559' 20*10".formatted(event)));

        library.clear(name);
        library.operate(operator -> operator.remove("TL0001L4"));
        library.host.takeAttentions();
        assertThat(library.move(1001, to == 500 && outcome.equals("GOOD") ? 1100 : to))
                .isEqualTo("GOOD");
    }

    @Test
    void aConditionSparesOtherMovesAndTheOtherFrameAndEndsAtARestart() {
        library.cause("load-retry");
        library.cause("cell-failure", 1100);
        library.cause("write-protect-refused", 500);
        assertThat(List.of(library.move(1000, 1101), library.move(1200, 1100), flags()))
                .containsExactly("GOOD", "5/3B/0E", "");
        assertThat(List.of(library.send(moveCdb(1001, 500, 0x80)), library.move(1001, 500)))
                .containsExactly("4/40/02", "GOOD");
        library.cause("initializing");
        assertThat(library.send("00")).isEqualTo("2/04/01");
        assertThat(library.core.changers().get(1).notReady()).isEmpty();
        library.restart();
        assertThat(library.move(1002, 1100)).isEqualTo("GOOD");
    }

    @ParameterizedTest
    @CsvSource({
        "hand-failure,, 0, 0000 04 00 4001",
        "cell-failure, 1100, 1100, 044C 0C 00 4001",
        "cap-failure, 10, 29, 001D 3C 00 4003",
        "ptp-offline, 8, 9, 0009 7C 00 1501"
    })
    void aDescriptorShowsIt(String name, Integer address, int shownAt, String head) {
        cause(name, address);
        assertThat(descriptor(shownAt)).isEqualTo(bytes(head + " 00*50"));
    }

    @Test
    void aSilentDriveHasNoTypeOrSerialNumber() {
        library.cause("drive-offline", 500);
        assertThat(descriptor(500)).isEqualTo(bytes("01F4 0C 00 4002 00*48 FFFF 20*32"));
        assertThat(flags()).isEqualTo("01");
    }

    @Test
    void theOtherCommandsRunIntoThemToo() {
        library.cause("cap-failure", 10);
        assertThat(library.send("2B 00 0000 000B")).isEqualTo("4/40/03");
        assertThat(library.open("cap a")).isEqualTo("cap a has failed; clear cap-failure first");
        library.cause("camera-failure");
        assertThat(library.send("1D 04")).isEqualTo("4/40/01");
        library.cause("hand-failure");
        assertThat(library.send("2B 00 0000 03E8")).isEqualTo("4/40/01");
        library.cause("lun-offline");
        assertThat(List.of(library.send("00"), library.send("12 00 00 00 38 00")))
                .containsExactly("5/25/00", "GOOD");
        library.clear("lun-offline");
        assertThat(library.host.takeAttentions()).containsExactly("6/28/00");
    }

    @Test
    void theResetButtonCuresAnInoperableLibrary() {
        library.cause("inoperable");
        library.operate(operator -> operator.press("reset"));
        assertThat(library.host.takeAttentions()).containsExactly("6/29/01", "6/28/00");
    }

    @Test
    void anAuditPutsACartridgeFromTheHandIntoTheSwapCell() {
        library.cause("cartridge-in-hand");
        library.move(1000, 500);
        assertThat(descriptor(0)).isEqualTo(bytes("0000 01 00*6 80 03E8 'TL0001' 20*26 00*8 'L4' 0000"));
        assertThat(library.move(1001, 500)).isEqualTo("4/40/01");
        library.open("door main");
        library.close("door main");
        library.host.takeAttentions();
        library.cause("ptp-in-transit", 8);
        assertThat(library.move(1001, 8)).isEqualTo("B/15/81");
        assertThat(library.contents()).contains("10000=TL0001L4", "0=TL0002L4");
        library.operate(operator -> operator.remove("TL0002L4"));
        library.host.takeAttentions();
        assertThat(library.move(10_000, 1000)).isEqualTo("GOOD");
    }

    @Test
    void inquiryHasZeroForWhatDoesNotAnswer() {
        library.serialNumbers = List.of("MPC01001020", "MPC01000258");
        library.restart();
        library.cause("partner-offline");
        assertThat(library.read("12 00 00 00 2C 00")).endsWith(bytes("000003FC 00000000"));
        library.clear("partner-offline");
        library.cause("ptp-offline", 8);
        assertThat(library.read("12 00 00 00 2C 00")).endsWith(bytes("00*8"));
    }

    @Test
    void aMagazineLeavesAndComesBackWithItsCartridges() {
        library.move(1000, 16);
        library.send("1E 00 00 00 01 00");
        assertThat(library.cause("magazine-removed", 17))
                .isEqualTo("cap a is locked: a host has prevented medium removal");
        library.send("1E 00 00 00 00 00");
        library.cause("magazine-removed", 17);
        assertThat(library.host.takeAttentions()).containsExactly("6/28/01");
        assertThat(descriptor(16)).isEqualTo(bytes("0010 34 00 3B12 00*50"));
        assertThat(List.of(library.move(15, 1100), library.move(1001, 16), library.send("2B 00 0000 0013")))
                .containsOnly("5/3B/12");
        assertThat(List.of(library.move(1001, 14), library.move(14, 20))).containsOnly("GOOD");
        assertThat(search("TL0001")).isEqualTo(bytes("0000 0000 05 000000"));

        library.clear("magazine-removed");
        assertThat(library.host.takeAttentions()).containsExactly("6/28/01");
        assertThat(library.move(16, 1000)).isEqualTo("GOOD");
    }

    private byte[] search(String volser) {
        library.send("B6 00 0000 00 05 00 00 0028 00 00", HexFormat.of().formatHex(bytes("'" + volser + "' 00*34")));
        return library.read("B5 00 0000 0010 00 0000FF 00 00");
    }

    @ParameterizedTest
    @CsvSource({"UNREADABLE, 10 17", "MISSING, 10"})
    void aLabelThatCannotBeReadIsZerosWhereverItGoes(LabelState label, String flags) {
        library.relabel("TL0001L4", label);
        assertThat(library.host.takeAttentions()).containsExactly("6/28/00");
        assertThat(flags()).isEqualTo(flags);
        assertThat(library.move(1000, 1100)).isEqualTo("GOOD");
        library.restart();
        assertThat(descriptor(1100)).isEqualTo(bytes("044C 09 00*6 80 03E8 00*40 FFFF 0000"));
        assertThat(search("TL0001")).isEqualTo(bytes("0000 0000 05 000000"));
        library.operate(operator -> operator.remove("TL0001L4"));
        library.insert("TL0001L4", 10);
        library.host.takeAttentions();
        assertThat(descriptor(10)).isEqualTo(bytes("000A 3B 00*49 FFFF 0000"));
    }

    @ParameterizedTest
    @CsvSource({
        "bad-microcode-header, 06, 5/24/00 C0 00 06, 07",
        "bad-microcode-crc, 06, GOOD, 07",
        "bad-microcode-crc, 04, GOOD, 04"
    })
    void aBadImageRestartsNothing(String name, String firstMode, String first, String lastMode) {
        library.cause(name);
        assertThat(library.send("3B " + firstMode + " 00 000000 000040 00", "00".repeat(64)))
                .isEqualTo(first);
        library.scheduler.advance(Duration.ofMinutes(1));
        assertThat(library.send("3B " + lastMode + " 00 000000 000020 00", "00".repeat(32)))
                .isEqualTo("5/24/00 C0 00 06");
        assertThat(library.send("00")).isEqualTo("GOOD");
    }

    @Test
    void anAuditTakesAsLongAsAMove() {
        library.moveTime = Duration.ofSeconds(10);
        library.restart();
        LocalInitiator other = library.login(2);
        LocalTask selfTest = library.host.start("1D 04");
        assertThat(other.send("00").outcome()).isEqualTo("2/04/01");
        library.scheduler.advance(Duration.ofSeconds(10));
        assertThat(selfTest.outcome()).isEqualTo("GOOD");
        assertThat(library.host.takeAttentions()).isEmpty();
        assertThat(other.takeAttentions()).containsExactly("6/28/00");

        library.open("door main");
        library.close("door main");
        assertThat(library.send("00")).isEqualTo("2/04/01");
        library.scheduler.advance(Duration.ofSeconds(10));
        assertThat(library.host.takeAttentions()).containsExactly("6/28/00");

        library.operate(operator -> operator.press("reset"));
        assertThat(List.of(library.send("00"), library.send("00"))).containsExactly("6/29/01", "2/04/01");
        library.scheduler.advance(Duration.ofSeconds(10));
        assertThat(library.host.takeAttentions()).containsExactly("6/28/00");
    }

    @Test
    void readingAnyFlagClearsThemAllAndPageControlNeedsOnlyItsLowBit() {
        library.send("FF");
        assertThat(library.read("4D 00 EE 00 00 0000 0004 00")).isEqualTo(bytes("2E 00 0140"));
        assertThat(flags()).isEqualTo("19");
        library.send("FF");
        assertThat(library.read("4D 00 6E 00 00 0000 0009 00")).isEqualTo(bytes("2E 00 0140 0001 40 01 00"));
        assertThat(flags()).isEmpty();
    }

    @Test
    void aMoveThatTheDoorOvertakesIsNotReadyForNoReportableCause() {
        library.store.rows.add(TestLibrary.at("OTHER1L4", Element.cell(672)));
        library.moveTime = Duration.ofSeconds(10);
        library.restart();
        library.login(library.portsOf(library.core.changers().get(1)).get(0), 1).start(moveCdb(1000, 1001, 0));
        CompletableFuture<Void> opening = library.core.operator().open(library.opening("door main"));
        assertThat(library.move(1000, 1100)).isEqualTo("2/04/00");
        assertThat(opening).isCompleted();
    }

    @Test
    void aDirtyDriveIsCleanedOnlyByACartridgeWhoseLabelSaysCln() {
        FakeDrive drive = library.drives.get(0);
        drive.unit().automation().offer(CleanableDrive.class, new CleanableDrive() {
            @Override
            public void askForCleaning() {
                drive.dirty = true;
            }

            @Override
            public Optional<Long> cleanerLoads() {
                return Optional.empty();
            }
        });
        library.insert("CLN001CU", 10_001);
        library.insert("CLN002CU", 10_002);
        library.relabel("CLN001CU", LabelState.MISSING);
        library.cause("drive-dirty", 500);
        library.host.takeAttentions();
        library.move(1000, 500);
        library.send(moveCdb(500, 1000, 0xC0));
        library.scheduler.settle();
        assertThat(drive.barcode).isEqualTo("CLN002CU");
    }
}
