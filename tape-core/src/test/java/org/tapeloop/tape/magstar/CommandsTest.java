package org.tapeloop.tape.magstar;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.local.LocalTask;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.tape.disk.SimulatedDisk;
import org.tapeloop.tape.drive.Rig;

/** Identity, sense data and the commands that move the tape. */
class CommandsTest extends MagstarCase {
    private static final String SERIAL = text("001310000001", 12);
    private static final String RECOVER = "14 02 000100 00";

    @Test
    void hasTheThirtyOneCommandsOfTable4AndTheBridgesReportLuns() {
        putInLibrary();
        assertThat(IntStream.range(0, 256)
                        .mapToObj("%02X"::formatted)
                        .filter(opcode ->
                                !rig.send(opcode + " FF FF FF FF FF").outcome().equals("5/20/00"))
                        .collect(Collectors.joining(" ")))
                .isEqualTo(
                        "00 01 03 05 08 0A 0F 10 11 12 14 15 16 17 19 1A 1B 1C 1D 1E 2B 34 3B 3C 40 44 4C 4D 55 5A A0 C0");
    }

    @Test
    void standardInquiryData() {
        String inquiry = "12 00 00 00 FF 00";
        rig.assertData(
                inquiry,
                "01 80 03 02 33 00 01 38" + text("IBM     03570C00        2M3Q13", 30) + SERIAL + "2030 00 00 00 00");
        putInLibrary();
        String inLibrary =
                "01 80 03 02 33 00 21 38" + text("IBM     03570C12        2M3Q13", 30) + SERIAL + "2030 %s 00 00 82";
        rig.assertData(inquiry, inLibrary.formatted("03"));
        LocalInitiator absent = rig.host.at(Lun.of(1));
        assertBytes(absent.send(inquiry).data(), "7F 00 03 02 1F 00 21 38" + text("IBM", 28));
        assertThat(absent.send(Rig.TEST_UNIT_READY).outcome()).isEqualTo("5/25/00");
        changer();
        rig.assertData(inquiry, inLibrary.formatted("0B"));
        rig.assertData("A0 00 00 000000 00000100 00 00", "00000010 00000000" + zeros(8) + "0001" + zeros(6));
        rig.assertData("A0 20 00 000000 00000100 00 00", "00000010 00000000" + zeros(8) + "0001" + zeros(6));
    }

    @Test
    void aModelC00TellsOfAChangerAtLun1() {
        changer();
        assertField(rig.send("12 00 00 00 FF 00").data(), 52, "08 00 00 00");
    }

    @Test
    void vitalProductData() {
        rig.assertData("12 01 00 00 FF 00", "01 00 00 07 00 03 80 83 C7 D0 D1");
        rig.assertData(
                "12 01 03 00 FF 00",
                "01 03 00 21 00 000000 A0357000" + text("2M3Q", 4) + zeros(8) + "C1F0F3F5F7F0F0F0" + zeros(5));
        rig.assertData("12 01 80 00 FF 00", "01 80 00 0C" + SERIAL);
        rig.assertData("12 01 83 00 FF 00", "01 83 00 28 02 01 00 24" + text("IBM     03570C00", 24) + SERIAL);
        rig.assertData("12 01 C7 00 FF 00", "01 C7 00 00");
        rig.assertData("12 01 D0 00 FF 00", "01 D0 00 00");
        rig.assertData("12 01 D1 00 FF 00", "01 D1 00 00");
    }

