package org.tapeloop.tape.ssc;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.tape.disk.SimulatedDisk;
import org.tapeloop.tape.drive.DriveSnapshot;
import org.tapeloop.tape.drive.EarlyWarning;
import org.tapeloop.tape.drive.Rig;

/** Partitions, and the commands that move among them, on an LTO-6 cartridge of 33,554,432 bytes. */
class PartitioningTest {
    private static final String FORMAT = "04 00 01 00 00 00";
    private static final String SENSE = "1A 08 11 00 FF 00";

    /** As Linux st asks for a partition 1 of 2 MB. */
    static final String TWO = "11 0A 03 01 34 03 00 00 FFFF 0002";

    @AutoClose
    private final Rig rig = Rig.loaded("lto6");

    static void partition(Rig rig) {
        assertThat(rig.select(TWO)).isEqualTo("GOOD");
        rig.good(FORMAT);
    }

    static String locate(int partition) {
        return "2B 02 00 00000000 00 %02X 00".formatted(partition);
    }

    @Test
    void sizesAndDataSurviveARestart() {
        rig.record("old").good(Rig.REWIND);
        rig.assertData(SENSE, "13 68 10 00 11 0E 03 00 3C 03 06 00 0021 0000 0000 0000");
        partition(rig);
        rig.record("zero", "|").good(locate(1));
        rig.record("one", "|");
        try (Rig later = rig.afterPowerCut()) {
            later.assertData(SENSE, "13 68 10 00 11 0E 03 01 3C 03 06 00 001F 0002 0000 0000");
            later.assertData(
                    "4D 00 57 00 00 02 02 00 18 00", "17 00 003C 0202 63 10 07 00 0000 0000001F 07 00 0001 00000002");
            assertThat(later.readAll()).containsExactly("zero", "|");
            later.good(locate(1));
            assertThat(later.readAll()).containsExactly("one", "|");
            later.assertData(Rig.SHORT_POSITION, "00 01 0000 00000002 00000002 00 000000 00000000");
            later.assertData(
                    "34 08 00 00 00 00 00 00 20 00",
                    "00 01 001C 00 000000 0000000000000002 0000000000000002 0000000000000000");
            later.good(Rig.REWIND);
            later.assertData("34 06 00 00 00 00 00 00 00 00", "80 000000 00000000" + "00".repeat(24));
        }
    }

    @Test
    void earlyWarningIsPerPartition() {
        partition(rig);
        rig.good(locate(1));
        assertThat(rig.write(Rig.noise(1_874_000)).outcome()).isEqualTo("GOOD");
        assertThat(Rig.sense(rig.write(Rig.noise(1000)))).isEqualTo("F0 40 00000000 0002");
        assertThat(Rig.sense(rig.write(Rig.noise(0x20000)))).isEqualTo("F0 4D 00020000 0002");
        rig.good(locate(0));
        assertThat(rig.write(Rig.noise(3_000_000)).outcome()).isEqualTo("GOOD");
    }

    @Test
    void onlyAFormatAtTheBeginningErases() {
        rig.record("kept").select(TWO);
        assertThat(rig.send(FORMAT).outcome()).isEqualTo("5/3B/0C");
        assertThat(rig.send(locate(1)).outcome()).isEqualTo("5/24/00");
        rig.good(Rig.REWIND);
        assertThat(rig.readAll()).containsExactly("kept");
        rig.good(Rig.REWIND, FORMAT, locate(1));
        rig.write(Rig.noise(1 << 20));
        rig.good(Rig.REWIND, "04 00 00 00 00 00");
        assertThat(rig.drive.snapshot().tape())
                .extracting(DriveSnapshot.Tape::capacityBytes)
                .isEqualTo(32L << 20);
        assertThat(rig.disk.usedBytes()).isLessThan(1000);
    }

