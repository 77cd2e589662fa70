package org.tapeloop.tape.magstar;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.local.LocalTask;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.drive.Rig;

class LogsTest extends MagstarCase {
    private static final String MESSAGE =
            "31 00 0044 0000 61 40 %s" + zeros(7) + "%s 0000 %s" + text("8000IBM13-00131000000103570C00", 30);

    private String select(String control, String page) {
        return send("4C 00 %s 00000000 %04X 00".formatted(control, Bytes.hex(page).length), page);
    }

    @ParameterizedTest
    @CsvSource({
        "32, 0054, 00 01 02 03 04 05 06 07 08 0A 0B 0C 0E 0F",
        "34, 0096, 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F 10 11 12 15 16 17 18 19 1B",
        "36, 0096, 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F 10 11 12 15 16 17 18 19 1B",
        "39, 001E, 00 07 08 09 0A",
        "3B, 0036, 01 02 03 04 05 06 07 08 09"
    })
    void pagesOfTwoByteCounters(String page, String length, String codes) {
        int code = Integer.parseInt(page, 16);
        rig.assertData(logSense(0x40 + code), page + "00" + length + codes.replaceAll("\\w\\w", "00$0 60 02 0000"));
        rig.assertData(logSense(code), page + "00" + length + codes.replaceAll("\\w\\w", "00$0 60 02 FFFF"));
    }

    @Test
    void countsWhatHappensUntilTheNextLoad() {
        putInLibrary();
        rig.assertData(logSense(0x40), "00 00 000E 00 02 03 06 0C 31 32 34 36 38 39 3A 3B 3D");
        assertThat(send(logSense(0x00))).isEqualTo("5/24/00 CF 00 02");
        assertThat(send(logSense(0xC2))).isEqualTo("5/24/00 CF 00 02");
        rig.load(false).write(Rig.noise(0xC00));
        rig.good(Rig.REWIND);
        rig.read(0, 0x10);
        rig.assertData(
                logSense(0x42), "02 00 001A 0002 60 02 0000 0003 60 02 0000 0005 60 04 00000003 0006 60 02 0000");
        rig.assertData(
                logSense(0x43), "03 00 001A 0002 60 02 0000 0003 60 02 0000 0005 60 04 00000001 0006 60 02 0000");
        rig.assertData(logSense(0x46), "06 00 0008 0000 60 04 00000000");
        rig.assertData(
                logSense(0x4C),
                "0C 00 002D 0000 60 06 000000000C00 0001 60 06 000000000C00 0002 60 06 000000000C00 0003 60 06 000000000010 0100 60 01 00");
        rig.assertData(logSense(0x78), """
                38 00 007A
                0000 60 04 00000001 0001 60 04 00000003 0002 60 04 00000001 0003 60 04 00000001
                0004 60 04 00000001 0005 60 04 00000003 0006 60 04 00000001 0007 60 04 00000003
                0008 60 04 00000001 0009 60 04 00000003 000A 60 04 00000001 000B 60 04 00000003
                000C 60 04 00008000 000D 60 01 00 000E 60 04 00008000 000F 60 01 00""");
        rig.assertData(logSense(0x7A), "3A 00 0000");
        reload();
        rig.assertData("4D 00 42 00 00 0005 0100 00", "02 00 000E 0005 60 04 00000000 0006 60 02 0000");
        rig.good("4C 02 00 00000000 0000 00");
        rig.assertData(
                logSense(0x7D),
                "3D 00 0090"
                        + IntStream.range(0, 16)
                                .mapToObj(code -> "%04X 60 02 %04X".formatted(code, code == 10 ? 7 : 0))
                                .collect(Collectors.joining())
                        + "20 21 22 40 41 42".replaceAll("\\w\\w", "00$0 60 04 00000001"));
    }

    @Test
    void aFullCounterLocksItsPageAndIsReportedWithRlec() {
        rig.load(false);
        LocalInitiator other = rig.attach(2);
        rig.select("0A 0A 01 01 00 00 0000 FFFF 00 00");
        assertThat(select("00", "0C 00 000A 0000 60 06 000000000003")).isEqualTo(GOOD);
        assertThat(other.takeAttentions()).containsExactly("6/2A/02");
        rig.record("ab", "cd");
        assertThat(rig.send(Rig.REWIND).senseHex()).startsWith("F1 00 01").contains("5B 02");
        rig.good(Rig.REWIND);
        rig.assertData("4D 00 4C 00 00 0000 0018 00", "0C 00 002D 0000 60 06 000000000003 0001 60 06 000000000000");
        assertThat(select("40", "0C 00 000A 0000 60 06 000000000001")).isEqualTo(GOOD);
        rig.record("e").assertData("4D 00 4C 00 00 0000 000E 00", "0C 00 002D 0000 60 06 000000000002");
        assertThat(select("00", "")).isEqualTo(GOOD);
        rig.assertData("4D 00 0C 00 00 0000 000E 00", "0C 00 002D 0000 60 06 FFFFFFFFFFFF");
    }

