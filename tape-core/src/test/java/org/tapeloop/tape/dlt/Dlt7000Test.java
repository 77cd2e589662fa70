package org.tapeloop.tape.dlt;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.tape.drive.EarlyWarning;
import org.tapeloop.tape.drive.Rig;

class Dlt7000Test {
    private static final String HEADER = "1A 00 00 00 0C 00";

    private final Rig rig = Rig.loaded("dlt7000");

    @AfterEach
    void close() {
        rig.close();
    }

    @Test
    void identity() {
        String names = "5155414E54554D20 444C5437303030202020202020202020";
        String components = "71 69 00 00 00 04 01 00 00 00 00 00 00 00 00 01 41303031";
        rig.assertData("12 00 00 00 FF 00", "01 80 02 02 33 00 00 30" + names + "32373639" + components);
        rig.assertData("12 01 C1 00 FF 00", "01 C1 00 14" + components);
        rig.assertData(
                "12 01 C0 00 FF 00",
                "01 C0 00 20 0000 0000 00000000 31372D4465632D31393938 20 30303A30303A3030 20202020");
        rig.assertData("12 01 00 00 FF 00", "01 00 00 05 00 80 83 C0 C1");
        rig.assertData("12 01 80 00 FF 00", "01 80 00 0A 31333130303030303031");
        rig.assertData("12 01 83 00 FF 00", "01 83 00 26 02 01 00 22" + names + "31333130303030303031");
        rig.assertData("05 00 00 00 00 00", "00 FFFFFE 0001");
        rig.assertData("A0 00 00 00 00 00 00000010 00 00", "00000008" + "00".repeat(12));
    }

    @Test
    void itHasTheCommandsOfScsi2() {
        assertThat(IntStream.range(0, 256)
                        .mapToObj("%02X"::formatted)
                        .filter(opcode ->
                                !rig.send(opcode + " FF FF FF FF FF").outcome().equals("5/20/00"))
                        .collect(Collectors.joining(" ")))
                .isEqualTo("00 01 03 05 08 0A 10 11 12 13 15 16 17 19 1A 1B 1C 1D 1E 2B 34 3B 3C 4C 4D 55 5A A0");
    }

    @Test
    void senseHasTheCleaningLightTheHoursAndTheTapeThatRemains() {
        rig.assertData(
                "03 00 00 00 FF 00", "70 00 00 00000000 16 00000000 0000 00 000000 80 0000 00000000 00002000 00");
        rig.write(Rig.noise(1 << 20));
        rig.scheduler.advance(Duration.ofHours(3));
        rig.drive.cleaning().request();
        ByteBuffer sense = ByteBuffer.wrap(rig.send("03 00 00 00 FF 00").data());
        assertThat(sense.get(18)).isEqualTo((byte) 0x81);
        assertThat(sense.getInt(21)).isEqualTo(3);
        assertThat(sense.getInt(25)).isBetween(0x1EFF, 0x1F00);
    }

    @Test
    void modePages() {
        rig.assertData("1A 00 3F 00 FF 00", """
                63 85 10 08 1B 000000 00 000000
                01 0A 08 00 00000000 00000000
                02 0E 0000 00000000 00000080 00000000
                0A 06 0000 00000000
                0F 0E C0 80 00000010 00000010 00000000
                10 0E 0000 0000 00C8 40 00 18 000000 01 00
                11 06 0000 00000000
                1C 0A 08 00 00000000 00000000
                """);
    }

    @ParameterizedTest
    @CsvSource({"DLT-III, 83", "DLT-IIIXT, 84"})
    void olderCartridgesHaveTheOlderFormat(String medium, String type) {
        try (Rig older = Rig.empty(Rig.model("dlt7000"), medium).load(false)) {
            older.assertData(HEADER, "0B" + type + "10 08 19 000000 00 000000");
        }
    }

    @Test
    void densityCodesAndBothPagesSwitchCompression() {
        assertThat(density("84")).isEqualTo("GOOD");
        rig.assertData(HEADER, "0B 85 10 08 84 000000 00 000000");
        rig.assertData("1A 08 0F 00 07 00", "13 85 10 00 0F 0E 40");
        assertThat(rig.select("10 0E 0000 0000 00C8 40 00 18 000000 01 00")).isEqualTo("GOOD");
        rig.assertData(HEADER, "0B 85 10 08 85 000000 00 000000");
        assertThat(rig.select("0F 0E 40 80 00000010 00000010 00000000")).isEqualTo("GOOD");
        rig.assertData(HEADER, "0B 85 10 08 84 000000 00 000000");
        assertThat(density("00")).isEqualTo("GOOD");
        rig.assertData(HEADER, "0B 85 10 08 1B 000000 00 000000");
        assertThat(density("19")).isEqualTo("5/26/00");
    }

