package org.tapeloop.changer.l700;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.tapeloop.changer.TestLibrary.bytes;
import static org.tapeloop.changer.TestLibrary.outcome;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.changer.catalog.ChangerModels;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Reset;

/** Expected bytes are from the tables of the L700 Interface Reference Manual. */
class IdentityAndSenseTest {
    private static final String REQUEST_SENSE = "03 00 00 00 FF 00";
    private static final byte[] NO_SENSE = bytes("70 00 00 00*4 0C 00*12");

    /** Each command with a CDB that is in order, and the bits that its table reserves or fixes at zero. */
    private static final String RESERVED_BITS = """
            00 00 00 00 00 00                   | 00 1F FF FF FF FF
            01 00 00 00 00 00                   | 00 1F FF FF FF FF
            03 00 00 00 14 00                   | 00 1F FF FF 00 FF
            07 00 00 00 00 00                   | 00 1F FF FF FF 7F
            12 00 00 00 38 00                   | 00 1E 00 FF 00 FF
            15 10 00 00 00 00                   | 00 0E FF FF 00 FF
            16 00 00 00 00 00                   | 00 1E 00 00 00 FF
            17 00 00 00 00 00                   | 00 1E 00 FF FF FF
            1A 08 1D 00 FF 00                   | 00 17 00 FF 00 FF
            1D 14 00 00 00 00                   | 00 0B FF 00 00 FF
            1E 00 00 00 00 00                   | 00 1F FF FF FE 3F
            2B 00 00 00 03 E8 00 00 00 00       | 00 1F 00 00 00 00 FF FF FF FF
            37 00 00 00 00 00 00 00 00 00       | 00 1C 00 00 FF FF 00 00 FF 7F
            3B 06 00 00 00 00 00 00 20 00       | 00 F8 FF 00 00 00 00 00 00 FF
            4D 00 40 00 00 00 00 00 FF 00       | 00 1F 00 FF FF 00 00 00 00 FF
            5E 00 00 00 00 00 00 00 FF 00       | 00 E0 FF FF FF FF FF 00 00 FF
            5F 00 00 00 00 00 00 00 18 00       | 00 E0 00 FF FF FF FF 00 00 FF
            A0 00 00 00 00 00 00 00 00 10 00 00 | 00 FF FF FF FF FF 00 00 00 00 FF FF
            A5 00 00 00 03 E8 03 F0 00 00 00 00 | 00 1F 00 00 00 00 00 00 FF FF FF 3F
            B5 00 00 00 00 01 00 00 00 FF 00 00 | 00 00 00 00 00 00 FF 00 00 00 FF FF
            B6 00 00 00 00 05 00 00 00 00 00 00 | 00 10 00 00 FF E0 FF FF 00 00 FF FF
            B8 00 00 00 00 01 00 00 00 FF 00 00 | 00 00 00 00 00 00 FC 00 00 00 FF 7F
            E7 00 00 00 00 00 00 00 00 00       | 00 1C 00 00 FF FF 00 00 FF 7F
            """;

    private final TestLibrary library = new TestLibrary();

