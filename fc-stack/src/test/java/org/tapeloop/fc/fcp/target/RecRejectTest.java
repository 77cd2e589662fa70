package org.tapeloop.fc.fcp.target;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.fc.script.Peer.MAY_HAVE_RUN;
import static org.tapeloop.fc.script.Peer.NO_SUCH_EXCHANGE;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.fc.script.Peer;
import org.tapeloop.fc.script.Script;
import org.tapeloop.fc.script.TargetRig;

/**
 * bnx2fc and qedf send a command again when its REC gets 03/17, so a command that may have run never gets that. libfc
 * and qedf only wait after 09/2A, so the target then aborts the exchange.
 */
class RecRejectTest extends TargetRig {
    /** The ways in which a target loses an exchange while its initiator still waits for the status. */
    enum Ending {
        RR_TOV,
        COMMAND_LIMIT,
        RESET_BY_ANOTHER_HOST,
        TPRLO_BY_ANOTHER_HOST,
        NEW_PRLI,
        REJECTED_ADISC
    }

    private void loseTheStatusOfAMove() {
        host.command("0010", "a5");
        host.expect("07 08 .90000 .. 0000 0010 ?rx", "00*10 .000 00*12");
        script.after(3);
    }

    private void end(Ending how, String options) {
        switch (how) {
            case RR_TOV -> script.after(300);
            case COMMAND_LIMIT -> {
                // More than the 1024 commands whose task retry identifiers are remembered.
                for (int oxId = 0x100; oxId < 0x600; oxId++) {
                    host.retryId = oxId;
                    host.command("%04x".formatted(oxId), "a5");
                    assertThat(host.outcome()).isEqualTo("00");
                }
                host.retryId = 7;
            }
            case RESET_BY_ANOTHER_HOST -> other.manage(0, "10", "00");
            case TPRLO_BY_ANOTHER_HOST -> other.ask("24100014 08001000 00*12", "02.*");
            case NEW_PRLI -> host.processLogin(options);
            case REJECTED_ADISC -> host.ask("52000000", "01000000 00032d00");
        }
    }

    private void expectAbort(String rxId) {
        script.after(0.5);
        host.expect("81 00 890000 .. .... 0010 " + rxId, "");
    }

    @ParameterizedTest
    @ValueSource(strings = {Peer.LINUX, Peer.NO_CONF})
    void aLostStatusIsNotALostCommandAndTheTargetAbortsItIfTheHostDoesNot(String options) {
        host.logIn(options);
        loseTheStatusOfAMove();
        host.rec("0010 ffff", MAY_HAVE_RUN);
        host.run("00");
        expectAbort("$rx");

        // libfc has not learnt the RX_ID.
        host.send("84 00 190000 01 0000 0010 ffff", "00*8 0000 ffff");
        host.expectRequest("12000000 00000001 0010 $rx");
        host.reply(Peer.ACC);
        host.rec("0010 ffff", MAY_HAVE_RUN);
        assertThat(unit.moves).isEqualTo(1);
    }

    @ParameterizedTest
    @EnumSource
    void norIsOneWhoseExchangeHasGone(Ending how) {
        for (String options : new String[] {Peer.LINUX, Peer.NO_CONF, Peer.FULL}) {
            startOnPrivateLoop();
            other.logIn(Peer.LINUX);
            host.logIn(options).retryId = 7;
            loseTheStatusOfAMove();
            end(how, options);
            host.rec("0010 ffff", MAY_HAVE_RUN);
            expectAbort("....");
            host.rec("0011 ffff", NO_SUCH_EXCHANGE);
            nothingIsLeft();
        }
    }

    @Test
    void norIsOneThatACommandFromAnotherProgramOnTheHostHasPassed() {
        host.logIn(Peer.NO_CONF).command("0010", "08 00 000004", 2, 4);
        host.expect("01 08 880008 .. 0000 0010 ?rx", Script.data(0, 4));
        host.expect("07 08 990000 .. 0001 0010 $rx", Peer.GOOD);
        host.run("00");
        script.after(3);
        host.rec("0010 $rx", MAY_HAVE_RUN);
        expectAbort("$rx");
    }

