package org.tapeloop.fc.fcp.target;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.fc.script.Script.data;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.fc.script.Peer;
import org.tapeloop.fc.script.TargetRig;
import org.tapeloop.fc.statistics.Recovery;

/** REC and SRR for each frame that can be lost. What the host expects here and then asks for again is the lost one. */
class RetransmissionTest extends TargetRig {
    private static final String CANNOT_SUPPLY = "01000000 00092a00";

    @BeforeEach
    void logIn() {
        host.logIn(Peer.LINUX);
    }

    private void startWrite() {
        host.command("0010", "0a00 000008", 1, 8);
        host.expect("05 08 890000 .. 0000 0010 ?rx", "00000000 00000008 00000000");
    }

    private void finishWrite() {
        host.send("01 08 090008 02 0000 0010 $rx", data(0, 8));
        host.expect("07 08 890000 .. 0000 0010 $rx", Peer.GOOD_CONFIRM);
        assertThat(unit.written).containsExactly(data(0, 8));
    }

    private void read(String opcode, String lastFCtl, String response) {
        host.command("0010", opcode + "00 000200", 2, 512);
        host.expect("01 08 800008 .. 0000 0010 ?rx", data(0, 256));
        host.expect("n 01 08 880008 .. 0001 0010 $rx 00000100", data(256, 256));
        host.expect("07 08 " + lastFCtl + " .. 0002 0010 $rx", response);
    }

    @Test
    void aLostCommandIsUnknown() {
        host.rec("0010 ffff", Peer.NO_SUCH_EXCHANGE);
        host.srr("0010 ffff", 0, "07", Peer.NO_SUCH_EXCHANGE);
    }

    @Test
    void aLostTransferReady() {
        startWrite();
        script.after(3);
        host.rec("0010 ffff", host.status("0010 $rx", 0, "80"));
        host.srr("0010 ffff", 0, "05", Peer.ACC);
        host.expect("05 08 890000 .. 0000 0010 $rx", "00000000 00000008 00000000");
        finishWrite();
        assertThat(statistics.recoveries.get(Recovery.SRR_XFER_RDY)).isEqualTo(1);
    }

    @Test
    void aLostFirstFrameOfWriteData() {
        startWrite();
        host.send("n 01 08 090008 01 0001 0010 $rx 00000004", data(4, 4));
        script.after(3);
        host.rec("0010 $rx", host.status("0010 $rx", 0, "80"));
        host.srr("0010 $rx", 0, "05", Peer.ACC);
        host.expect("05 08 890000 .. 0000 0010 $rx", "00000000 00000008 00000000");
        finishWrite();
    }

    @Test
    void aHostMayGoBackBeforeWhatArrivedButNotBeyondIt() {
        startWrite();
        host.send("01 08 000008 01 0000 0010 $rx", "eeeeeeee");
        host.srr("0010 $rx", 8, "05", CANNOT_SUPPLY);
        host.srr("0010 $rx", -4, "05", CANNOT_SUPPLY);
        host.srr("0010 $rx", 0, "01", CANNOT_SUPPLY);
        host.srr("0010 $rx", 0, "07", CANNOT_SUPPLY);
        host.srr("0010 $rx", 0, "05", Peer.ACC);
        host.expect("05 08 890000 .. 0000 0010 $rx", "00000000 00000008 00000000");
        finishWrite();
    }

    @Test
    void noTransferReadyAsksForNothing() {
        startWrite();
        host.send("01 08 000008 01 0000 0010 $rx", data(0, 8));
        host.srr("0010 $rx", 8, "05", CANNOT_SUPPLY);
    }

    @Test
    void aLostWriteStatusIsSentAgainWhateverTheOffset() {
        startWrite();
        finishWrite();
        script.after(3);
        host.rec("0010 $rx", host.status("0010 $rx", 8, "a0"));
        host.srr("0010 $rx", 0, "05", CANNOT_SUPPLY);
        host.srr("0010 $rx", 8, "07", Peer.ACC);
        host.expect("07 08 890000 .. 0000 0010 $rx", Peer.GOOD_CONFIRM);
        host.confirm("0010 $rx");
        host.rec("0010 $rx", Peer.NO_SUCH_EXCHANGE);
        assertThat(unit.written).hasSize(1);
    }

    /** A report moves no medium, so it asks for no FCP_CONF. */
    @ParameterizedTest
    @CsvSource({"08, 890000, " + Peer.GOOD_CONFIRM, "b8, 990000, " + Peer.GOOD})
    void lostReadDataIsSentAgainFromItsOffsetWithTheStatus(String opcode, String lastFCtl, String response) {
        read(opcode, lastFCtl, response);
        script.after(3);
        host.rec("0010 $rx", host.status("0010 $rx", 512, "a0"));
        host.srr("0010 $rx", 516, "01", CANNOT_SUPPLY);
        host.srr("0010 $rx", 256, "01", Peer.ACC);
        host.expect("01 08 880008 .. 0000 0010 $rx 00000100", data(256, 256));
        host.expect("07 08 " + lastFCtl + " .. 0001 0010 $rx", response);
    }

    @Test
    void aLostReadStatus() {
        read("08", "890000", Peer.GOOD_CONFIRM);
        host.srr("0010 $rx", 512, "07", Peer.ACC);
        host.expect("07 08 890000 .. 0000 0010 $rx", Peer.GOOD_CONFIRM);
    }

    @Test
    void aReadThatTheLinkHoldsUpIsStillTheTargetsToSend() {
        script.allow(1);
        host.command("0010", "0800 000200", 2, 512);
        host.expect("01 08 800008 .. 0000 0010 ?rx", data(0, 256));
        host.rec("0010 ffff", host.status("0010 $rx", 256, "c0"));
    }

    @Test
    void aMoveOf30SecondsSurvivesPolling() {
        host.command("0010", "a5 1e");
        for (int poll = 0; poll < 9; poll++) {
            script.after(3);
            host.rec("0010 ffff", host.status("0010 ....", 0, "c0"));
        }
        script.after(3);
        host.expect("07 08 890000 .. 0000 0010 ....", Peer.GOOD_CONFIRM);
        assertThat(unit.moves).isEqualTo(1);
    }

    @Test
    void anUnconfirmedStatusIsKeptForRrTov() {
        read("08", "890000", Peer.GOOD_CONFIRM);
        script.after(299.999);
        host.rec("0010 $rx", host.status("0010 $rx", 512, "a0"));
        script.after(0.001);
        host.rec("0010 $rx", Peer.MAY_HAVE_RUN);
    }

    @Test
    void onlyTheOriginatorMayAsk() {
        startWrite();
        other.portLogin(256);
        other.ask("13000000 00000001 0010 $rx", "01000000 00031500");
        other.rec("0010 $rx", Peer.NO_SUCH_EXCHANGE);
        host.rec("0010 7777", Peer.MAY_HAVE_RUN);
    }

    @Test
    void srrNeedsRetryInTheProcessLogin() {
        host.logIn(Peer.NO_RETRY);
        startWrite();
        host.srr("0010 $rx", 0, "05", "01000000 000b0000");
    }
}
