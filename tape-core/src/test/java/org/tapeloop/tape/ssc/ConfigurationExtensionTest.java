package org.tapeloop.tape.ssc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.tapeloop.tape.drive.Rig;

/** Programmable early warning and append-only mode, on a tape whose early warning is at 31,457,280 bytes. */
class ConfigurationExtensionTest {
    private static final String FORMAT = "04 00 00 00 00 00";

    @AutoClose
    private final Rig rig = Rig.loaded("lto6");

    private String select(int writeMode, int megabytes) {
        return rig.select("50 01 001C 00 %X2 %04X".formatted(writeMode, megabytes) + "00".repeat(24));
    }

    private String allow(int kind, int partition, long object) {
        return rig.send("82 00 %02X %02X %016X 00000000".formatted(kind, partition, object))
                .outcome();
    }

    private String write() {
        return rig.write(Rig.ascii("x")).outcome();
    }

    private int positionFlags() {
        return rig.send("34 06 00 00 00 00 00 00 00 00").data()[0] & 0x41;
    }

    @Test
    void aWriterIsWarnedOnceEachTimeItEntersTheZone() {
        assertThat(select(0, 30)).isEqualTo("GOOD");
        for (int pass = 0; pass < 2; pass++) {
            assertThat(rig.write(Rig.noise(1_457_000)).outcome()).isEqualTo("GOOD");
            assertThat(positionFlags()).isZero();
            assertThat(Rig.sense(rig.write(Rig.noise(1000)))).isEqualTo("F0 40 00000000 0007");
            assertThat(positionFlags()).isOne();
            rig.record("more", "|").good(Rig.REWIND);
            assertThat(positionFlags()).isZero();
        }
        rig.good("11 03 000000 00");
        assertThat(rig.position()).isEqualTo(4);
        assertThat(rig.send(Rig.WRITE_FILEMARK).outcome()).isEqualTo("0/00/07");
        assertThat(rig.write(Rig.noise(15_000_000)).outcome()).isEqualTo("GOOD");
        assertThat(rig.write(Rig.noise(15_000_000)).outcome()).isEqualTo("0/00/02");
        assertThat(positionFlags()).isEqualTo(0x41);
        select(0, 0);
        assertThat(positionFlags()).isEqualTo(0x40);
    }

    @Test
    void theZoneIsMeasuredAfterCompression() {
        select(0, 30);
        for (int block = 0; block < 8; block++) {
            assertThat(rig.write(new byte[1 << 20]).outcome()).isEqualTo("GOOD");
        }
        assertThat(positionFlags()).isZero();
    }

    @Test
    void aZoneLargerThanThePartitionCoversAllOfIt() {
        select(0, 0xFFFF);
        assertThat(List.of(write(), write())).containsExactly("0/00/07", "GOOD");
        rig.good(Rig.REWIND);
        assertThat(write()).isEqualTo("0/00/07");
    }

    @Test
    void appendOnlyModeProtectsEveryBlock() {
        assertThat(select(1, 0)).isEqualTo("GOOD");
        rig.good(FORMAT);
        rig.record("a", "|", "|").space(1, -1);
        rig.record("b").good(Rig.REWIND, "10 00 000000 00");
        assertThat(write()).isEqualTo("7/5A/02");
        for (String cdb : List.of(Rig.WRITE_FILEMARK, "19 00 00 00 00 00", FORMAT)) {
            assertThat(rig.send(cdb).outcome()).as(cdb).isEqualTo("7/5A/02");
        }
        assertThat(rig.alerts()).containsExactly(9);
        assertThat(rig.readAll()).containsExactly("a", "|", "b");
    }

    @Test
    void aFormatMustNotEraseAnotherPartition() {
        PartitioningTest.partition(rig);
        rig.good(PartitioningTest.locate(1));
        rig.record("a").good(Rig.REWIND);
        select(1, 0);
        assertThat(rig.send(FORMAT).outcome()).isEqualTo("7/5A/02");
        assertThat(allow(2, 0, 0)).isEqualTo("GOOD");
        rig.good(FORMAT);
    }

    @Test
    void aPermissionIsForOnePlaceAndOneUse() {
        rig.record("a", "b", "c").good(Rig.REWIND);
        assertThat(allow(1, 0, 0)).isEqualTo("5/20/0C");
        select(1, 0);
        assertThat(List.of(allow(1, 0, 1), allow(1, 1, 0), allow(3, 0, 0), write()))
                .containsExactly("5/3B/00", "5/3B/00", "5/24/00", "7/5A/02");
        assertThat(List.of(allow(2, 0, 0), write())).containsExactly("GOOD", "7/5A/02");
        assertThat(List.of(allow(1, 0, 0), allow(0, 0, 0), write())).containsExactly("GOOD", "GOOD", "7/5A/02");
        allow(1, 0, 0);
        rig.read(0, 1);
        assertThat(write()).isEqualTo("7/5A/02");
        assertThat(List.of(allow(1, 0, 1), write(), write())).containsOnly("GOOD");
        rig.space(0, -2);
        assertThat(write()).isEqualTo("7/5A/02");
        rig.good(Rig.REWIND);
        assertThat(rig.readAll()).containsExactly("a", "x", "x");
    }

    @Test
    void allPagesAndSubpagesStillFitModeSense6() {
        assertThat(rig.send("1A 00 3F FF FF 00").outcome()).isEqualTo("GOOD");
    }

    @Test
    void theModeIsLeftOnlyWithoutATape() {
        select(1, 0);
        assertThat(List.of(select(0, 0), select(2, 0))).containsOnly("5/26/00");
        rig.record("a").good(Rig.UNLOAD);
        assertThat(select(0, 0)).isEqualTo("GOOD");
        rig.good(Rig.LOAD);
        rig.host.takeAttentions();
        assertThat(write()).isEqualTo("GOOD");
    }
}
