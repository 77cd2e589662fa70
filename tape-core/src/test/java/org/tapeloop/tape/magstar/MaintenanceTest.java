package org.tapeloop.tape.magstar;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.runtime.VirtualScheduler;
import org.tapeloop.scsi.automation.MagstarLibrary.Verdict;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.local.LocalTask;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.tape.disk.SimulatedDisk;
import org.tapeloop.tape.drive.Rig;

/** Buffers, microcode and diagnostics. */
class MaintenanceTest extends MagstarCase {
    @Test
    void buffers() {
        rig.assertData("3C 03 0A 000000 000004 00", "04 010000");
        assertThat(send("3B 01 0A 000010 000002 00", "ABCD")).isEqualTo(GOOD);
        rig.assertData("3C 01 0A 000010 000003 00", "ABCD00");
        rig.assertData("3C 01 08 000000 000010 00", text("IBM     03570C00", 16));
        assertThat(send("3C 01 0A 000004 000003 00")).isEqualTo("5/24/00 C0 00 03");
        assertThat(send("3C 03 0A 000010 000004 00")).isEqualTo("5/24/00 C0 00 03");
        assertThat(send("3C 02 0A 000000 000003 00")).isEqualTo("5/24/00 CA 00 01");
        assertThat(send("3C 01 0F 000000 000003 00")).isEqualTo("5/24/00 C0 00 02");
        assertThat(send("3B 01 00 000000 000001 00", "00")).isEqualTo("5/24/00 C0 00 02");
        assertThat(send("3B 01 0F 000000 00000D 00", text("0000013A1234", 13))).isEqualTo(GOOD);
        assertThat(rig.host.takeAttentions()).containsExactly("6/3F/03");
        rig.assertData("12 01 80 00 FF 00", "01 80 00 0C" + text("0000013A1234", 12));
    }

    @Test
    void microcodeRestartsBothUnits() {
        LocalInitiator changer = changer();
        LocalInitiator other = rig.attach(2);
        assertThat(send("3B 06 01 000000 000010 00", zeros(16))).isEqualTo(GOOD);
        assertThat(other.takeAttentions()).isEmpty();
        assertThat(send("3B 07 01 000010 000002 00", zeros(2))).isEqualTo(GOOD);
        assertThat(other.takeAttentions()).containsExactly("6/29/00", "6/3F/01");
        assertThat(changer.takeAttentions()).containsExactly("6/29/00");
        rig.host.takeAttentions();
        assertThat(send("3B 07 00 000000 000010 00", zeros(16))).isEqualTo(GOOD);
        assertThat(send("3B 07 00 000020 000010 00", zeros(16))).isEqualTo("5/24/00 C0 00 03");
        assertThat(other.takeAttentions()).containsExactly("6/29/00");
    }

    @ParameterizedTest
    @CsvSource({
        "3B 0E 01 000010 000010 00, 5/24/00 CB 00 01",
        "3B 02 01 000010 000010 00, 5/24/00 CA 00 01",
        "3B 06 01 000011 000010 00, 5/24/00 C0 00 03",
        "3B 06 0A 000010 000010 00, 5/24/00 C0 00 02"
    })
    void aRefusedPieceGivesUpTheImage(String cdb, String sense) {
        LocalInitiator other = rig.attach(2);
        assertThat(send("3B 06 01 000000 000010 00", zeros(16))).isEqualTo(GOOD);
        assertThat(send(cdb, zeros(16))).isEqualTo(sense);
        rig.scheduler.advance(Duration.ofMinutes(1));
        assertThat(other.takeAttentions()).isEmpty();
    }

    @Test
    void aPieceThatAnAttentionStopsGivesUpTheImageButAStrangersDoesNot() {
        LocalInitiator other = rig.attach(2);
        assertThat(send("3B 06 01 000000 000010 00", zeros(16))).isEqualTo(GOOD);
        rig.drive.unit().raise(Sense.unitAttention(Asc.MODE_PARAMETERS_CHANGED));
        assertThat(send("3B 06 01 000010 000010 00", zeros(16))).isEqualTo("6/2A/01");
        rig.scheduler.advance(Duration.ofMinutes(1));
        assertThat(send("3B 06 01 000000 000010 00", zeros(16))).isEqualTo(GOOD);
        assertThat(other.send("3B 06 01 000010 000010 00", zeros(16)).outcome()).isEqualTo("6/2A/01");
        rig.scheduler.advance(Duration.ofMinutes(1));
        assertThat(other.takeAttentions()).containsExactly("6/29/00", "6/3F/01");
    }

