package org.tapeloop.changer.scalar;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.local.LocalTask;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Reset;

/** INQUIRY, sense data, conditions, and the bits that a CDB may not carry. */
class ScalarIdentityTest extends ScalarFixture {
    @ParameterizedTest
    @CsvSource({"native, ADIC, Scalar 1000", "adic, ADIC, Scalar 1000", "exabyte, EXABYTE, EXB-480", "stk, STK, 9710"})
    void eachModeHasItsNames(String mode, String vendor, String product) {
        use(2, "identity=" + mode);
        library.serialNumbers = List.of("123456789");
        library.restart();
        returns(
                "12 00 00 00 FF 00",
                "08 80 02 02 33 00 00 10 '%-8s%-16s1.00' '1.00.0144' 20*10 01".formatted(vendor, product));
        returns("12 01 80 00 FF 00", "08 80 00 10 '%-16s'".formatted(vendor + "123456789"));
    }

    @Test
    void vitalProductData() {
        returns("12 01 00 00 FF 00", "08 00 00 05 00 80 C0 E0 E1");
        returns("12 01 C0 00 FF 00", "08 C0 00 37 'FIRMWARE REVISION=1.00' 'Build Date=12/17/98' 'Checksum=0000h'");
        returns("12 01 E0 00 FF 00", "08 E0 00 14 00 01 03 07 12 1A 15 16 17 1C 1D 1E 2B 3B 3C 4D A5 B5 B6 B8");
        returns("12 01 E1 00 FF 00", "08 E1 00 01 E7");
        returns("12 E0 00 00 03 00", "08 80 02");
        returns("12 00 00 00 00 00", "");
    }

    @Test
    void itHasJustTheCommandsThatItLists() {
        assertThat(IntStream.range(0, 256)
                        .mapToObj("%02X"::formatted)
                        .filter(opcode ->
                                !library.send(opcode + " FF FF FF FF FF").startsWith("5/20/00"))
                        .collect(Collectors.joining(" ")))
                .isEqualTo("00 01 03 07 12 15 16 17 1A 1C 1D 1E 2B 3B 3C 4D A5 B5 B6 B8 E7");
    }

    @Test
    void otherLunsHaveNoDevice() {
        LocalInitiator other = library.host.at(Lun.of(1));
        assertThat(other.send("12 00 00 00 08 00").dataHex()).isEqualTo("7F 80 02 02 33 00 00 10");
        assertThat(other.send("12 01 E1 00 FF 00").dataHex()).isEqualTo("7F E1 00 01 E7");
        assertThat(other.send(TEST_UNIT_READY).outcome()).isEqualTo("5/25/00");
    }

    @Test
    void senseIsKeptUntilTheNextCommand() {
        ends("12 01 83 00 FF 00", "5/24/00 C0 00 02");
        returns("03 00 00 00 FF 00", "70 00 05 00*4 0A 00*4 24 00 00 C0 0002");
        returns("03 00 00 00 FF 00", "70 00 00 00*4 0A 00*10");
    }