    @ParameterizedTest
    @CsvSource({
        "12 02 00 00 FF 00, C9 00 01",
        "12 00 00 01 00 00, C8 00 03",
        "00 00 00 00 00 01, C8 00 05",
        "19 00 00 00 00 00, C8 00 01",
        "0F 00 000001 00, CA 00 01",
        "0A 00 040001 00, C0 00 02",
        "14 00 040001 00, C0 00 02",
        "08 03 000001 00, C8 00 01",
        "10 02 000001 00, C9 00 01",
        "11 04 000001 00, CA 00 01",
        "11 08 000001 00, CB 00 01",
        "1B 00 00 00 02 00, C9 00 04",
        "1E 00 00 00 02 00, C9 00 04",
        "16 10 00 00 00 00, CC 00 01",
        "2B 04 00 00000000 00 00 00, CA 00 01",
        "2B 02 00 00000000 00 01 00, C0 00 08",
        "34 01 0000000000000000, C8 00 01",
        "34 02 0000000000000000, CA 00 01",
        "34 04 0000000000000000, CA 00 01",
        "15 11 00 00 00 00, C8 00 01",
        "40 00 00 49 000000000000, C8 00 02",
        "40 00 00 4A 000000000000, C8 00 02",
        "40 00 01 4B 000000000000, CE 00 03",
        "00 00 00 00 00 02, C9 00 05"
    })
    void refusesAFieldThatTheManualFixes(String cdb, String pointer) {
        rig.load(false);
        assertThat(send(cdb)).isEqualTo("5/24/00 " + pointer);
    }

    @Test
    void limitsDensitiesAndDefinitions() {
        String b = "82 00 A0 0000 000D05 0008 0080 00001388" + text("IBM     3570B", 36);
        String c = "83 00 A0 0000 000D05 0008 0080 00001388" + text("IBM     3570C", 36);
        rig.assertData("05 00 00 00 00 00", "00 040000 0001");
        rig.assertData("44 00 0000000000 0100 00", "006A 0000" + b + c);
        assertThat(send("44 01 0000000000 0100 00")).isEqualTo("2/04/00");
        assertThat(send(Rig.LOAD)).isEqualTo("2/3A/00");
        rig.load(false).assertData("44 01 0000000000 0100 00", "0036 0000" + c);
        rig.good("40 00 00 00 000000000000", "40 00 00 03 000000000000", "40 00 01 49 000000000000");
    }

    @Test
    void senseData() {
        putInLibrary();
        rig.load(true);
        assertBytes(
                rig.send("10 00 000001 00").sense(),
                "70 00 07 00000000 58 00000000 2700 00 00 0000 00 20 4E 0000 90 02 0000000000 10" + zeros(25) + "20"
                        + zeros(15) + text("2M3Q", 7) + "00 C0 00" + text("HL0001L", 7) + zeros(7));
        assertThat(rig.send("03 00 00 00 FF 00").dataHex())
                .startsWith("70 00 07")
                .hasSize(96 * 3 - 1);
        assertThat(rig.send("03 00 00 00 FF 00").dataHex()).startsWith("70 00 00");
    }

    @Test
    void senseDataDescribeTheDeviceBlock() {
        rig.load(false).record("a", "|");
        for (int block = 0; block < 9; block++) {
            rig.write(Rig.noise(0x40000));
        }
        assertField(sense(), 46, "0000000B 00000A 02 0000 00 00 0000000A 0001 01 00000000 00");
    }

    @ParameterizedTest
    @CsvSource({"564F4C31 414231323320, 414231323320", "E5D6D3F1 C1C2F1F2F340, C1C2F1F2F340"})
    void aVol1RecordNamesTheVolume(String record, String recorded) {
        putInLibrary();
        rig.load(false).write(Bytes.hex(record + zeros(70)));
        assertField(sense(), 80, "80 00 48" + recorded);
        reload();
        assertField(rig.send("1A 08 23 00 FF 00").data(), 4 + 21, "C1" + text("AB123", 6));
        rig.good("19 01 00 00 00 00");
        assertField(sense(), 80, "C0 00 48" + text("L0001L", 6));
        library.labelRead = false;
        assertField(sense(), 80, zeros(9));
        assertField(rig.send("1A 08 23 00 FF 00").data(), 4 + 21, "40" + zeros(6));
    }

    @Test
    void readConditions() {
        rig.load(false);
        assertThat(rig.read(0, 4).outcome()).isEqualTo("8/14/01");
        rig.record("ab", "cdef", "|").good(Rig.REWIND);
        assertBytes(rig.read(0, 3).sense(), "F0 00 20 00000001 0A 00000000 0000 00 08 0000");
        assertThat(rig.read(0, 3).senseHex()).startsWith("F0 00 20 FF FF FF FF 58");
        assertThat(Rig.sense(rig.read(0, 3))).isEqualTo("F0 80 00000003 0001");
        assertThat(rig.read(0, 3).outcome()).isEqualTo("8/00/05");
    }