    @Test
    void aDumpOrTheMicrocodeReplacesWhatIsOnTheCartridge() {
        rig.load(false).record("a", "b", "c");
        assertThat(List.of(diagnose("10", "0160 00 00"), diagnose("11", "0161 01 00")))
                .containsOnly(GOOD);
        assertThat(rig.readAll()).containsExactly(Rig.text(rig.send("3C 01 00 000000 000400 00")), "|");
        assertThat(diagnose("11", "0170 01 00")).isEqualTo(GOOD);
        assertThat(rig.select("10 0E 00 00 00 00 0014 C0 00 18 000000 01 04")).isEqualTo(GOOD);
        assertThat(diagnose("11", "0161 01 00")).isEqualTo(GOOD);
        rig.assertData(RESULTS, "80 00 004D 0161 00 00 01" + zeros(72));
        assertThat(rig.readAll()).extracting(String::strip).containsExactly("FMR 3570 2M3Q", "|");
    }

    @Test
    void aTrapMakesADumpThatNoForcedOneReplacesUntilItIsRead() {
        rig.load(false);
        cause("write-error");
        assertThat(rig.send(Rig.WRITE_FILEMARK).sense()[18]).isZero();
        assertThat(diagnose("10", "0190 00 00 0C00")).isEqualTo(GOOD);
        assertField(rig.send(Rig.WRITE_FILEMARK).sense(), 18, "20");
        for (String cause : List.of("3/0C/00", "forced")) {
            assertThat(diagnose("10", "0160 00 00")).isEqualTo(GOOD);
            assertThat(Rig.text(rig.send("3C 01 00 000000 000400 00"))).startsWith("03570C00 " + cause);
        }
    }

    @Test
    void itIsBusyWhileItPowersUp() {
        putInLibrary();
        library.powerUpTime = Duration.ofSeconds(10);
        rig.load(false);
        assertThat(diagnose("12", "2002 01 00")).isEqualTo(GOOD);
        rig.scheduler.advance(Duration.ofSeconds(9));
        assertThat(List.of(send("12 00 00 00 FF 00"), send(Rig.TEST_UNIT_READY)))
                .containsOnly("BUSY");
        rig.scheduler.advance(Duration.ofSeconds(1));
        assertThat(rig.host.takeAttentions()).containsExactly("6/29/00");
    }

    @Test
    void aConversionWaitsForAHardReset() {
        putInLibrary();
        LocalInitiator changer = changer();
        for (String conversion : List.of("4A C12 C00", "49 C00 C12")) {
            String[] fields = conversion.split(" ", 3);
            rig.good("40 00 01 %s 000000000000".formatted(fields[0]));
            assertThat(Rig.text(rig.send("12 00 00 00 FF 00"))).contains("03570" + fields[1]);
            rig.port.reset(Reset.TARGET, null);
            rig.scheduler.settle();
            assertThat(rig.host.takeAttentions()).containsExactly("6/29/00", "6/3F/02", "6/3F/03");
            assertThat(changer.takeAttentions()).contains("6/3F/02", "6/3F/03");
            assertThat(Rig.text(rig.send("12 00 00 00 FF 00"))).contains("03570" + fields[2]);
        }
    }

    @Test
    void diagnosticsWithResults() {
        rig.good("1D 14 00 0000 00");
        assertThat(send("1D 10 00 0004 00", zeros(4))).isEqualTo(GOOD);
        rig.assertData(RESULTS, "00 00 0002 00 80");
        assertThat(diagnose("10", "0100 00 00")).isEqualTo(GOOD);
        rig.assertData(RESULTS, "80 00 004D 0100 00 00 00" + zeros(72));
        assertThat(diagnose("10", "0101 01 00")).isEqualTo("2/3A/00");
        rig.load(false);
        Map.of("0100", "04", "0101", "00", "0161", "00", "0170", "00").forEach((id, flags) -> {
            assertThat(diagnose("11", id + "01 00")).isEqualTo(GOOD);
            rig.assertData(RESULTS, "80 00 004D" + id + "00 00" + flags + zeros(72));
        });
    }

    @ParameterizedTest
    @CsvSource({
        "00, 0100 00 00, 5/24/00 CC 00 01", "14, 0100 00 00, 5/24/00 C0 00 03", "10, 0161 01 00, 5/24/00 C8 00 01",
        "10, 2002 01 00, 5/24/00 C9 00 01", "10, 0103 00 00, 5/26/00 80 00 04", "10, 0101 00 00, 5/26/00 88 00 06",
        "10, 0190 00 00, 5/26/00 80 00 02", "10, 0102 00 00, 5/2C/00 C0 00 00", "12, 0001 00 00 05, 5/2C/00 C0 00 00"
    })
    void sendDiagnosticRefuses(String flags, String routine, String refusal) {
        rig.load(false);
        assertThat(diagnose(flags, routine)).isEqualTo(refusal);
    }

