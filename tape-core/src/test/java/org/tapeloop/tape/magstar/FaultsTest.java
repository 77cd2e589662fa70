package org.tapeloop.tape.magstar;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.local.LocalTask;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.drive.Rig;

/** The conditions of appendix B that the operator causes. */
class FaultsTest extends MagstarCase {
    private static final String POST_ERRORS = "01 0A 2C FF 00000000 FF 000000";
    private static final String LOCATE = "2B 00 00 00000001 00 00 00";

    /** The message code, and the exception, service and severity codes, of the next SIM or MIM. */
    private String message() {
        String page = Rig.text(rig.send(logSense(0x71)));
        return (page.substring(20, 22) + page.substring(24, 27))
                .replace('\0', ' ')
                .strip();
    }

    /** The two-byte counters of a page that are not 0, as {@code code=count}. */
    private List<String> counts(int page) {
        ByteBuffer data = ByteBuffer.wrap(rig.send(logSense(0x40 + page)).data());
        List<String> counts = new ArrayList<>();
        for (int at = 4; at < data.limit(); at += 4 + data.get(at + 3)) {
            if (data.get(at + 3) == 2 && data.getShort(at + 4) != 0) {
                counts.add("%02X=%d".formatted(data.getShort(at), data.getShort(at + 4)));
            }
        }
        return counts;
    }

    @ParameterizedTest
    @CsvSource({
        "needs-operator, 00, 2/04/03, ''",
        "not-configured, 00, 4/4C/00, '42113'",
        "self-test-failure, 1D 14, 4/40/00, '42772'",
        "equipment-check, 08 02 000010 00, 4/44/00, '42772'",
        "internal-abort, 10 00 000001 00, B/44/00, ''",
        "servo-track-damage, 08 02 000010 00, 3/09/00, '612 2'",
        "servo-failure, 10 00 000001 00, 4/09/00, '42672'",
        "reposition-error, 08 02 000010 00, 4/3B/08, '42672'",
        "write-error, 10 00 000001 00, 3/0C/00, '604 2'",
        "excessive-write-errors, 10 00 000001 00, 3/03/02, '604 2'",
        "write-fence, 10 00 000001 00, 3/85/00, '604 2'",
        "tape-write-fence, 19 01, 3/85/01, '604 2'",
        "drive-write-fence, 10 00 000001 00, 3/85/02, '41271'",
        "position-write-fence, 19 01, 5/85/03 C0 00 00, ''",
        "erase-failure, 19 01, 3/51/00, '604 2'",
        "data-check, 08 02 000010 00, 3/11/00, '612 2'",
        "sequence-error, 0F 04 000001 00, 3/14/04, '612 2'",
        "retries-exhausted, 08 02 000010 00, 3/11/01, '612 2'",
        "incomplete-block, 08 02 000010 00, 3/11/08, '612 2'",
        "nothing-found, 08 02 000010 00, 3/14/00, '612 2'",
        "record-not-found, 2B 00 00 00000001 00 00 00, 3/14/01, '612 2'",
        "filemark-not-found, 11 01 000001 00, 3/14/02, '612 2'",
        "end-not-found, 11 03, 3/14/03, '612 2'",
        "read-aborted, 08 02 000010 00, B/14/00, ''",
        "record-search-aborted, 11 00 000001 00, B/14/01, ''",
        "filemark-search-aborted, 11 01 000001 00, B/14/02, ''",
        "position-lost, 11 00 000001 00, 4/3B/00, '42672'",
        "reel-failure, 01, 4/15/01, '42672'",
        "unload-failure, 1B, 4/53/01, '42672'"
    })
    void aConditionFailsItsCommandsUntilItIsCleared(String condition, String cdb, String sense, String message) {
        rig.load(false).record("a", "b", "|").good(LOCATE);
        cause(condition);
        assertThat(List.of(send(cdb), send(cdb))).containsOnly(sense);
        assertThat(List.of(message(), message())).containsExactly(message, "");
        cause();
        assertThat(rig.readAll()).containsExactly("b", "|");
    }