    @Test
    void aLostCommandIsReportedAsSuchAfterAConfirmedOneWithItsOxId() {
        host.logIn(Peer.LINUX);
        loseTheStatusOfAMove();
        host.confirm("0010 $rx");
        host.rec("0010 ffff", NO_SUCH_EXCHANGE);
        script.after(10);
    }

    @Test
    void aCommandThatTheTransportRefusedCannotHaveRun() {
        host.logIn(Peer.LINUX).command("0010", "a5", 3, 4);
        host.expect("07 08 990000 .. 0000 0010 ....", ".*");
        assertThat(unit.moves).isZero();
        script.after(3);
        host.rec("0010 ffff", NO_SUCH_EXCHANGE);
    }

    @Test
    void norCanAWriteThatWasClearedBeforeItsDataCame() {
        host.logIn(Peer.LINUX).command("0010", "0a00 000004", 1, 4);
        host.expect("05 08 890000 .. 0000 0010 ?rx", "..*12");
        host.processLogin(Peer.LINUX);
        host.send("01 08 090008 01 0000 0010 $rx", "01020304");
        script.after(3);
        host.rec("0010 $rx", NO_SUCH_EXCHANGE);
        assertThat(unit.written).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void thereIsNoAbortIfTheHostAbortsTheExchangeOrUsesItsOxIdAgain(boolean kept) {
        host.logIn(Peer.LINUX);
        loseTheStatusOfAMove();
        script.after(kept ? 1 : 300);
        host.rec("0010 ffff", MAY_HAVE_RUN);
        host.abort("0010 ffff");
        script.after(10);

        loseTheStatusOfAMove();
        script.after(kept ? 1 : 300);
        host.rec("0010 ffff", MAY_HAVE_RUN);
        loseTheStatusOfAMove();
    }

    @Test
    void aHostThatGoesOnToNameTheExchangeCanStillRecoverIt() {
        host.logIn(Peer.LINUX);
        loseTheStatusOfAMove();
        host.rec("0010 ffff", MAY_HAVE_RUN);
        host.rec("0010 $rx", host.status("0010 $rx", 0, "a0"));
        script.after(10);
        host.srr("0010 $rx", 0, "07", Peer.ACC);
        host.expect("07 08 890000 .. 0000 0010 $rx", Peer.GOOD_CONFIRM);
    }

    /** The host has the status by now, and its OX_ID may be a command's to another port. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRecThatCrossedTheStatusCausesNoAbort(boolean kept) {
        host.logIn(Peer.LINUX).command("0010", "b8 00 000004", 2, 4);
        host.expect("01 08 880008 .. 0000 0010 ?rx", Script.data(0, 4));
        host.expect("07 08 990000 .. 0001 0010 $rx", Peer.GOOD);
        if (!kept) {
            host.run("00");
        }
        host.rec("0010 ffff", MAY_HAVE_RUN);
        script.after(10);
    }

    @Test
    void unlessItsConfirmationStaysAway() {
        host.logIn(Peer.LINUX).command("0010", "08 00 000004", 2, 4);
        host.expect("01 08 880008 .. 0000 0010 ?rx", Script.data(0, 4));
        host.expect("07 08 890000 .. 0001 0010 $rx", Peer.GOOD_CONFIRM);
        host.rec("0010 ffff", MAY_HAVE_RUN);
        expectAbort("$rx");
    }

    @Test
    void aHostThatIgnoresTheAbortKeepsItsLogin() {
        host.logIn(Peer.LINUX);
        loseTheStatusOfAMove();
        host.rec("0010 ffff", MAY_HAVE_RUN);
        expectAbort("$rx");
        script.after(2);
        host.expect("81 00 890000 .. .... 0010 $rx", "");
        script.after(10);
        assertThat(host.run("00")).isEqualTo("00");
    }
}