    @Test
    void aChangeOfScsiIdDropsReservationsOnceItIsRead() {
        putInLibrary();
        LocalInitiator other = rig.attach(2);
        rig.good("16 00 00 00 00 00");
        assertThat(diagnose("12", "0001 00 00 05")).isEqualTo(GOOD);
        assertThat(other.send(Rig.TEST_UNIT_READY).outcome()).isEqualTo("RESERVATION_CONFLICT");
        rig.assertData(RESULTS, "80 00 0006 0001 00 00 05 02");
        assertThat(link().currentScsiId()).isEqualTo(5);
        assertField(sense(), 19, "20");
        assertThat(other.send(Rig.TEST_UNIT_READY).outcome()).isEqualTo("2/3A/00");
    }

    @Test
    void theChangerRunsOnlyTheLibraryDiagnostic() {
        LocalInitiator changer = changer();
        putInLibrary();
        library.verdict = Verdict.FAILED;
        assertThat(changer.send("1D 10 00 0008 00", "80 00 0004 0100 00 00").outcome())
                .isEqualTo("5/26/00");
        assertThat(changer.send("1D 10 00 0008 00", "80 00 0004 0102 00 00").outcome())
                .isEqualTo(GOOD);
        assertThat(changer.send(RESULTS).dataHex())
                .isEqualTo(
                        "80 00 00 4D 01 02 00 00 03 " + rig.send(logSense(0x71)).dataHex())
                .contains("34 32 00 00 34");
        rig.assertData(RESULTS, "00 00 0002 00 80");
    }

    @Test
    void aDumpShowsTrapsAndParametersUntilAReset() {
        rig.load(false);
        for (String routine : List.of(
                "0190 00 00 0007",
                "0190 00 00 0009",
                "0191 00 00 0007",
                "2000 00 00 1234" + zeros(10),
                "2001 01 00",
                "0160 00 00")) {
            assertThat(diagnose("12", routine)).isEqualTo(GOOD);
        }
        assertThat(Rig.text(rig.send("3C 01 00 000000 000400 00"))).contains("parameters=1234", "traps={9}");
        assertThat(rig.send("03 00 00 00 FF 00").data()[18]).isEqualTo((byte) 0x20);
        assertThat(diagnose("12", "2002 01 00")).isEqualTo(GOOD);
        assertThat(rig.host.takeAttentions()).containsExactly("6/29/00");
        rig.assertData("3C 01 00 000000 000004 00", zeros(4));
    }

    @ParameterizedTest
    @CsvSource({
        "write-fence, GOOD, 01",
        "write-error, GOOD, 01",
        "reel-failure, GOOD, 01",
        "needs-operator, 2/04/03, ''",
        "not-configured, 4/4C/00, ''"
    })
    void aDriveThatCannotWriteOverwritesNothing(String condition, String outcome, String flags) {
        rig.load(false).record("a");
        cause(condition);
        for (String id : List.of("0161", "0170")) {
            assertThat(diagnose("11", id + "01 00")).isEqualTo(outcome);
            rig.assertData(
                    RESULTS, flags.isEmpty() ? "00 00 0002 00 80" : "80 00 004D" + id + "00 00" + flags + zeros(72));
        }
        cause();
        rig.good(Rig.REWIND);
        assertThat(rig.readAll()).containsExactly("a");
    }

    @Test
    void noOtherDiagnosticOrFormOfThoseTwoTouchesTheCartridge() {
        LocalInitiator changer = changer();
        rig.load(false).record("a", "|");
        for (String routine : List.of(
                "0001 00 00 05",
                "0100 0x 00",
                "0101 0x 00",
                "0102 0x 00",
                "0160 0x 00",
                "0161 0x 00",
                "0170 0x 00",
                "0190 0x 00 2400",
                "0191 0x 00 2400",
                "2000 0x 00" + zeros(12),
                "2001 0x 00",
                "2002 0x 00")) {
            for (int bits = 0; bits < 0x40; bits++) {
                String flags = "%02X".formatted(bits >> 1);
                String list = routine.replace("x", Integer.toString(bits & 1));
                changer.send("1D %s 00 0008 00".formatted(flags), "80 00 0004" + list);
                // PF and UnitOfL, with Cartridge Required
                if (!(flags + list).matches("1[13]01(61|70) 01 00")) {
                    diagnose(flags, list);
                    rig.host.takeAttentions();
                }
            }
        }
        rig.good(Rig.REWIND);
        assertThat(rig.readAll()).containsExactly("a", "|");
    }