    @ParameterizedTest
    @CsvSource({
        "loader-failure, 4/53/00, 00",
        "cartridge-fault, 4/52/00, 00",
        "tape-length-error, 3/33/00, 08",
        "degaussed, 3/30/01, 80",
        "foreign-format, 3/30/02, 04"
    })
    void aCartridgeDoesNotLoad(String condition, String sense, String flags) {
        cause(condition);
        assertThat(rig.await(rig.drive.load(Rig.LABEL, false))).isCompletedExceptionally();
        assertThat(send(Rig.TEST_UNIT_READY)).isEqualTo(sense);
        assertField(sense(), 23, "10" + flags);
        assertThat(counts(0x34)).containsExactly("18=1");
        cause();
        rig.good(Rig.LOAD);
    }

    @Test
    void aReadThatFailsHasMovedNothing() {
        rig.load(false);
        cause("end-of-medium");
        assertThat(Rig.sense(rig.read(0, 0x200))).isEqualTo("F0 43 00000200 0002");
    }

    @Test
    void aCartridgeWithoutFilesDoesNotLoad() {
        assertThat(rig.await(rig.drive.load("HNONE", false))).isCompletedExceptionally();
        assertThat(List.of(send(Rig.TEST_UNIT_READY), send(Rig.UNLOAD))).containsOnly("2/53/00");
    }

    @Test
    void anXlCartridgeNeedsItsFeature() {
        putInLibrary();
        library.xlReady = false;
        assertThat(rig.await(rig.drive.load(Rig.LABEL, false))).isCompletedExceptionally();
        assertThat(List.of(send(Rig.TEST_UNIT_READY), send(Rig.TEST_UNIT_READY)))
                .containsExactly("6/30/00", "3/30/00");
        assertThat(List.of(send(Rig.UNLOAD), send(Rig.TEST_UNIT_READY))).containsExactly(GOOD, "2/3A/00");
    }

    @Test
    void aCorruptedFormatStopsTheCommandsOfItsColumn() {
        LocalInitiator other = rig.attach(2);
        cause("format-corrupted");
        assertThat(rig.await(rig.drive.load(Rig.LABEL, false))).isCompletedExceptionally();
        assertThat(List.of(rig.host.takeAttentions(), other.takeAttentions())).containsOnly(List.of("6/28/00"));
        rig.good(Rig.TEST_UNIT_READY);
        rig.assertData(Rig.SHORT_POSITION, "04" + zeros(19));
        rig.assertData("34 06 0000000000000000", "0C" + zeros(31));
        assertThat(Stream.of(Rig.REWIND, Rig.REWIND, Rig.LOAD, LOCATE, Rig.WRITE_FILEMARK, "14 00 000001 00")
                        .map(this::send))
                .containsExactly("3/31/00", GOOD, GOOD, "3/31/00", "3/31/00", "0/00/00");
        assertThat(message()).isEqualTo("646 3");
        assertThat(List.of(diagnose("10", "0102 00 00"), diagnose("10", "0100 00 00")))
                .containsExactly("5/2C/00 C0 00 00", GOOD);
        assertField(rig.send(RESULTS).data(), 8, "04");
        assertThat(other.send(Rig.UNLOAD).outcome()).isEqualTo("3/31/00");
        assertThat(List.of(send(Rig.UNLOAD), send(Rig.TEST_UNIT_READY))).containsExactly(GOOD, "2/3A/00");
    }

    @Test
    void recoveredErrorsAreCountedAndReportedOnlyWithPer() {
        rig.load(false);
        cause("corrected-errors");
        rig.record("a");
        assertThat(rig.select(POST_ERRORS)).isEqualTo(GOOD);
        assertThat(rig.write(Rig.ascii("b")).outcome()).isEqualTo("1/18/00");
        cause("retried-errors");
        LocalTask reverse = rig.send("0F 04 000001 00");
        assertField(reverse.sense(), 0, "70 00 01 00000000 58 00000000 1701 00 08 1701");
        LocalTask forward = rig.read(0, 1);
        assertThat(List.of(Rig.text(reverse), Rig.text(forward), forward.outcome()))
                .containsExactly("b", "b", "1/17/01");
        assertThat(Stream.of(0x02, 0x32, 0x03, 0x36, 0x34).map(this::counts))
                .containsExactly(
                        List.of("02=2", "03=2"),
                        List.of("00=2"),
                        List.of("02=2", "06=2"),
                        List.of("01=1", "09=1", "15=1"),
                        List.of("02=1", "0A=1", "15=1"));
    }

