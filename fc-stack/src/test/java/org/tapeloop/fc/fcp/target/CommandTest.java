package org.tapeloop.fc.fcp.target;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.fc.script.Script.data;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.fc.script.Peer;
import org.tapeloop.fc.script.TargetRig;

/** The information units, by the L700 manual's "FC-4 (FCP) Features". */
class CommandTest extends TargetRig {
    @BeforeEach
    void logIn() {
        host.logIn(Peer.LINUX);
    }

    @Test
    void aWriteIsFetchedInBurstsOf256KiB() {
        host.command("0010", "0a00 040005", 1, 0x40005);
        host.expect("05 08 890000 .. 0000 0010 ?rx", "00000000 00040000 00000000");
        for (int frame = 0; frame < 128; frame++) {
            host.send(
                    "%s01 08 %s 01 %04x 0010 $rx %08x"
                            .formatted(frame == 0 ? "" : "n ", frame == 127 ? "090008" : "000008", frame, frame * 2048),
                    data(frame * 2048, 2048));
        }
        host.expect("05 08 890000 .. 0000 0010 $rx", "00040000 00000005 00000000");
        host.send("01 08 09000b 01 0000 0010 $rx 00040000", data(0x40000, 5));
        host.expect("07 08 890000 .. 0000 0010 $rx", Peer.GOOD_CONFIRM);
        assertThat(unit.written).containsExactly(data(0, 0x40005));
    }

    @ParameterizedTest
    @CsvSource({"8, 8, 00, 0", "12, 8, 08, 4", "4, 4, 04, 4"})
    void aReadOfEightBytesGivesItsResidual(int length, int moved, String flags, int residual) {
        host.command("0010", "b800 000008", 2, length);
        host.expect("01 08 880008 .. 0000 0010 ?rx", data(0, moved));
        host.expect("07 08 990000 .. 0001 0010 $rx", "00*10 %s00 %08x 00*8".formatted(flags, residual));
    }

    @Test
    void aReadWithNoRoomSendsNoDataAndIsAnOverrun() {
        host.command("0010", "b800 000008", 2, 0);
        host.expect("07 08 990000 .. 0000 0010 ....", "00*10 0400 00000008 00*8");
    }

    @Test
    void aWriteWithTooLargeALengthIsAnUnderrun() {
        host.command("0010", "0a00 000004", 1, 12);
        host.expect("05 08 890000 .. 0000 0010 ?rx", "00000000 00000004 00000000");
        host.send("01 08 090008 01 0000 0010 $rx", data(0, 4));
        host.expect("07 08 890000 .. 0000 0010 $rx", "00*10 1800 00000008 00*8");
    }

    /** The sense code is the device's: the L700's is 5/4B/80. */
    @Test
    void aWriteWithTooSmallALengthMovesThatMuchAndFails() {
        host.command("0010", "0a00 00000c", 1, 4);
        host.expect("05 08 890000 .. 0000 0010 ?rx", "00000000 00000004 00000000");
        host.send("01 08 090008 01 0000 0010 $rx", data(0, 4));
        host.expect("07 08 890000 .. 0000 0010 $rx", "00*10 1602 00000008 00000014 00000000" + sense("5", "0e03"));
        assertThat(unit.written).isEmpty();
    }

    @Test
    void aCommandMarkedWithTheWrongDirectionMovesNothingAndSaysSo() {
        host.command("0010", "0a00 00000c", 2, 12);
        host.expect("07 08 890000 .. 0000 0010 ....", "00*10 1a02 0000000c 00000014 00000000" + sense("5", "0e03"));
        host.command("0011", "b800 00000c", 1, 12);
        host.expect("07 08 990000 .. 0000 0011 ....", "00*10 0800 0000000c 00*8");
    }

    @ParameterizedTest
    @CsvSource({
        "too little,     090008 01 0000 0010 $rx,          4,  01",
        "too much,       090008 01 0000 0010 $rx,          12, 01",
        "another offset, 090008 01 0000 0010 $rx 00000004, 4,  03"
    })
    void dataThatIsNotWhatWasAskedForGetsItsResponseCode(String fault, String header, int length, String code) {
        host.command("0010", "0a00 000008", 1, 8);
        host.expect("05 08 890000 .. 0000 0010 ?rx", "..*12");
        host.send("01 08 " + header, data(0, length));
        host.expect(
                "07 08 990000 .. 0000 0010 $rx",
                "00*10 0b02 00000008 0000001c 00000008 000000" + code + " 00*4" + transportSense("b", "4b00"));
        assertThat(unit.written).as(fault).isEmpty();
        requestSenseGives("b", "4b00");
        assertThat(host.run("00")).isEqualTo("00");
    }