    @Test
    void itRecordsLocatesAndSpacesToSequentialFilemarks() {
        rig.record("a", "|", "b", "|", "|", "c").good(Rig.REWIND);
        assertThat(rig.space(2, 2).outcome()).isEqualTo("GOOD");
        assertThat(rig.readAll()).containsExactly("c");
        rig.good("2B 04 00 00000002 00 00 00");
        rig.assertData("34 01 00 00 00 00 00 00 00 00", "00000000 00000002 00000002 00000000 00000000");
        assertThat(rig.readAll()).containsExactly("b", "|", "|", "c");
    }

    @Test
    void logPagesCountWhatWasWritten() {
        rig.assertData("4D 00 40 00 00 0000 00FF 00", "00 00 0008 00 02 03 07 2E 32 33 3E");
        rig.record("abc", "|");
        rig.assertData(
                "4D 00 42 00 00 0005 00FF 00",
                "02 00 001C 0005 6008 0000000000000003 0006 6004 00000000 8000 6004 00000000");
        rig.assertData("4D 00 43 00 00 0000 0004 00", "03 00 0044");
        rig.assertData("4D 00 72 00 00 0007 000C 00", "32 00 0018 0007 6004 00000003");
        rig.good("4C 02 40 00 00 00 00 0000 00");
        rig.assertData("4D 00 72 00 00 0007 000C 00", "32 00 0018 0007 6004 00000000");
    }

    @Test
    void theChangeableFields() {
        rig.assertData("1A 08 41 00 FF 00", "0F 85 10 00 01 0A 04 00 00000000 00000000");
        rig.assertData("1A 08 42 00 FF 00", "13 85 10 00 02 0E 0000 00000000 0000FFFF 03000000");
        rig.assertData("1A 08 4A 00 FF 00", "0B 85 10 00 0A 06 0100 00000000");
        rig.assertData("1A 08 50 00 FF 00", "13 85 10 00 10 0E 0000 0000 FFFF 00 00 08 000000 01 00");
    }

    @ParameterizedTest
    @CsvSource({"0001, 1/37/00, 000F", "000F, GOOD, 000F", "1964, GOOD, 1964", "1965, 1/37/00, 1964"})
    void theWriteDelayIsRoundedIntoItsRange(String asked, String outcome, String taken) {
        assertThat(rig.select("10 0E 0000 0000" + asked + "40 00 18 000000 01 00"))
                .isEqualTo(outcome);
        rig.assertData("1A 08 10 00 0C 00", "13 85 10 00 10 0E 0000 0000" + taken);
    }

    @Test
    void aWriteAtTheBeginningSetsTheFormatAndTheCartridgeKeepsIt() {
        assertThat(density("1A")).isEqualTo("GOOD");
        rig.record("a");
        assertThat(density("85")).isEqualTo("GOOD");
        rig.assertData(HEADER, "0B 85 10 08 83 000000 00 000000");
        assertThat(density("1B")).isEqualTo("GOOD");
        rig.record("b").good(Rig.UNLOAD, Rig.LOAD);
        rig.host.takeAttentions();
        rig.assertData(HEADER, "0B 85 10 08 1A 000000 00 000000");
        rig.record("c");
        rig.assertData(HEADER, "0B 85 10 08 1B 000000 00 000000");
    }

    @Test
    void aDlt4000CannotReadTheNewerFormatButWritesOverIt() {
        rig.record("new", "|").good(Rig.UNLOAD);
        try (Rig older = new Rig(rig.disk, Rig.model("dlt4000"), "DLT-IV", 32 << 20, EarlyWarning.PROPORTIONAL, null)) {
            older.assertData(
                    "12 00 00 00 26 00",
                    "01 80 02 02 33 00 00 10 5155414E54554D20 444C5434303030202020202020202020 44343639 51 69");
            older.load(false).assertData(HEADER, "0B 85 10 08 00 000000 00 000000");
            assertThat(older.read(2, 10).outcome()).isEqualTo("3/30/02");
            assertThat(older.space(3, 0).outcome()).isEqualTo("3/30/02");
            older.assertData("4D 00 73 00 00 0001 00FF 00", "33 00 0010 0001 40 0C 00000000 00000000 03 30 02 00");
            assertThat(older.host
                            .send("15 10 00 00 0C 00", "00 00 10 08 1B 000000 00 000000")
                            .outcome())
                    .isEqualTo("5/26/00");
            older.record("old", "|").good(Rig.REWIND);
            older.assertData(HEADER, "0B 85 10 08 1A 000000 00 000000");
            assertThat(older.readAll()).containsExactly("old", "|");
        }
        rig.good(Rig.LOAD);
        rig.host.takeAttentions();
        assertThat(rig.readAll()).containsExactly("old", "|");
    }

