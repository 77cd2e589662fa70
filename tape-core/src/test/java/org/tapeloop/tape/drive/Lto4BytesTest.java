package org.tapeloop.tape.drive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.scsi.field.Bytes.hex;
import static org.tapeloop.tape.drive.Rig.ascii;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.local.LocalTask;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.tape.disk.SimulatedDisk;

/** What the LTO-4 answers, byte for byte, as docs/models/lto.md lists it. */
class Lto4BytesTest {
    private static final String IDENTITY = "49424D2020202020 554C54333538302D5444342020202020";
    private static final String SERIAL_NUMBER = "31333130303030303031";

    @AutoClose
    private final Rig rig = Rig.loaded();

    @Test
    void inquiry() {
        assertData("12 00 00 00 FF 00", "01 80 05 02 21 00 00 02" + IDENTITY + "544C3031 0000");
        assertData("12 01 00 00 FF 00", "01 00 0004 00 80 83 B0");
        assertData("12 01 B0 00 FF 00", "01 B0 0002 01 00");
        assertData("12 01 80 00 FF 00", "01 80 000A" + SERIAL_NUMBER);
        assertData(
                "12 01 83 00 FF 00",
                "01 83 0046 02010022" + IDENTITY + SERIAL_NUMBER
                        + "01030008 5000000000000001 01140004 00000001 01130008 5000000000000002");
    }

    @Test
    void otherLunsAreAbsent() {
        LocalInitiator other = rig.host.at(Lun.of(1));
        assertThat(other.send("12 00 00 00 01 00").dataHex()).isEqualTo("7F");
        assertThat(other.send(Rig.TEST_UNIT_READY).outcome()).isEqualTo("5/25/00");
        assertData("A0 00 00 00 00 00 00 00 00 20 00 00", "00000008 00000000 0000000000000000");
    }

    @Test
    void blockLimitsAndDensities() {
        assertData("05 00 00 00 00 00", "00 FFFFFF 0001");
        String older = """
 42 42 00 0000 001CE6 007F 0200 00030D40 4C544F2D43564520 552D323820202020 556C747269756D20322F38542020202020202020
 44 44 80 0000 0025A6 007F 02C0 00061A80 4C544F2D43564520 552D333136202020 556C747269756D20332F31365420202020202020
 """;
        String density = "46 46 A0 0000 0031B5 007F 0380 %s 4C544F2D43564520 552D343136202020"
                + "556C747269756D20342F31365420202020202020";
        assertData("44 00 00 00 00 00 00 01 00 00", "009E 0000" + older + density.formatted("000C3500"));
        assertData("44 01 00 00 00 00 00 01 00 00", "0036 0000" + density.formatted("00000021"));
    }

    @Test
    void modePages() {
        String pages = """
                01 0A 08 00 00 00 00 00 00 00 00 00
                02 0E 00 00 00 00 00 00 00 00 00 00 00 00 00 00
                0A 0A 00 00 00 00 00 00 00 00 00 00
                8F 0E C0 80 00 00 00 01 00 00 00 01 00 00 00 00
                10 0E 00 00 00 00 00 0A 40 00 10 00 00 00 01 00
                18 06 00 00 00 00 00 00
                19 06 00 00 00 00 00 00
                1C 0A 08 00 00 00 00 00 00 00 00 00
                1D 1E 00 00 00 03
                """ + "00".repeat(26);
        assertData("1A 00 3F 00 FF 00", "8F 48 10 08 46 000000 00 000000" + pages);
        assertData("5A 08 3F 00 00 00 00 01 00 00", "008A 48 10 0000 0000" + pages);
        assertData("1A 08 50 00 FF 00", "13 48 10 00 10 0E 00000000 FFFF 0000 04 000000 01 00");
        byte[] sensed = rig.send("1A 00 3F 00 FF 00").data();
        assertThat(rig.host.send(Cdb.parse("15 10 00 00 90 00"), sensed).outcome())
                .isEqualTo("GOOD");
    }

    @Test
    void theBlockLengthIsSharedAndOthersAreTold() {
        LocalInitiator other = rig.attach(2);
        assertThat(rig.host
                        .send("55 10 00 00 00 00 00 00 10 00", "0000 00 10 0000 0008 7F 000000 00 000200")
                        .outcome())
                .isEqualTo("GOOD");
        assertThat(other.takeAttentions()).containsExactly("6/2A/01");
        assertThat(other.send("1A 00 00 00 0C 00").data()).isEqualTo(hex("0B 48 10 08 46 000000 00 000200"));
    }

    @ParameterizedTest
    @CsvSource({
        "buffered mode 2, 00 00 20 00, 8D 00 02",
        "a speed,         00 00 11 00, 88 00 02",
        "another density, 00 00 10 08 58 000000 00 000000, 80 00 04",
        "a block count,   00 00 10 08 46 000001 00 000000, 80 00 05",
        "no decompression, 00 00 10 00 0F 0E C0 00 00000001 00000001 00000000, 8F 00 07",
        "an algorithm,    00 00 10 00 10 0E 00 00 00 00 000A 40 00 10 000000 02 00, 89 00 12",
    })
    void modeSelectRefusesWhatTheDriveCannotDo(String what, String list, String pointer) {
        LocalTask task = rig.host.send("15 10 00 00 %02X 00".formatted(hex(list).length), list);
        assertThat(task.outcome()).as(what).isEqualTo("5/26/00");
        assertThat(Arrays.copyOfRange(task.sense(), 15, 18)).isEqualTo(hex(pointer));
    }