    static Stream<Arguments> commands() {
        return RESERVED_BITS.lines().map(line -> line.split("\\|", 2)).map(row -> Arguments.of(row[0].trim(), row[1]));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "12 00 00 00 FF 00 | 08 80 03 02 33 00 00 00 'STK' 20*5 'L700' 20*12 '0318' 00*20",
                "12 E0 00 00 05 00 | 08 80 03 02 33",
                "12 00 00 00 00 00 | 00*0",
                "12 01 00 00 FF 00 | 08 00 00 03 00 80 83",
                "12 01 80 00 FF 00 | 08 80 00 0B 'MPC01001020'",
                "12 01 83 00 FF 00 | 08 83 00 20 01030008 500104F000010200 01130008 500104F000010201 01140004 00000001",
                "A0 00*8 10        | 00000008 00*12"
            })
    void identifiesItself(String cdb, String data) {
        assertThat(library.host.send(new Cdb(bytes(cdb)), new byte[0]).data()).isEqualTo(bytes(data));
    }

    @ParameterizedTest
    @CsvSource({
        "12 00 80 00 FF 00, 5/24/00 C0 00 02",
        "12 01 81 00 FF 00, 5/24/00 C0 00 02",
        "A0 0000000000 0000000F 00 00, 5/24/00 C0 00 06",
        "5E 02 0000000000 00FF 00, 5/24/00 C0 00 01"
    })
    void refuses(String cdb, String outcome) {
        assertThat(library.send(cdb)).isEqualTo(outcome);
    }

    @Test
    void anotherLunIsBlank() {
        LocalInitiator stray = library.host.at(Lun.of(1));
        assertThat(stray.send("12 00 00 00 20 00").data()).isEqualTo(bytes("7F 80 03 02 33 00 00 00 20*24"));
        assertThat(stray.send("12 01 00 00 FF 00").data()).isEqualTo(bytes("7F 00 00 03 00 80 83"));
        byte[] notSupported = bytes("70 00 05 00*4 0C 00*4 25 00 00*6");
        assertThat(stray.send(REQUEST_SENSE).data()).isEqualTo(notSupported);
        assertThat(stray.send("00").sense()).isEqualTo(bytes("70 00 05 00*4 10 00*4 25 00 00*14"));
    }

    @Test
    void onlyTheOpcodesOfTheManualExist() {
        List<Integer> listed =
                commands().map(row -> Cdb.parse((String) row.get()[0]).opcode()).toList();
        for (int opcode = 0; opcode < 256; opcode++) {
            assertThat(library.send("%02X".formatted(opcode)).equals("5/20/00 C0 00 00"))
                    .as("%02X", opcode)
                    .isEqualTo(!listed.contains(opcode));
        }
    }

    @ParameterizedTest
    @MethodSource("commands")
    void everyReservedBitIsRefusedAndPointedAt(String good, String reserved) {
        byte[] mask = bytes(reserved);
        for (int bit = 0; bit < Byte.SIZE * mask.length; bit++) {
            int offset = bit / Byte.SIZE;
            byte[] cdb = bytes(good);
            cdb[offset] |= (byte) (1 << (bit % Byte.SIZE));
            if ((mask[offset] >> (bit % Byte.SIZE) & 1) != 0) {
                int field = cdb[0] == (byte) 0xA0 && offset <= 5 ? 1 : offset;
                assertThat(outcome(library.host.send(new Cdb(cdb), new byte[32])))
                        .isEqualTo("5/24/00 C0 00 %02X".formatted(field));
            }
        }
        byte[] withLun = bytes(good);
        withLun[1] |= (byte) (~mask[1] & 0xE0);
        assertThat(outcome(library.host.send(new Cdb(withLun), new byte[32]))).isEqualTo("GOOD");
    }

    @ParameterizedTest
    @MethodSource("commands")
    void onlyInquiryAndRequestSensePassAUnitAttention(String cdb) {
        LocalInitiator fresh = LocalInitiator.attach(library.scheduler, library.port, 2);
        boolean passes = cdb.startsWith("12") || cdb.startsWith("03");
        assertThat(fresh.send(cdb).outcome()).isEqualTo(passes ? "GOOD" : "6/29/01");
        assertThat(fresh.takeAttentions()).hasSize(passes ? 1 : 0);
    }

    @Test
    void senseWaitsForRequestSenseAndIsLostToAnyOtherCommand() {
        LocalInitiator fresh = LocalInitiator.attach(library.scheduler, library.port, 2);
        assertThat(fresh.send(REQUEST_SENSE).data()).isEqualTo(NO_SENSE);
        byte[] powerOn = bytes("70 00 06 00*4 0C 00*4 29 01 00*6");
        assertThat(fresh.send("00").sense()).isEqualTo(bytes("70 00 06 00*4 10 00*4 29 01 00*14"));
        assertThat(library.read(REQUEST_SENSE)).isEqualTo(NO_SENSE);
        assertThat(fresh.send(REQUEST_SENSE).data()).isEqualTo(powerOn);
        assertThat(fresh.send(REQUEST_SENSE).data()).isEqualTo(NO_SENSE);
        assertThat(fresh.send("00 00 00 01").sense()).isEqualTo(bytes("70 00 05 00*4 10 00*4 24 00 00 C0 0003 00*10"));
        fresh.send("12 00 00 00 38 00");
        assertThat(fresh.send(REQUEST_SENSE).data()).isEqualTo(NO_SENSE);
    }

    @ParameterizedTest
    @CsvSource({"POWER_ON,6/29/01", "LINK,6/29/02", "TARGET,6/29/03", "LOGICAL_UNIT,6/29/03"})
    void namesEachReset(Reset kind, String attention) {
        library.reset(kind);
        assertThat(library.host.takeAttentions()).containsExactly(attention);
    }

    @Test
    void becomesReady() {
        library.build();
        library.host = library.login(1);
        assertThat(library.move(1000, 500)).isEqualTo("2/04/01");
        assertThat(library.send("1A 08 1D 00 FF 00")).isEqualTo("GOOD");
        library.start();
        assertThat(library.host.takeAttentions()).containsExactly("6/28/00");
        assertThat(library.send("00")).isEqualTo("GOOD");
    }

    @Test
    void lessDataThanTheCdbAnnouncesIsRefused() {
        assertThat(library.send("15 10 00 00 0C 00", "00000000 18 06")).isEqualTo("5/4B/80");
    }

    @Test
    void refusesWhatItCannotBe() {
        assertThatThrownBy(() -> new TestLibrary("l700", 21)).hasMessage("an L700 has 1 to 20 drives, not 21");
        assertThatThrownBy(() -> ChangerModels.named("l7")).hasMessageContaining("'l7'; choose from l700");
        assertThat(L700Model.L700.newSerialNumber(new Random(1))).matches("MPC01\\d{6}");
    }
}