    @ParameterizedTest
    @CsvSource({
        "00 00 00 00 00 01, 5/24/00 C8 00 05",
        "01 01 00 00 00 00, 5/24/00 C8 00 01",
        "03 00 00 10 FF 00, 5/24/00 CC 00 03",
        "07 00 00 00 00 80, 5/24/00 CF 00 05",
        "12 00 80 00 FF 00, 5/24/00 C0 00 02",
        "12 00 00 01 00 00, 5/24/00 C8 00 03",
        "15 00 00 00 00 00, 5/24/00 CC 00 01",
        "16 10 00 0000 00, 5/24/00 CC 00 01",
        "16 02 00 0000 00, 5/24/00 CB 00 01",
        "16 01 00 0005 00, 5/1A/00 C0 00 03",
        "16 01 00 13E6 00, 5/1A/00 C0 00 03",
        "17 12 00 0000 00, 5/24/00 CC 00 01",
        "17 04 00 0000 00, 5/24/00 CB 00 01",
        "1A 00 1D 00 FF 00, 5/24/00 CB 00 01",
        "1A 08 1C 00 FF 00, 5/24/00 CD 00 02",
        "1C 01 00 00FF 00, 5/24/00 C8 00 01",
        "1D 04 00 0000 00, 5/24/00 CC 00 01",
        "1D 12 00 0000 00, 5/24/00 C9 00 01",
        "1D 11 00 0000 00, 5/24/00 C8 00 01",
        "1D 10 00 0005 00, 5/1A/00 C0 00 03",
        "1D 14 00 0004 00, 5/1A/00 C0 00 03",
        "1E 00 00 00 01 40, 5/24/00 CE 00 05",
        "2B 00 0001 0000 0000 00 00, 5/21/01 C0 00 02",
        "2B 00 0000 0322 0000 00 00, 5/21/01 C0 00 04",
        "2B 00 0000 0000 0000 01 00, 5/24/01 C8 00 08",
        "3B 02 00 000000 000000 00, 5/24/80",
        "3B 05 05 000000 000000 00, 5/24/80",
        "3B 02 06 000000 000000 00, 5/24/00 C0 00 02",
        "3B 02 01 000000 000000 00, 5/24/00 CA 00 01",
        "3B 05 02 000000 000000 00, 5/24/00 CA 00 01",
        "3B 05 01 000010 000010 00, 5/24/00 C0 00 03",
        "3B 05 01 000000 400001 00, 5/24/00 C0 00 06",
        "3C 00 02 000000 000004 00, 5/24/00 CA 00 01",
        "3C 02 06 000000 000004 00, 5/24/00 C0 00 02",
        "3C 02 02 001001 000004 00, 5/24/00 C0 00 03",
        "4D 02 40 0000 0000 00FF 00, 5/24/00 C9 00 01",
        "4D 00 00 0000 0000 00FF 00, 5/24/00 CF 00 02",
        "4D 00 6E 0000 0000 00FF 00, 5/24/00 CD 00 02",
        "4D 00 40 0003 0000 00FF 00, 5/24/00 C9 00 04",
        "4D 00 40 0000 0031 00FF 00, 5/24/00 C0 00 05",
        "4D 00 7E 0000 0202 00FF 00, 5/24/00 C0 00 05",
        "4D 00 70 0000 0008 00FF 00, 5/24/00 C0 00 05",
        "4D 00 72 0000 FED4 00FF 00, 5/24/00 C0 00 05",
        "4D 00 73 0000 0322 00FF 00, 5/24/00 C0 00 05",
        "A5 00 0001 0000 0005 0000 00 00, 5/21/01 C0 00 02",
        "A5 00 0350 0322 0005 0000 00 00, 5/21/01 C0 00 04",
        "A5 00 0000 0000 0351 0000 00 00, 5/21/01 C0 00 06",
        "A5 00 0000 0000 0005 0000 01 00, 5/24/00 C8 00 0A",
        "B5 00 0322 0001 00 0000FF 00 00, 5/21/01 C0 00 02",
        "B5 05 0000 0001 00 0000FF 00 00, 5/24/00 CB 00 01",
        "B5 00 0000 0001 01 0000FF 00 00, 5/24/00 C8 00 06",
        "B6 00 0000 00 05 0000 0021 0000, 5/1A/00 C0 00 08",
        "B6 00 0322 00 05 0000 0020 0000, 5/21/01 C0 00 02",
        "B6 05 0000 00 05 0000 0020 0000, 5/24/00 CB 00 01",
        "B6 00 0000 00 04 0000 0020 0000, 5/24/00 CC 00 05",
        "B8 00 0322 0001 00 0000FF 00 00, 5/21/01 C0 00 02",
        "B8 05 0000 0001 00 0000FF 00 00, 5/24/00 CB 00 01",
        "E7 01 0322 0000 0001 00 00, 5/21/01 C0 00 02",
        "E7 00 0000 0000 0000 00 80, 5/24/00 CF 00 09"
    })
    void aBadCdbGetsTheManualsPointer(String cdb, String sense) {
        ends(cdb, sense);
    }

    @ParameterizedTest
    @EnumSource(Reset.class)
    void everyResetHasOneCode(Reset kind) {
        library.reset(kind);
        ends("12 00 00 00 24 00", GOOD);
        ends("17 00 00 00 00 00", "6/29/00");
        ends(TEST_UNIT_READY, GOOD);
    }

    @Test
    void anOpenDoorStopsMotionAndElementReports() {
        library.open("door main");
        for (String cdb : List.of("00", "07", "1D", "2B", "A5", "B5", "B6", "B8", "E7")) {
            ends(cdb, "2/04/83");
        }
        ends("1A 08 1D 00 FF 00", GOOD);
        library.close("door main");
        ends(TEST_UNIT_READY, "6/28/00");
        library.operate(operator -> operator.setOnline(false));
        ends(TEST_UNIT_READY, "2/04/8D");
        library.build();
        assertThat(library.login(1).send(TEST_UNIT_READY).outcome()).isEqualTo("2/04/01");
    }

    @Test
    void anotherInitiatorFindsItBusy() {
        library.moveTime = Duration.ofSeconds(5);
        library.restart();
        LocalInitiator other = library.login(2);
        LocalTask move = library.host.start(TestLibrary.moveCdb(0, 9, 0));
        assertThat(other.send(TEST_UNIT_READY).outcome()).isEqualTo("BUSY");
        assertThat(other.send("12 00 00 00 24 00").outcome()).isEqualTo(GOOD);
        assertThat(other.send("03 00 00 00 12 00").outcome()).isEqualTo(GOOD);
        ends(TEST_UNIT_READY, "B/4E/00");
        move.abort();
        ends(TEST_UNIT_READY, "BUSY");
        library.scheduler.advance(Duration.ofSeconds(6));
        ends(TEST_UNIT_READY, GOOD);
    }

    /** Page 16-3: sense is kept until any other command is received. */
    @Test
    void aCommandThatGetsBusyClearsTheKeptSense() {
        library.moveTime = Duration.ofSeconds(5);
        library.restart();
        ends("12 01 83 00 FF 00", "5/24/00 C0 00 02");
        library.login(2).start(TestLibrary.moveCdb(0, 9, 0));
        ends(TEST_UNIT_READY, "BUSY");
        returns("03 00 00 00 FF 00", "70 00 00 00*4 0A 00*10");
    }

    @Test
    void aClosedDoorIsReportedWhileTheLibraryStaysOffline() {
        library.operate(operator -> operator.setOnline(false));
        library.open("door main");
        library.close("door main");
        ends("1A 08 1D 00 FF 00", "6/28/00");
        ends(TEST_UNIT_READY, "2/04/8D");
    }
}