    @ParameterizedTest
    @CsvSource({
        "80, '', 5/24/00 CF 00 02",
        "40, 02 00 0006 0002 60 02 00, 5/24/00 C0 00 07",
        "40, 3D 00 0000, 5/26/00 80 00 00",
        "40, 02 00 0000 03 00 0000, 5/26/00 80 00 04",
        "40, 02 00 0006 0002 40 02 0000, 5/26/00 80 00 06",
        "40, 02 00 000C 0003 60 02 0000 0002 60 02 0000, 5/26/00 80 00 0A"
    })
    void logSelectRefuses(String control, String page, String refusal) {
        assertThat(select(control, page)).isEqualTo(refusal);
    }

    @Test
    void cleaningIsAskedForAndConfirmed() {
        rig.load(false).drive.cleaning().request();
        LocalTask unload = rig.send(Rig.UNLOAD);
        assertThat(unload.outcome()).isEqualTo("1/00/17");
        assertThat(List.of(unload.sense()[15], unload.sense()[70])).containsExactly((byte) 0x01, (byte) 0x40);
        rig.drive.takeOut();
        rig.create(new CartridgeSpec("FCLN001", "3570-CLEAN", 1));
        assertThat(rig.await(rig.drive.load("FCLN001", false))).isCompleted();
        assertThat(send(Rig.TEST_UNIT_READY)).isEqualTo("2/30/03");
        assertThat(send(Rig.UNLOAD)).isEqualTo("2/30/03");
        rig.drive.takeOut();
        assertThat(rig.load(false).send(Rig.UNLOAD).outcome()).isEqualTo("1/83/83");
        for (String sim : List.of("558B0", "579A0")) {
            rig.assertData(
                    logSense(0x71),
                    MESSAGE.formatted(
                            "01",
                            text("2M3Q" + sim.substring(0, 2), 6),
                            text(sim.substring(2), 3) + zeros(3) + "30".repeat(12)));
        }
        rig.assertData(logSense(0x71), "31 00 0044 0000 61 40" + zeros(64));
    }

    @ParameterizedTest
    @CsvSource({"149, GOOD, 00", "150, 1/00/17, 80", "300, 4/44/00, C0"})
    void wearHasTwoThresholds(long gigabytes, String unload, String indicator) {
        rig.memory.store("cleaning.v1", Bytes.hex("%032X 00".formatted(gigabytes * 1_000_000_000)), () -> {}, e -> {});
        try (Rig worn = rig.afterPowerCut()) {
            assertThat(worn.record("a").send(Rig.UNLOAD).outcome()).isEqualTo(unload);
            assertField(worn.send("03 00 00 00 FF 00").data(), 70, indicator);
        }
    }

    @Test
    void theThresholdBitOutlastsTheInterval() {
        rig.memory.store("cleaning.v1", Bytes.hex("%032X 00".formatted(149_999_999_999L)), () -> {}, e -> {});
        try (Rig worn = rig.afterPowerCut()) {
            worn.drive.cleaning().request();
            assertField(worn.send("03 00 00 00 FF 00").data(), 70, "40");
            assertField(worn.record("a").send(Rig.UNLOAD).sense(), 70, "C0");
        }
    }

    @Test
    void aFailedWriteLeavesAMediaMessage() {
        failBufferedWrite();
        assertThat(send(Rig.TEST_UNIT_READY)).isEqualTo("3/0C/00");
        rig.assertData(
                logSense(0x71),
                MESSAGE.formatted("02", text("2M3Q60", 6), "34 00 32 000000" + text("0C00      0", 11) + "00"));
    }

    @Test
    void aScaledCounterStartsAgainWithLogSelect() {
        rig.load(false).write(Rig.noise(0x7FF));
        rig.good("4C 02 00 00000000 0000 00");
        rig.write(Rig.noise(0x7FF));
        rig.assertData("4D 00 42 00 00 0005 000C 00", "02 00 000E 0005 60 04 00000001");
        rig.record("a").assertData("4D 00 42 00 00 0005 000C 00", "02 00 000E 0005 60 04 00000002");
    }