    @Test
    void positionsAndReadsInReverse() {
        rig.load(false).record("ab", "|", "|", "cd").good("2B 02 00 00000000 00 00 00", "11 02 000002 00");
        rig.assertData("34 06 0000000000000000", "00 000000 00000000 0000000000000003 0000000000000002" + zeros(8));
        rig.good("11 03 000000 00");
        rig.assertData("0F 06 000001 00", text("c", 1));
        rig.good("11 03 000000 00");
        rig.assertData("0F 04 000002 00", text("cd", 2));
        rig.good("11 01 FFFFFE 00");
        rig.assertData("0F 06 000100 00", text("ab", 2));
        assertThat(Rig.sense(rig.send("0F 06 000100 00"))).isEqualTo("F0 40 00000100 0004");
        rig.good("19 01 00 00 00 00");
        assertThat(rig.space(0, 1).outcome()).isEqualTo("8/14/01");
    }

    @Test
    void aFailedWriteIsDeferredAndItsDataCanBeRecovered() {
        failBufferedWrite();
        rig.good("00 00 01 00 00 00", "1A 00 01 00 FF 00", logSense(0x42));
        assertThat(rig.select("22 02 00 00")).isEqualTo(GOOD);
        rig.assertData(Rig.SHORT_POSITION, "00 00 0000 00000004 00000002 00 000002 00000005");
        assertThat(rig.send(Rig.TEST_UNIT_READY).senseHex())
                .startsWith("F1 00 03 00 00 00 05 58 00 00 00 00 0C 00 00 0B");
        String newestFirst = "10 0E 00 00 00 00 0014 C2 00 18 000000 01 00";
        assertThat(rig.select(newestFirst)).isEqualTo(GOOD);
        rig.assertData(RECOVER, text("ccc", 3));
        assertThat(rig.select(newestFirst.replace("C2", "C0"))).isEqualTo("5/26/02");
        rig.assertData(RECOVER, text("bb", 2));
        assertThat(Rig.sense(rig.send(RECOVER))).isEqualTo("F0 40 00000100 0000");
        assertThat(rig.select(newestFirst.replace("C2", "C0"))).isEqualTo(GOOD);
    }

    @Test
    void blocksThatAFailedWriteLeftPutThePositionPastTheBeginning() {
        rig.load(false).record("a", "bb").disk.setFailing(SimulatedDisk.Operation.WRITE);
        rig.scheduler.advance(Duration.ofSeconds(3));
        rig.disk.setFailing();
        rig.assertData(Rig.SHORT_POSITION, "00 00 0000 00000002 00000000 00 000002 00000003");
        rig.assertData("34 06 0000000000000000", "00 000000 00000000 0000000000000002" + zeros(16));
        assertThat(send(Rig.REWIND)).isEqualTo("3/0C/00");
        rig.good(Rig.REWIND);
        rig.assertData(Rig.SHORT_POSITION, "80" + zeros(19));
    }

    @Test
    void bufferedMode2WritesWhatOthersHaveBufferedFirst() {
        rig.load(false).record("a", "b");
        LocalInitiator other = rig.attach(2);
        other.send("15 10 00 00 04 00", "00 00 20 00");
        other.send("0A 00 000001 00", "63");
        other.send("0A 00 000001 00", "64");
        rig.assertData(Rig.SHORT_POSITION, "00 00 0000 00000004 00000002 00 000002 00000002");
    }

    @Test
    void bufferedMode2HoldsForAWriterThatBeganInMode1() {
        rig.load(false).record("a");
        LocalInitiator other = rig.attach(2);
        other.send("0A 00 000001 00", "62");
        other.send("15 10 00 00 04 00", "00 00 20 00");
        other.send("0A 00 000001 00", "63");
        rig.assertData(Rig.SHORT_POSITION, "00 00 0000 00000003 00000002 00 000001 00000001");
    }