    @Test
    void aHundredRecoveredErrorsCallForCleaning() {
        rig.load(false);
        cause("retried-errors");
        rig.record(Collections.nCopies(99, "a").toArray(String[]::new));
        assertField(sense(), 70, "00");
        rig.record("a");
        assertField(sense(), 70, "40");
        assertThat(List.of(message(), message())).containsExactly("614 1", "558B0");
        assertThat(counts(0x32)).hasSize(12).contains("01=15", "08=100", "0F=25");
        assertThat(send(Rig.UNLOAD)).isEqualTo("1/00/17");
        cause("cleaning-overdue");
        assertThat(send(Rig.LOAD)).isEqualTo("4/44/00");
    }

    @Test
    void aVcrErrorIsReportedWhenPage25AsksForIt() {
        cause("vcr-error");
        rig.load(false).good(Rig.REWIND);
        assertField(sense(), 18, "10 00 00 0000 90 40");
        assertField(rig.send("1A 08 23 00 FF 00").data(), 4 + 21, "00");
        assertThat(message()).isEqualTo("627 1");
        assertThat(rig.select("25 1E 00 07 0000 0000 01" + zeros(23))).isEqualTo(GOOD);
        assertThat(Rig.sense(rig.send(Rig.REWIND))).isEqualTo("F1 01 00000000 0000");
        rig.good(Rig.UNLOAD);
        assertThat(List.of(counts(0x32), counts(0x34))).containsExactly(List.of("0C=1"), List.of("17=1"));
    }

    @Test
    void page25SaysWhichChecksASearchIgnores() {
        rig.load(false).record("a", "b", "|");
        List<String> searches = List.of(LOCATE, "11 00 000001 00", "11 01 000001 00");
        cause("data-check");
        assertThat(searches.stream().map(this::send)).containsOnly(GOOD);
        cause("data-check", "sequence-error");
        assertThat(rig.select("25 1E 06 05" + zeros(28))).isEqualTo(GOOD);
        assertThat(searches.stream().map(this::send)).containsExactly(GOOD, "3/11/00", "3/14/04");
    }

    @Test
    void senseDataHoldTheErrorsSinceTheTapeLastMoved() {
        rig.load(false);
        cause("data-check", "write-error", "record-not-found", "reel-failure");
        List.of("08 00 000001 00", Rig.WRITE_FILEMARK, LOCATE, Rig.REWIND).forEach(this::send);
        byte[] sense = sense();
        assertField(sense, 12, "1501 00 03 1100 20");
        assertField(sense, 30, "01 0308 0C00 0310 1401 032B 1501 0401");
        cause("reel-failure");
        rig.good(Rig.WRITE_FILEMARK);
        assertField(rig.send(Rig.REWIND).sense(), 30, "01 0401 00000000 00000000 1501 0401");
    }

    @Test
    void hardwareTroubleShowsInItsPages() {
        rig.load(false);
        cause("display-failure", "equipment-check", "position-lost", "self-test-failure");
        assertThat(message()).isEqualTo("43580");
        assertThat(List.of(send(Rig.WRITE_FILEMARK), send(Rig.WRITE_FILEMARK))).containsOnly("4/44/00");
        assertField(sense(), 23, "00");
        assertThat(counts(0x3B)).containsExactly("01=1", "02=1", "03=1");
        rig.assertData(logSense(0x46), "06 00 0008 0000 60 04 00000002");
        rig.assertData(Rig.SHORT_POSITION, "04" + zeros(19));
        assertThat(diagnose("10", "0101 01 00")).isEqualTo(GOOD);
        assertField(rig.send(RESULTS).data(), 8, "03 31 00 0044");
    }

    @Test
    void aDriveThatNeedsTheOperatorIsNotReadyForAnythingButALoad() {
        rig.load(false);
        cause("needs-operator");
        assertThat(Stream.of(Rig.SHORT_POSITION, Rig.UNLOAD, "44 01 0000000000 0100 00", Rig.LOAD)
                        .map(this::send))
                .containsExactly("2/04/03", "2/04/03", "2/04/00", GOOD);
        assertModePage(0x11, "11 08 00 00 54 03 00 00 0000");
        assertThat(rig.select("21 0A 0100000000000000 05 00")).isEqualTo(GOOD);
        cause("not-configured");
        assertThat(send(Rig.LOAD)).isEqualTo("4/4C/00");
    }

    @Test
    void aCountOfZeroMeetsNoFault() {
        rig.load(false);
        cause("position-lost");
        rig.good(
                "08 00 000000 00",
                "0F 04 000000 00",
                "0A 00 000000 00",
                "10 00 000000 00",
                "11 00 000000 00",
                "11 01 000000 00");
    }