    @Test
    void blocksThatNeverReachedTheTapeAreNoDeviceBlocks() {
        failBufferedWrite();
        assertThat(send(Rig.TEST_UNIT_READY)).isEqualTo("3/0C/00");
        rig.good("14 02 000100 00");
        rig.assertData("4D 00 78 00 00 0000 003C 00", """
        38 00 007A
        0000 60 04 00000003 0001 60 04 00000001 0002 60 04 00000000 0003 60 04 00000000
        0004 60 04 00000001 0005 60 04 00000001 0006 60 04 00000000""");
    }

    /** Page 48 counts read-type commands, which the glossary defines as those that read from the tape. */
    @Test
    void recoveredDataHaveNotBeenRead() {
        cause("corrected-errors");
        rig.load(false).record("ab").assertData("14 02 000100 00", text("ab", 2));
        rig.assertData(
                logSense(0x43), "03 00 001A 0002 60 02 0000 0003 60 02 0000 0005 60 04 00000000 0006 60 02 0000");
        assertField(rig.send(logSense(0x4C)).data(), 4 + 3 * 10, "0003 60 06 000000000000");
    }

    /** Parameter 0002h of page 38h counts what crosses the interface, and 0006h what comes from the medium. */
    @ParameterizedTest
    @CsvSource({"08 01 000002 00, 2", "08 00 000001 00, 1", "08 00 000009 00, 2"})
    void aBlockOfIncorrectLengthCountsIfItIsSent(String read, int bytes) {
        rig.load(false).record("ab", "cde").good(Rig.REWIND);
        rig.setBlockLength(2);
        LocalTask task = rig.send(read);
        assertThat(task.outcome()).isEqualTo("0/00/00");
        assertThat(task.data()).hasSize(bytes);
        byte[] page = rig.send(logSense(0x78)).data();
        assertField(page, 4 + 2 * 8, "0002 60 04 00000001");
        assertField(page, 4 + 6 * 8, "0006 60 04 00000002");
    }

    /** Parameters 0008h to 000Bh of page 38h include retries, and 0004h to 0007h do not. One block is read ahead. */
    @Test
    void aRetriedBlockIsTransferredTwice() {
        rig.load(false).write(Rig.noise(0x400));
        cause("retried-errors");
        rig.write(Rig.noise(0xC00));
        rig.good(Rig.WRITE_FILEMARK, Rig.REWIND);
        rig.read(0, 0x1000);
        assertField(rig.send(logSense(0x78)).data(), 4 + 4 * 8, """
                0004 60 04 00000002 0005 60 04 00000004 0006 60 04 00000002 0007 60 04 00000004
                0008 60 04 00000004 0009 60 04 00000007 000A 60 04 00000003 000B 60 04 00000005""");
        reload();
        assertField(rig.send(logSense(0x78)).data(), 4 + 9 * 8, "0009 60 04 00000000");
    }

    /** Threshold notes 3 and 4. */
    @ParameterizedTest
    @CsvSource({"00, GOOD", "01, 1/5B/02"})
    void aFullCountOfTheLibrarysIsReportedOnceWithRlec(String rlec, String outcome) {
        rig.load(false).select("0A 0A %s 01 00 00 0000 FFFF 00 00".formatted(rlec));
        link().onFullStatistic();
        rig.good("00 00 01 00 00 00");
        assertThat(send(Rig.TEST_UNIT_READY)).isEqualTo(outcome);
        rig.good(Rig.TEST_UNIT_READY);
    }

    @Test
    void aFullCountOfTheDrivesIsReportedOnceWithRlec() {
        rig.memory.store("lifetime.v1", Bytes.hex("00000000FFFFFFFE"), () -> {}, e -> {});
        rig.memory.store("cleaning.v1", Bytes.hex("000000000000FFFE" + zeros(9)), () -> {}, e -> {});
        try (Rig old = rig.afterPowerCut()) {
            old.select("0A 0A 01 01 00 00 0000 FFFF 00 00");
            old.good(Rig.UNLOAD);
            assertThat(old.send(Rig.TEST_UNIT_READY).senseHex())
                    .startsWith("71 00 01")
                    .contains("5B 02");
            old.assertData("4D 00 7D 00 00 0040 000C 00", "3D 00 0018 0040 60 04 FFFFFFFF");
            old.good(Rig.LOAD);
            old.host.takeAttentions();
            old.good(Rig.UNLOAD);
            assertThat(old.send(Rig.TEST_UNIT_READY).outcome()).isEqualTo("2/3A/00");
            old.drive.takeOut();
            old.create(new CartridgeSpec("FCLN001", "3570-CLEAN", 1));
            assertThat(old.await(old.drive.load("FCLN001", false))).isCompleted();
            assertThat(old.send(Rig.TEST_UNIT_READY).outcome()).isEqualTo("1/5B/02");
            assertThat(old.send(Rig.TEST_UNIT_READY).outcome()).isEqualTo("2/30/03");
        }
    }
}