    @ParameterizedTest
    @CsvSource({"14 01 000001 00, 5/24/00 C8 00 01", "14 00 000000 00, GOOD"})
    void aCommandThatRecoversNothingLeavesTheOrderOpen(String cdb, String outcome) {
        failBufferedWrite();
        assertThat(List.of(send(Rig.TEST_UNIT_READY), send(cdb))).containsExactly("3/0C/00", outcome);
        assertThat(rig.select("10 0E 00 00 00 00 0014 C2 00 18 000000 01 00")).isEqualTo(GOOD);
        rig.assertData(RECOVER, text("ccc", 3));
    }

    @Test
    void warnsTwiceBeforeTheEnd() {
        rig.load(false);
        assertThat(rig.select("0F 0E 40 80 000000FF 000000FF 00000000 25 1E 00 07 0000 0001" + zeros(24)))
                .isEqualTo(GOOD);
        List<String> events = new ArrayList<>();
        for (int block = 0; block < 129; block++) {
            LocalTask write = rig.write(new byte[0x40000]);
            if (!write.outcome().equals(GOOD)
                    && (events.size() < 2 || write.outcome().startsWith("D"))) {
                events.add(block + " " + write.senseHex().substring(0, 8) + " "
                        + write.senseHex().substring(36, 47));
                rig.assertData(
                        Rig.SHORT_POSITION.replace("34 00", "34 06"),
                        (block < 100 ? "00" : "40") + zeros(7) + "%016X".formatted(Math.min(block, 127)) + zeros(16));
            }
        }
        // 11 MB before the logical end, which is 2 MiB before the real one
        assertThat(events)
                .containsExactly("79 F1 00 06 00 02 00 10", "120 F0 00 40 00 00 00 20", "128 F0 00 4D 00 02 00 20");
        rig.assertData(Rig.SHORT_POSITION, "40 00 0000 0000007F 0000007F" + zeros(8));
    }

    @Test
    void reservationsComeBeforeAttentions() {
        LocalInitiator other = rig.attach(2);
        rig.good("16 00 00 00 00 00");
        rig.load(false);
        for (String cdb : List.of(
                Rig.TEST_UNIT_READY,
                "05 00 00 00 00 00",
                "1E 00 00 00 00 00",
                logSense(0x40),
                "3C 03 00 000000 000004 00")) {
            assertThat(other.send(cdb).outcome()).isEqualTo("RESERVATION_CONFLICT");
        }
        assertThat(Stream.of("12 00 00 00 FF 00", "1A 00 01 00 FF 00", "5A 00 01 00000000 00FF 00", "17 00 00 00 00 00")
                        .map(cdb -> other.send(cdb).outcome()))
                .containsExactly(GOOD, "6/28/00", GOOD, GOOD);
        rig.good("17 00 00 00 00 00");
        rig.port.reset(Reset.TARGET, null);
        rig.good(logSense(0x40), "3C 03 00 000000 000004 00");
        assertThat(other.takeAttentions()).containsExactly("6/29/00");
    }

    @Test
    void anEjectedCartridgeCanBeLoadedButNotUnloaded() {
        rig.load(false).good("1B 00 00 00 00 00");
        assertThat(send("1B 00 00 00 00 00")).isEqualTo("2/3A/00");
        rig.good("1B 00 00 00 01 00");
    }

    @Test
    void preventKeepsTheCartridge() {
        rig.load(false).good("1E 00 00 00 01 00");
        assertThat(send(Rig.UNLOAD)).isEqualTo("5/53/02 C0 00 00");
        assertThat(link().isRemovalPrevented()).isTrue();
        rig.good("1E 00 00 00 00 00", Rig.UNLOAD);
    }