    @ParameterizedTest
    @CsvSource({"excessive-write-errors, F0 03 00000005 0302", "servo-failure, F0 04 00000005 0900"})
    void everyFailedWriteTellsWhatIsInTheBuffer(String condition, String sense) {
        rig.load(false).record("bb", "ccc");
        cause(condition);
        assertThat(Rig.sense(rig.write(Rig.ascii("d")))).isEqualTo(sense);
    }

    @Test
    void preventKeepsADamagedCartridgeLoaded() {
        loadDamaged();
        rig.good("1E 00 00 00 01 00");
        assertThat(List.of(send(Rig.UNLOAD), send(Rig.UNLOAD), send(Rig.TEST_UNIT_READY)))
                .containsExactly("3/31/00", "5/53/02 C0 00 00", GOOD);
        rig.good("1E 00 00 00 00 00");
        cause("dirty-head");
        assertThat(List.of(send(Rig.UNLOAD), send(Rig.TEST_UNIT_READY))).containsExactly("1/00/17", "2/3A/00");
    }

    @ParameterizedTest
    @CsvSource({"14 03 000001 00, 5/24/00 C9 00 01", "14 00 000000 00, GOOD", "14 01 000001 00, 0/00/00"})
    void aDamagedCartridgeLeavesTheRulesOfRecoverBufferedData(String cdb, String outcome) {
        loadDamaged();
        rig.setBlockLength(512);
        assertThat(send(cdb)).isEqualTo(outcome);
    }

    @Test
    void aDamagedCartridgeResetsTheLogPages() {
        rig.load(false).record("a").good(Rig.UNLOAD);
        rig.drive.takeOut();
        loadDamaged();
        rig.assertData("4D 00 42 00 00 0005 000C 00", "02 00 000E 0005 60 04 00000000");
        assertThat(counts(0x34)).containsExactly("18=1");
    }

    @Test
    void aDamagedCartridgeKeepsTheClockFromBeingSet() {
        loadDamaged();
        assertThat(rig.select("21 0A 0100000000000000 05 00")).isEqualTo("1/37/00");
        assertModePage(0x21, "21 0A 0000000000000000 01 00");
    }

    @Test
    void aDamagedCartridgeEndsAMountMessage() {
        putInLibrary();
        assertThat(display(0x40, "in", "")).isEqualTo("IN");
        loadDamaged();
        assertThat(shown()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aDamagedCartridgeEndsADemountMessage(boolean byHost) {
        putInLibrary();
        loadDamaged();
        assertThat(display(0xE0, "out", "in")).isEqualTo("OUT");
        if (byHost) {
            assertThat(List.of(send(Rig.UNLOAD), send(Rig.UNLOAD))).containsExactly("3/31/00", GOOD);
        } else {
            rig.drive.takeOut();
        }
        assertThat(shown()).isEqualTo("IN");
    }

    @ParameterizedTest
    @CsvSource({"false, 1/00/00, 0001", "true, 2/3A/00, 0000"})
    void anUnloadWritesTheVcrUnlessTheCartridgeIsProtected(boolean writeProtected, String next, String errors) {
        assertThat(rig.load(writeProtected).select("25 1E 00 07 0000 0000 01" + zeros(23)))
                .isEqualTo(GOOD);
        cause("vcr-error");
        assertThat(Stream.of(Rig.UNLOAD, Rig.UNLOAD, Rig.TEST_UNIT_READY, Rig.TEST_UNIT_READY)
                        .map(this::send))
                .containsExactly("1/00/00", GOOD, next, "2/3A/00");
        rig.assertData("4D 00 72 00 00 000C 000A 00", "32 00 0012 000C 60 02" + errors);
    }

    @Test
    void aCleanerHasNoVcr() {
        cause("vcr-error");
        rig.create(new CartridgeSpec("FCLN001", "3570-CLEAN", 1));
        assertThat(rig.await(rig.drive.load("FCLN001", false))).isCompleted();
        assertThat(counts(0x32)).isEmpty();
    }

    private void loadDamaged() {
        cause("format-corrupted");
        assertThat(rig.await(rig.drive.load(Rig.LABEL, false))).isCompletedExceptionally();
        rig.host.takeAttentions();
    }
}
