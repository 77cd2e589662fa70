package org.tapeloop.changer.ibm3582;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.changer.ibm3582.Bench.GOOD;
import static org.tapeloop.changer.ibm3582.Bench.TEST_UNIT_READY;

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
import org.tapeloop.scsi.sam.Reset;

class IdentityAndSenseTest {
    private static final String CONFLICT = TestLibrary.CONFLICT;

    private final Bench bench = new Bench();
    private final TestLibrary library = bench.library;

    @Test
    void standardInquiryIsTable11() {
        bench.expect(
                "12 E0 00 00 FF 00",
                "08 80 02 02 35 00 A0 00 'IBM     ULT3582-TL      212B' '13' '000001304711' '00' 00*6");
        bench.expect("12 00 00 00 00 00", "");
        bench.set("scanner", "off");
        bench.expect("12 00 00 00 08 00", "08 80 02 02 35 00 80 00");
        bench.answers("12 00 80 00 FF 00", "5/24/00 C0 00 02");
        bench.answers("12 01 83 00 FF 00", "5/24/00 C0 00 02");
        bench.answers("12 00 00 01 00 00", "5/24/00 C8 00 03");
    }

    @Test
    void vitalProductDataIsTables12To16() {
        bench.expect("12 01 00 00 FF 00", "08 00 00 07 00 80 C0 D0 E0 E1 FF");
        bench.expect("12 01 80 00 FF 00", "08 80 00 10 '000001304711' '1000'");
        bench.expect("12 01 C0 00 FF 00", "08 C0 00 16 'Firmware Revision=212B'");
        bench.expect("12 01 D0 00 FF 00", "08 D0 00 00");
        bench.expect("12 01 E0 00 FF 00", "08 E0 00 12 00 01 03 07 12 16 17 15 1A 1D 1E 2B 3B 3C 4C 4D A5 B8");
        bench.expect("12 01 E1 00 FF 00", "08 E1 00 01 E7");
        bench.expect("12 01 FF 00 FF 00", "08 FF 00 20 00*32");
        bench.set("failover", "on");
        bench.expect("12 01 FF 00 FF 00", "08 FF 00 20 '000001304711' 20*20");
    }

    @Test
    void theCommandsAreThoseOfTable5AndTheDrivesReportLuns() {
        assertThat(IntStream.range(0, 256)
                        .mapToObj("%02X"::formatted)
                        .filter(opcode ->
                                !library.send(opcode + "FF FF FF FF FF").equals("5/20/00 C0 00 00"))
                        .collect(Collectors.joining(" ")))
                .isEqualTo("00 01 03 07 12 15 16 17 1A 1D 1E 2B 3B 3C 4C 4D 5E 5F A0 A5 B8 E7");
        bench.expect("A0 00 00 000000 00000100 00 00", "00000010 00*4 00*8 00 01 00*6");
        bench.expect("A0 20 00 000000 00000100 00 00", "00000010 00*4 00*8 00 01 00*6");
    }

    @Test
    void everyCommandIgnoresTheLunField() {
        for (int opcode = 0; opcode < 256; opcode++) {
            assertThat(library.send("%02X E0".formatted(opcode)))
                    .as("%02X", opcode)
                    .isEqualTo(library.send("%02X 00".formatted(opcode)));
        }
    }

    @Test
    void senseIsTable93AndLastsUntilTheNextCommand() {
        bench.answers("00 00 00 00 00 01", "5/24/00 C8 00 05");
        bench.expect("03 00 00 00 FF 00", "70 00 05 00*4 0A 00*4 24 00 00 C8 00 05");
        bench.answers("01 01 00 00 00 00", "5/24/00 C8 00 01");
        bench.answers("01 E0 00 00 00 00", GOOD);
        bench.expect("03 00 00 00 FF 00", "70 00 00 00*4 0A 00*10");
    }

    @ParameterizedTest
    @EnumSource(Reset.class)
    void everyResetIs2900AndOnlyInquiryAndRequestSensePassIt(Reset kind) {
        library.reset(kind);
        bench.expect("12 00 00 00 01 00", "08");
        bench.answers("17 00 00 00 00 00", "6/29/00");
        library.reset(kind);
        bench.expect("03 00 00 00 0E 00", "70 00 06 00*4 0A 00*4 29 00");
        bench.answers(TEST_UNIT_READY, GOOD);
    }

    @Test
    void onlyTheCommandsThatNeedTheRobotAreNotReady() {
        bench.operate(operator -> operator.setOnline(false));
        for (String cdb : List.of("00", "07", "1D", "2B", "A5", "B8", "E7")) {
            bench.answers(cdb, "2/04/8D");
        }
        for (String cdb : List.of("01", "1A 08 1D", "4D 00 40", "16", "17", "1E", "3C 03")) {
            bench.answers(cdb, GOOD);
        }
        bench.operate(operator -> operator.setOnline(true));
        bench.attentions("6/28/00");
        library.open("door main");
        bench.answers(TEST_UNIT_READY, "2/04/83");
        library.close("door main");
        bench.attentions("6/28/00");
        library.build();
        assertThat(library.login(1).send(TEST_UNIT_READY).outcome()).isEqualTo("2/04/01");
    }