    @Test
    void deviceStatusHasTheLoadsAndTheCleaningRequest() {
        rig.drive.cleaning().request();
        rig.assertData(
                "4D 00 7E 00 00 0000 00FF 00",
                "3E 00 0020 0000 4004 00010000 0001 4004 02000000 0002 4004 00000001 0003 4004 00000000");
        assertThat(rig.memory.load("loads.v1")).hasValue(Bytes.hex("0000000000000001"));
        rig.assertData("4D 00 47 00 00 0000 00FF 00", "07 00 0000");
    }

    @Test
    void theSelfTestAndItsResults() {
        rig.good("1D 04 00 0000 00", "1D 06 00 0000 00");
        rig.assertData("1C 00 00 00FF 00", "01 00 01 00 00 00");
        for (String flags : List.of("00", "02", "05", "14")) {
            assertThat(rig.send("1D " + flags + " 00 0000 00").outcome()).isEqualTo("5/24/00");
        }
    }

    @Test
    void theDataBufferGivesBackWhatWasWritten() {
        rig.assertData("3C 03 00 000000 000004 00", "0C 010000");
        rig.assertData("3C 03 09 000000 000004 00", "00 000000");
        assertThat(rig.host.send("3B 00 00 000000 000006 00", "00000000 ABCD").outcome())
                .isEqualTo("GOOD");
        assertThat(rig.host.send("3B 02 00 001000 000001 00", "EF").outcome()).isEqualTo("GOOD");
        rig.assertData("3C 00 00 000000 000007 00", "00 010000 ABCD00");
        rig.assertData("3C 02 00 001000 000002 00", "EF00");
        for (String cdb : List.of("3B 02 00 00F000 001001 00", "3B 02 01", "3B 01", "3C 02 00 000800", "3C 02 03")) {
            assertThat(rig.send(cdb).outcome()).as(cdb).isEqualTo("5/24/00");
        }
    }

    @Test
    void microcodeThatIsSavedRestartsTheDrive() {
        LocalInitiator other = rig.attach(2);
        assertThat(rig.host.send("3B 04 00 000000 000002 00", "0102").outcome()).isEqualTo("GOOD");
        assertThat(rig.host.send("3B 05 00 000004 000002 00", "0304").outcome()).isEqualTo("5/24/00");
        assertThat(other.takeAttentions()).isEmpty();
        assertThat(rig.host.send("3B 05 00 000002 000002 00", "0304").outcome()).isEqualTo("GOOD");
        assertThat(other.takeAttentions()).containsExactly("6/29/00", "6/3F/01");
    }

    @Test
    void noBentCommandMeetsAnInternalError() {
        List<String> commands = """
                15 10 00 00 1C 00|00 00 10 08 85 000000 00 000000 0F 0E C0 80 00000010 00000010 00000000
                55 10 00 00 00 00 00 0018 00|0000 00 10 0000 0000 10 0E 0000 0000 00C8 40 00 18 000000 01 00
                4C 00 40 00 00 00 00 000C 00|02 00 0008 0006 6004 00000000
                4D 00 72 00 00 0000 00FF 00|
                5A 00 3F 00 00 00 00 00FF 00|
                0A 00 000004 00|01020304
                10 00 000001 00|
                11 02 FFFFFF 00|
                08 00 000004 00|
                1B 00 00 00 01 00|
                01 00 00 00 00 00|
                3B 00 00 000000 000006 00|000000000102
                3C 02 00 001000 000010 00|
                """.lines().toList();
        Random random = new Random(7);
        for (int step = 0; step < 2000; step++) {
            String[] command = commands.get(random.nextInt(commands.size())).split("\\|", -1);
            byte[][] parts = {Bytes.hex(command[0]), Bytes.hex(command[1])};
            byte[] bent = parts[random.nextInt(2)];
            if (bent.length > 0 && random.nextBoolean()) {
                bent[random.nextInt(bent.length)] ^= (byte) (1 << random.nextInt(Byte.SIZE));
            }
            assertThat(rig.host.send(new Cdb(parts[0]), parts[1]).outcome())
                    .as("step %d", step)
                    .isNotIn("4/44/00", "PENDING");
        }
    }

    private String density(String code) {
        return rig.host
                .send("15 10 00 00 0C 00", "00 00 10 08" + code + "000000 00 000000")
                .outcome();
    }
}