    @ParameterizedTest
    @CsvSource({
        "fixed with no block length, 08 01 00 00 01 00, C8 00 01",
        "the same on WRITE,          0A 01 00 00 01 00, C8 00 01",
        "setmarks,                   10 02 00 00 01 00, C9 00 01",
        "sequential filemarks,       11 02 00 00 01 00, CB 00 01",
        "unload at EOT,              1B 00 00 00 04 00, CA 00 04",
        "diagnostic pages,           1D 10 00 00 04 00, C0 00 03",
        "a second partition,         2B 02 00 00 00 00 00 00 01 00, C0 00 08",
        "another position form,      34 07 00 00 00 00 00 00 00 00, CC 00 01",
        "medium type descriptors,    44 02 00 00 00 00 00 01 00 00, C9 00 01",
    })
    void cdbsAreRefusedWithAPointer(String what, String cdb, String pointer) {
        LocalTask task = rig.send(cdb);
        assertThat(task.outcome()).as(what).isEqualTo("5/24/00");
        assertThat(Arrays.copyOfRange(task.sense(), 15, 18)).isEqualTo(hex(pointer));
    }

    @Test
    void senseDataHas96Bytes() {
        assertThat(rig.read(0, 512).sense()).isEqualTo(Arrays.copyOf(hex("F0 00 08 00000200 58 00000000 00 05"), 96));
        assertData("03 00 00 00 12 00", "70 00 00 00000000 58 00000000 00 00 00 000000");
    }

    @Test
    void readPositionShowsWhatIsStillBuffered() {
        assertData(Rig.SHORT_POSITION, "80 00 0000 00000000 00000000 00 000000 00000000");
        rig.record("a", "|", "bc", "def");
        assertData(Rig.SHORT_POSITION, "00 00 0000 00000004 00000002 00 000002 00000005");
        rig.good("10 00 00 00 00 00");
        assertData(Rig.SHORT_POSITION, "00 00 0000 00000004 00000004 00 000000 00000000");
        assertData(
                "34 06 00 00 00 00 00 00 00 00",
                "00 000000 00000000 0000000000000004 0000000000000001 0000000000000000");
    }

    @Test
    void logPagesCountWhatHappenedSinceTheLoad() throws IOException {
        rig.record("abcde", "xyz", "|").write(Rig.noise(2 << 20));
        rig.good(Rig.REWIND);
        rig.disk.open(Rig.LABEL + "/0.records").write(53 + 48, ByteBuffer.wrap(ascii("!")));
        rig.read(0, 2);
        rig.read(0, 3);
        assertData("4D 00 00 00 00 00 00 01 00 00", "00 00 000D 00 02 03 06 0C 10 11 12 2E 31 32 33 34");
        assertData(
                "4D 00 42 00 00 00 00 01 00 00",
                "02 00 001C 0003 60 04 00000000 0005 60 08 0000000000200008 0006 60 04 00000000");
        assertData(
                "4D 00 43 00 00 00 00 01 00 00",
                "03 00 001C 0003 60 04 00000000 0005 60 08 0000000000000005 0006 60 04 00000001");
        assertData("4D 00 4C 00 00 00 00 01 00 00", """
                0C 00 003C 0000 60 08 0000000000200008 0001 60 08 0000000000200008
                           0002 60 08 0000000000000005 0003 60 08 0000000000000002 0100 60 08 0000000000000000
                """);
        assertData(
                "4D 00 71 00 00 00 00 01 00 00",
                "31 00 0020 0001 60 04 0000001D 0002 60 04 00000000 0003 60 04 00000020 0004 60 04 00000000");
        rig.good(Rig.UNLOAD, Rig.LOAD);
        rig.host.takeAttentions();
        assertData("4D 00 4C 00 00 00 00 00 10 00", "0C 00 003C 0000 60 08 0000000000000000");
        assertThat(rig.drive.counters().get(DriveCounter.BYTES_WRITTEN)).isEqualTo(0x200008);
    }

    @Test
    void theSelfTestFailsWithTheDisk() {
        rig.good("1D 04 00 00 00 00");
        rig.disk.setFailing(SimulatedDisk.Operation.SYNC);
        assertThat(rig.send("1D 04 00 00 00 00").outcome()).isEqualTo("4/3E/03");
    }

    @Test
    void reservationsKeepOthersFromTheTape() {
        LocalInitiator other = rig.attach(2);
        rig.good("16 00 00 00 00 00");
        assertThat(other.send(Rig.REWIND).outcome()).isEqualTo("RESERVATION_CONFLICT");
        assertThat(other.send("05 00 00 00 00 00").outcome()).isEqualTo("GOOD");
        rig.good("57 00 00 00 00 00 00 00 00 00");

        rig.host.send("5F 00 00 00 00 00 00 00 18 00", "0000000000000000 00000000000000AB 0000000000000000");
        rig.host.send("5F 01 03 00 00 00 00 00 18 00", "00000000000000AB 0000000000000000 0000000000000000");
        assertData("5E 00 00 00 00 00 00 00 20 00", "00000001 00000008 00000000000000AB");
        assertThat(other.send(Rig.WRITE_FILEMARK).outcome()).isEqualTo("RESERVATION_CONFLICT");
        rig.good(Rig.WRITE_FILEMARK);
    }

    private void assertData(String cdb, String expected) {
        rig.assertData(cdb, expected);
    }
}