    @ParameterizedTest
    @CsvSource({
        "1D 11 00 0008 00, 80 00 0004 0161 01 00",
        "1D 11 00 0008 00, 80 00 0004 0170 01 00",
        "15 10 00 00 14 00, 00 00 10 00 10 0E 00 00 00 00 0014 C0 00 18 000000 01 01",
        "55 10 0000000000 0038 00, 0000 00 10 0000 0008 0000000000000000 22 02 00 00 23 22 0000 0203 21 000000 00 01 40 00008000 00 0000 00 40 000000000000 00008000 00000000"
    })
    void aCartridgeThatCameWhileTheListWasOnItsWayIsLeftAlone(String cdb, String list) {
        rig.load(false).record("a");
        VirtualScheduler link = new VirtualScheduler();
        LocalInitiator slow = LocalInitiator.attach(link, rig.port, 2);
        slow.takeAttentions();
        LocalTask task = slow.start(Cdb.parse(cdb), Bytes.hex(list));
        assertThat(rig.await(rig.drive.unload())).isCompleted();
        assertThat(rig.await(rig.drive.load(rig.drive.takeOut(), false))).isCompleted();
        link.settle();
        rig.scheduler.settle();
        assertThat(task.outcome()).isEqualTo("2/04/00");
        assertThat(rig.host.takeAttentions()).containsExactly("6/28/00");
        assertThat(rig.readAll()).containsExactly("a");
        rig.record("b");
    }

    @ParameterizedTest
    @ValueSource(strings = {"0101", "0161", "0170"})
    void aFailedWriteBlocksADiagnosticAndKeepsItsErrorAndItsData(String id) {
        failBufferedWrite();
        assertThat(diagnose("11", id + "01 00")).isEqualTo(GOOD);
        rig.assertData(RESULTS, "80 00 004D" + id + "00 00 04" + zeros(72));
        assertThat(send(Rig.TEST_UNIT_READY)).isEqualTo("3/0C/00");
        rig.assertData("14 02 000100 00", text("bb", 2));
    }

    @ParameterizedTest
    @ValueSource(strings = {"data-check", "write-error", "reel-failure", "end-not-found"})
    void postBFindsWhatFailsReadsWritesOrMotion(String condition) {
        rig.load(false);
        cause(condition);
        assertThat(diagnose("10", "0101 01 00")).isEqualTo(GOOD);
        assertField(rig.send(RESULTS).data(), 0, "80 00 004D 0101 00 00 03 31 00 0044");
    }

    /** Tables 102 and 103 have 40/00 and 2C/00 for the drive alone. */
    @Test
    void theChangersDiagnosticsFailWithTheLibrarysCodes() {
        LocalInitiator changer = changer();
        String selfTest = "1D 14 00 0000 00";
        assertThat(changer.send(selfTest).outcome()).isEqualTo(GOOD);
        rig.disk.setFailing(SimulatedDisk.Operation.values());
        assertThat(List.of(send(selfTest), changer.send(selfTest).outcome())).containsExactly("4/40/00", "4/44/00");
        rig.disk.setFailing();
        cause("self-test-failure");
        assertThat(changer.send(selfTest).outcome()).isEqualTo("4/44/00");
    }

    @Test
    void theChangerRefusesTheLibraryDiagnosticWhileATapeIsLoaded() {
        LocalInitiator changer = changer();
        rig.load(false);
        assertField(changer.send("1D 10 00 0008 00", "80 00 0004 0102 00 00").sense(), 12, "2600 00 88 0006");
    }

    @Test
    void mode5TakesAWholeImage() {
        LocalInitiator other = rig.attach(2);
        assertThat(send("3B 05 00 000000 000010 00", zeros(16))).isEqualTo(GOOD);
        assertThat(other.takeAttentions()).containsExactly("6/29/00", "6/3F/01");
    }

    @Test
    void theSecondDumpAndTheVpdInDram() {
        rig.assertData("3C 01 07 000000 000010 00", text("IBM     03570C00", 16));
        assertThat(diagnose("10", "0160 00 00")).isEqualTo(GOOD);
        rig.assertData("3C 01 09 000000 000010 00", zeros(16));
        assertThat(diagnose("10", "0160 00 00")).isEqualTo(GOOD);
        rig.assertData("3C 01 09 000000 000010 00", text("03570C00 forced", 16));
    }
}