    @Test
    void displaysMessagesUntilTheirEvent() {
        assertThat(List.of(display(0x00, "a", "b"), send("C0 01 00 00 18 00"))).containsOnly("5/20/00 C0 00 00");
        putInLibrary();
        assertThat(send("C0 01 00 00 18 00")).isEqualTo("5/24/00 C8 00 01");
        assertThat(display(0x60, "a", "b")).isEqualTo("5/26/00 8F 00 01");
        assertThat(display(0x14, "a", "b")).isEqualTo("5/26/00 8C 00 01");
        assertThat(display(0x20, "keep", "")).isEmpty();
        assertThat(display(0x4C, "", "m~tl01")).isEqualTo("M TL01 (flashing)");
        rig.load(false);
        assertThat(shown()).isEmpty();
        assertThat(display(0x10, "a", "b")).isEqualTo("A | B");
        assertThat(display(0x40, "", "")).isEmpty();
        assertThat(display(0x00, "ready", "")).isEqualTo("READY");
        rig.good(Rig.REWIND);
        assertThat(shown()).isEmpty();
        assertThat(display(0xE0, "out", "in")).isEqualTo("OUT");
        rig.good(Rig.REWIND, Rig.UNLOAD);
        assertThat(shown()).isEqualTo("IN");
    }

    @ParameterizedTest
    @CsvSource({
        "11 00 000009 00, 8/00/05, '', 1501",
        "2B 00 00 00000009 00 00 00, 8/00/05, '', 1501",
        "08 00 000000 00, GOOD, READY, 1100",
        "14 00 000001 00, 0/00/00, READY, 1100"
    })
    void onlyMotionEndsAStatusMessageAndASeriesOfErrors(String cdb, String outcome, String shown, String firstError) {
        putInLibrary();
        rig.load(false).record("a").good(Rig.REWIND);
        cause("data-check");
        assertThat(rig.read(0, 1).outcome()).isEqualTo("3/11/00");
        cause();
        display(0x00, "ready", "");
        assertThat(List.of(send(cdb), shown())).containsExactly(outcome, shown);
        cause("reel-failure");
        assertField(rig.send(Rig.REWIND).sense(), 16, firstError);
    }

    /** Parameter lists are the drive's own pages, bent. */
    @Test
    void noCommandOrListThrows() {
        putInLibrary();
        rig.load(false);
        Random random = new Random(3570);
        List<String> commands = List.of("1A 08 %s 00 FF 00", "4D 00 %s 00 00 0000 00FF 00");
        for (int step = 0; step < 4000; step++) {
            int kind = random.nextInt(3);
            byte[] list = kind == 2
                    ? Bytes.hex("80 00 0004 0100 0000")
                    : rig.send(commands.get(kind).formatted("%02X".formatted(kind * 0x40 + random.nextInt(0x3E))))
                            .data();
            if (kind == 0 && list.length > 0) {
                list[0] = 0;
            }
            byte[] cdb = Bytes.hex(List.of("15 10 0000 %02X 00", "4C 00 40 0000000000 %02X 00", "1D 13 0000 %02X 00")
                    .get(kind)
                    .formatted(list.length));
            for (int bends = random.nextInt(3); bends > 0 && list.length > 0; bends--) {
                list[random.nextInt(list.length)] ^= (byte) (1 << random.nextInt(8));
            }
            if (random.nextInt(3) == 0) {
                cdb[0] = (byte) random.nextInt(0x60);
                cdb[1] = (byte) random.nextInt(8);
            }
            assertThat(rig.host.send(new Cdb(cdb), list).outcome())
                    .as("%s", new Cdb(cdb))
                    .isNotEqualTo("4/44/00");
            if (rig.drive.isEjected()) {
                rig.host.takeAttentions();
                rig.send(Rig.LOAD);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theLibrarysUnloadOrAChangeOfPartitionEndsASeriesOfErrors(boolean byLibrary) {
        rig.load(false).record("a");
        cause("data-check");
        assertThat(send("0F 04 000001 00")).isEqualTo("3/11/00");
        cause();
        if (byLibrary) {
            assertThat(rig.await(rig.drive.unload())).isCompleted();
            assertThat(rig.await(rig.drive.load(rig.drive.takeOut(), false))).isCompleted();
            rig.host.takeAttentions();
        } else {
            assertThat(rig.select("10 0E 40 00 00 00 0014 C0 00 18 000000 01 00"))
                    .isEqualTo(GOOD);
        }
        cause("reel-failure");
        assertField(rig.send(Rig.REWIND).sense(), 30, "01 0401 00000000 00000000 1501 0401");
    }
}
