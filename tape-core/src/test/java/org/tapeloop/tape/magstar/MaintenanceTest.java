package org.tapeloop.tape.magstar;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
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
        offer("power-up-seconds", "10");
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
        assertThat(rig.drive.unit().automation().get("3570.current-id")).contains("5");
        assertField(sense(), 19, "20");
        assertThat(other.send(Rig.TEST_UNIT_READY).outcome()).isEqualTo("2/3A/00");
    }

    @Test
    void theChangerRunsOnlyTheLibraryDiagnostic() {
        LocalInitiator changer = changer();
        rig.drive
                .unit()
                .automation()
                .offerLater("3570.diagnostic", then -> rig.scheduler.execute(() -> then.accept("failed")));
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
}