    @Test
    void aReservationAdmitsFiveCommandsUntilAReset() {
        LocalInitiator other = library.login(2);
        assertThat(other.send("16 E0 07 00 00 00").outcome()).isEqualTo(GOOD);
        for (String cdb : List.of("00", "03", "12", "17", "1E")) {
            bench.answers(cdb, GOOD);
        }
        for (String cdb : "01,07,15,16,1A,1D,1E 00 00 00 01,2B,3B,3C,4C,4D,5E,5F,A5,B8,E7".split(",", -1)) {
            bench.answers(cdb, CONFLICT);
        }
        bench.insert("NEW001L4", 0x0010);
        bench.operate(operator -> operator.remove("NEW001L4"));
        bench.answers("01", CONFLICT);
        bench.attentions("6/28/01");
        library.reset(Reset.TARGET);
        bench.attentions("6/29/00");
        bench.answers("16 01 00 00 00 00", "5/24/00 C8 00 01");
        bench.answers("16 10 00 00 00 00", "5/24/00 CC 00 01");
        bench.answers("16 00 00 00 06 00", "5/24/00 C0 00 03");
        bench.answers("17 01 00 00 00 00", "5/24/00 C8 00 01");
        bench.answers("16 00 00 00 00 00", GOOD);
    }

    @Test
    void persistentReservationsAreTables67To74() {
        String key = "000000000000BEEF";
        String none = "00".repeat(8);
        String register = "5F 00 00 00000000 0018 00";
        assertThat(library.send(register, none + key + "00000000 01 000000")).startsWith("5/26/00");
        bench.answers(register, none + key + none, GOOD);
        assertThat(library.send("5F 01 01 00000000 0018 00", key + none + none)).startsWith("5/24/00");
        assertThat(library.send("5F 01 23 00000000 0018 00", key + none + none)).startsWith("5/24/00");
        assertThat(library.send("5F 07 00 00000000 0018 00", key + none + none)).startsWith("5/24/00");
        bench.answers("5F 01 03 00000000 0018 00", key + none + none, GOOD);
        bench.answers("5E 02 0000000000 00FF 00", "5/24/00 CC 00 01");
        library.reset(Reset.TARGET);
        bench.attentions("6/29/00");
        bench.expect("5E 00 0000000000 00FF 00", "00000001 00000008 " + key);
        bench.expect("5E 01 0000000000 00FF 00", "00000001 00000010 " + key + " 00*4 00 03 00 00");
        LocalInitiator other = library.login(2);
        assertThat(other.send("01").outcome()).isEqualTo(CONFLICT);
        assertThat(other.send(TEST_UNIT_READY).outcome()).isEqualTo(GOOD);
        library.restart();
        bench.expect("5E 00 0000000000 00FF 00", "00*8");
    }

    @Test
    void preventLocksNothing() {
        bench.answers("1E 00 00 00 01 C0", GOOD);
        bench.answers("1E 00 00 00 02 00", "5/24/00 C9 00 04");
        assertThat(library.open("cap io")).isEqualTo(Bench.DONE);
        assertThat(library.open("door main")).isEqualTo(Bench.DONE);
    }

    @Test
    void persistentReserveOutIsBusyBehindAnotherInitiatorOrAnAbortedMove() {
        library.moveTime = Duration.ofSeconds(10);
        library.restart();
        String register = "5F 06 00 00000000 0018 00";
        String list = "00".repeat(24);
        LocalInitiator other = library.login(2);
        library.host.start(TestLibrary.moveCdb(0x1000, 0x1005, 0));
        assertThat(other.send(register, list).outcome()).isEqualTo("BUSY");
        bench.answers(register, list, GOOD);

        library.host.start(TestLibrary.moveCdb(0x1005, 0x1000, 0)).abort();
        bench.answers(register, list, "BUSY");
        library.scheduler.advance(Duration.ofSeconds(10));
        bench.answers(register, list, GOOD);
    }

    @ParameterizedTest
    @CsvSource({"12 00 00 00 24 00, 0", "A0 00 00 000000 00000100 00 00, 0", "00, 10"})
    void inquiryAndReportLunsDoNotWaitForAMove(String cdb, int seconds) {
        library.moveTime = Duration.ofSeconds(10);
        library.restart();
        library.host.start(TestLibrary.moveCdb(0x1000, 0x1005, 0));
        bench.answers(cdb, GOOD);
        assertThat(Duration.ofNanos(library.scheduler.nanoTime())).hasSeconds(seconds);
    }
}
