package org.tapeloop.tape.ssc;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.tape.drive.Rig;

/** Logical block protection, VERIFY and the clock. */
class IntegrityTest {
    /** {@code 123456789} with its CRC32C, E3069283h, least significant byte first as LTFS sends it. */
    private static final String GUARDED = "31 32 33 34 35 36 37 38 39 83 92 06 E3";

    @AutoClose
    private final Rig rig = Rig.loaded("lto7");

    private static String protection(String fields) {
        return "4A F0 001C" + fields + "00".repeat(25);
    }

    @Test
    void theCrcIsCheckedOnWriteNotStoredAndMadeForTheHostThatAsks() {
        LocalInitiator other = rig.attach(2);
        assertThat(rig.select(protection("02 04 C0"))).isEqualTo("GOOD");
        assertThat(rig.write(Bytes.hex(GUARDED)).outcome()).isEqualTo("GOOD");
        assertThat(Rig.sense(rig.write(Bytes.hex(GUARDED.replace("31", "30"))))).isEqualTo("70 04 00000000 1001");
        assertThat(rig.write(new byte[4]).outcome()).isEqualTo("5/24/00");
        rig.setBlockLength(13);
        assertThat(rig.write(1, 2, Bytes.hex(GUARDED + GUARDED)).outcome()).isEqualTo("GOOD");
        assertThat(rig.write(1, 2, Bytes.hex(GUARDED + GUARDED.replace("E3", "E2")))
                        .outcome())
                .isEqualTo("4/10/01");
        rig.good(Rig.REWIND);
        rig.assertData("08 01 00 00 02 00", GUARDED + GUARDED);
        other.takeAttentions();
        assertThat(Rig.text(other.send("08 00 00 00 09 00"))).isEqualTo("123456789");
        assertThat(rig.readAll()).isEmpty();
    }

    @Test
    void reedSolomonIsOfferedFromLto5AndCrc32cFromLto7() {
        for (String fields : List.of("03 04 C0", "01 08 C0", "02 08 C0", "00 00 80")) {
            assertThat(rig.select(protection(fields))).isEqualTo("5/26/00");
        }
        rig.assertData("12 00 00 00 06 00", "01 80 05 02 21 01");
        try (Rig older = Rig.loaded("lto6")) {
            assertThat(older.select(protection("02 04 C0"))).isEqualTo("5/26/00");
            older.assertData("12 00 00 00 06 00", "01 80 05 02 21 01");
        }
        try (Rig oldest = Rig.loaded("lto4")) {
            assertThat(oldest.select(protection("01 04 C0"))).isEqualTo("5/26/00");
        }
    }

    /** The CRCs are those that the table in LTFS gives. */
    @ParameterizedTest
    @ValueSource(strings = {"lto5", "lto6", "lto9"})
    void theReedSolomonCrcIsCheckedAndMade(String model) {
        String digits = "313233343536373839 4B4F673A";
        byte[] ramp = new byte[4096];
        for (int i = 0; i < ramp.length; i++) {
            ramp[i] = (byte) i;
        }
        try (Rig drive = Rig.loaded(model)) {
            drive.write(ramp);
            assertThat(drive.select(protection("01 04 C0"))).isEqualTo("GOOD");
            assertThat(drive.write(Bytes.hex(digits)).outcome()).isEqualTo("GOOD");
            assertThat(drive.write(Bytes.hex(GUARDED)).outcome()).isEqualTo("4/10/01");
            drive.good(Rig.REWIND);
            assertThat(drive.read(0, 4100).data()).isEqualTo(Bytes.concat(ramp, Bytes.hex("8B775D41")));
            drive.assertData("08 00 00000D 00", digits);
        }
    }

    @Test
    void verifyFindsWhatAReadWould() throws IOException {
        rig.record("aa", "bb", "|", "c", "|", "dd").good(Rig.REWIND, "13 20 000000 00");
        assertThat(rig.position()).isEqualTo(6);
        rig.good(Rig.REWIND, "13 00 000002 00");
        assertThat(Rig.sense(rig.send("13 00 000005 00"))).isEqualTo("F0 20 00000003 0000");
        assertThat(Rig.sense(rig.send("13 08 000005 00"))).isEqualTo("F0 08 00000003 0005");
        rig.setBlockLength(2);
        rig.good(Rig.REWIND);
        assertThat(Rig.sense(rig.send("13 01 FFFFFF 00"))).isEqualTo("F0 80 00FFFFFD 0001");
        rig.disk.open(Rig.LABEL + "/0.records").write(48, ByteBuffer.wrap(Rig.ascii("!")));
        rig.good(Rig.REWIND);
        assertThat(rig.send("13 20 000000 00").outcome()).isEqualTo("3/11/00");
        assertThat(rig.position()).isOne();
        assertThat(rig.alerts()).containsExactly(3, 5);
    }

    @Test
    void theClockRunsFromWhereAHostSetIt() {
        String report = "A3 0F 00000000 0000000C 00 00";
        String set = "A4 0F 00000000 0000000C 00 00";
        LocalInitiator other = rig.attach(2);
        rig.scheduler.advance(Duration.ofMillis(258));
        rig.assertData(report, "000A 00 00 000000000102 0000");
        assertThat(rig.host.send(set, "00000000 018000000000 0000").outcome()).isEqualTo("GOOD");
        assertThat(rig.host.send(set, "00000000 F10000000000 0000").outcome()).isEqualTo("5/26/00");
        rig.scheduler.advance(Duration.ofMillis(5));
        rig.assertData(report, "000A 02 00 018000000005 0000");
        assertThat(other.takeAttentions()).containsExactly("6/2A/10");
    }
}