    @ParameterizedTest
    @CsvSource({
        "head of queue,             00010000 a5 00*15 00000000",
        "ordered,                   00020000 a5 00*15 00000000",
        "ACA,                       00040000 a5 00*15 00000000",
        "both directions,           00000003 a5 00*15 00000004",
        "a length and no direction, 00000000 a5 00*15 00000004",
        "a long CDB,                00000004 a5 00*19 00000000",
        "cut short,                 00000000 a5 00*15"
    })
    void anInvalidCommandGetsResponseCode2(String fault, String afterLun) {
        host.commandUnit("0010", "00*8 " + afterLun);
        host.expect(
                "07 08 990000 .. 0000 0010 ....",
                "00*10 0.02 ..*4 0000001c 00000008 00000002 00*4" + transportSense("5", "0e03"));
        assertThat(unit.moves).as(fault).isZero();
        requestSenseGives("5", "0e03");
    }

    @Test
    void untaggedTasksRunAndLunsBeyondTheUnitsAreTheDevicesToAnswer() {
        host.commandUnit("0010", "00*8 00050000 00*20");
        assertThat(host.outcome()).isEqualTo("00");
        host.commandUnit("0010", "0007 00*6 00000000 00*20");
        assertThat(host.outcome()).isEqualTo("5/25/00");
    }

    @Test
    void aCommandWithTheOxIdOfAnOpenOneOverlapsItAndIsConfirmed() {
        host.command("0010", "0a00 000004", 1, 4);
        host.expect("05 08 890000 .. 0000 0010 ?first", "..*12");
        host.command("0010", "00");
        host.expect(
                "07 08 890000 .. 0000 0010 ....",
                "00*10 1202 00000000 0000001c 00000000" + transportSense("b", "4e00"));
        host.send("01 08 090008 01 0000 0010 $first", data(0, 4));
        assertThat(unit.written).isEmpty();
        requestSenseGives("b", "4e00");
    }

    @ParameterizedTest
    @CsvSource({
        "terminate task,         0, 80, 04, 00",
        "clear ACA,              0, 40, 04, 00",
        "target reset,           7, 20, 00, 6/29/03",
        "logical unit reset,     0, 10, 00, 6/29/03",
        "reset of another unit,  1, 10, 00, 00",
        "reset of no unit,       7, 10, 05, 00",
        "clear task set,         0, 04, 00, 00",
        "abort task set,         0, 02, 00, 00",
        "two functions at once,  0, 12, 02, 00"
    })
    void taskManagementFollowsTable5x23(String function, int lun, String flags, String code, String afterwards) {
        host.manage(lun, flags, code);
        assertThat(host.run("00")).as(function).isEqualTo(afterwards);
    }

    @Test
    void clearTaskSetTellsTheOthersWhoseTasksItTookAndStartsNoneOfThem() {
        other.logIn(Peer.LINUX);
        host.command("0010", "0a00 000004", 1, 4);
        host.expect("05 08 890000 .. 0000 0010 ....", "..*12");
        other.command("0010", "a5");
        host.manage(0, "04", "00");
        assertThat(unit.moves).isZero();
        assertThat(other.run("00")).isEqualTo("6/2f/00");
        assertThat(host.run("00")).isEqualTo("00");
    }

    @Test
    void exchangesAreCountedAndTimed() {
        List<String> durations = new ArrayList<>();
        statistics.reportDurationsTo((kind, nanos) -> durations.add(kind + " " + Duration.ofNanos(nanos)));
        host.command("0010", "a5 02");
        assertThat(statistics.openExchanges).hasValue(1);
        script.after(2);
        host.expect("07 08 890000 .. 0000 0010 ?rx", Peer.GOOD_CONFIRM);
        host.confirm("0010 $rx");
        host.authenticate();
        assertThat(statistics.openExchanges).hasValue(0);
        assertThat(durations).containsExactly("FCP PT2S", "LINK_SERVICE PT0S");
    }

    /** Page 6-159: sense data is available when the previous command ended with CHECK CONDITION. */
    private void requestSenseGives(String key, String code) {
        host.command("0011", "03000000 14", 2, 20);
        host.expect("01 08 880008 .. 0000 0011 ?rx", sense(key, code));
        host.expect("07 08 990000 .. 0001 0011 $rx", "00*24");
    }

    /** The lengths of table 5-20. */
    private static String transportSense(String key, String code) {
        return " 7000 0%s 00000000 10 00000000 %s 00*14".formatted(key, code);
    }
}