    @ParameterizedTest
    @CsvSource({
        "03 03 5C 03 00 00 0000 0000 0000 0000, 03 3C 03 06 00 0008 0008 0008 0008",
        "03 00 9C 03 00 00 0000 0000 0000 0000, 01 3C 03 06 00 0001 0020 0000 0000",
        "03 02 2C 03 00 00 1388 FFFF 0BB8 0000, 02 3C 03 06 00 0005 0019 0003 0000",
        "03 01 3C 03 07 00 0001 0001 0000 0000, 01 3C 03 06 00 000A 0017 0000 0000"
    })
    void eachWayOfAskingGivesAwayTheWholeTape(String asked, String made) {
        assertThat(rig.select("11 0E" + asked)).isEqualTo("GOOD");
        rig.good(FORMAT);
        rig.assertData(SENSE, "13 68 10 00 11 0E 03" + made);
        assertThat(rig.select("11 0E 03" + made)).isEqualTo("GOOD");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0A 03 04 34 03 00 00 FFFF 0002",
                "0A 03 02 34 03 00 00 FFFF 0002",
                "0A 03 01 34 03 00 00 FFFF FFFF",
                "0A 03 01 34 03 00 00 FFFF 0022",
                "0A 03 01 34 03 00 00 FFFF 0000",
                "0A 03 01 3C 03 0F 00 FFFE FFFE",
                "0A 03 01 74 03 00 00 FFFF 0002",
                "04 03 01 34 03"
            })
    void anImpossibleLayoutIsRefused(String page) {
        assertThat(rig.select("11" + page)).isEqualTo("5/26/00");
    }

    /** What mkltfs sends. The last two columns are the capacities that result. */
    @ParameterizedTest
    @CsvSource({
        "67108864, 0001 FFFF, 8388608, 58720256",
        "67108864, FFFF 0001, 58720256, 8388608",
        "2500000000000, 0001 FFFF, 1000000000, 2499000000000"
    })
    void aSizeOfOneIsTheSmallestPartition(long capacity, String sizes, long first, long second) {
        try (Rig ltfs = new Rig(
                        new SimulatedDisk(1), Rig.model("lto6"), "LTO-6", capacity, EarlyWarning.PROPORTIONAL, null)
                .load(false)) {
            assertThat(ltfs.select("11 0E 03 01 3C 03 09 00" + sizes + "0000 0000"))
                    .isEqualTo("GOOD");
            ltfs.good(FORMAT);
            assertThat(ltfs.drive.snapshot().tape().capacityBytes()).isEqualTo(first);
            ltfs.good(locate(1));
            assertThat(ltfs.drive.snapshot().tape().capacityBytes()).isEqualTo(second);
        }
    }

    /** The first two are what Linux sends for {@code mt mkpartition -1000}, and the last is in units of a TB. */
    @ParameterizedTest
    @CsvSource({"2000000000, 09, 1000000000", "4294967296, 09, 1000000000", "2500000000000, 0C, 1000000000000"})
    void aSizeOfOneIsAWholeUnitWhereThereIsRoom(long capacity, String units, long first) {
        try (Rig large = new Rig(
                        new SimulatedDisk(1), Rig.model("lto6"), "LTO-6", capacity, EarlyWarning.PROPORTIONAL, null)
                .load(false)) {
            assertThat(large.select("11 0E 03 01 3C 03" + units + "00 0001 FFFF 0000 0000"))
                    .isEqualTo("GOOD");
            large.good(FORMAT);
            assertThat(large.drive.snapshot().tape().capacityBytes()).isEqualTo(first);
        }
    }

    @Test
    void aTerabyteIsNotTheSmallestPartition() {
        assertThat(rig.select("11 0E 03 01 3C 03 0C 00 0001 FFFF 0000 0000")).isEqualTo("5/26/00");
    }

    @Test
    void theMediumAndTheGenerationSetTheLimits() {
        try (Rig old = Rig.loaded("lto4");
                Rig oldMedium = Rig.empty(Rig.model("lto5"), "LTO-4").load(false);
                Rig worm = Rig.empty(Rig.model("lto5"), "LTO-5-WORM").load(false);
                Rig tab = Rig.empty(Rig.model("lto5"), "LTO-5").load(true)) {
            assertThat(old.send(FORMAT).outcome()).isEqualTo("5/20/00");
            assertThat(oldMedium.select("11 0A 00 01 34 03 00 00 FFFF 0002")).isEqualTo("5/26/00");
            assertThat(worm.send(FORMAT).outcome()).isEqualTo("7/30/0C");
            assertThat(tab.send(FORMAT).outcome()).isEqualTo("7/27/00");
        }
    }

    @Test
    void theLongCommandsReachAnyNumber() {
        partition(rig);
        rig.good(locate(1));
        rig.record("a", "|", "b", "c", "|", "d").good(Rig.REWIND, "92 0A 00 01 0000000000000002 00000000");
        assertThat(rig.readAll()).containsExactly("d");
        rig.good("92 00 00 00 0000000000000003 00000000", "91 00 00 00 FFFFFFFFFFFFFFFF 00000000");
        assertThat(rig.position()).isEqualTo(2);
        assertThat(Rig.sense(rig.send("91 00 00 00 7FFFFFFFFFFFFFFF 00000000"))).isEqualTo("70 80 00000000 0001");
        assertThat(Rig.sense(rig.send("91 01 00 00 8000000000000000 00000000"))).isEqualTo("70 40 00000000 0004");
        assertThat(Rig.sense(rig.send("91 01 00 00 0000000000000005 00000000"))).isEqualTo("F0 08 00000003 0005");
        assertThat(rig.send("92 00 00 00 FFFFFFFFFFFFFFFF 00000000").outcome()).isEqualTo("8/00/05");
        rig.good(Rig.REWIND, "92 1A 00 01 0000000000000000 00000000");
        assertThat(rig.position()).isEqualTo(6);
    }
}
