package org.tapeloop.fc.fcp.target;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.script.Peer;
import org.tapeloop.fc.script.TargetRig;

/** Which statuses ask for FCP_CONF, how long each is kept, and that none is ever given for a later command. */
class ConfirmationTest extends TargetRig {
    /** An explicit one is kept until FCP_CONF, an implicit one until the next command, and any other not at all. */
    @ParameterizedTest
    @CsvSource({
        "SAFE,       000001a2, a5,       explicit",
        "SAFE,       000001a2, a5 00 01, explicit",
        "SAFE,       000001a2, 00,       implicit",
        "SAFE,       000001a2, deferred, explicit",
        "SAFE,       00000122, a5,       implicit",
        "TABLE_5_22, 000001a2, a5,       implicit",
        "TABLE_5_22, 000001a2, a5 00 01, explicit",
        "TABLE_5_22, 00000122, a5 00 01, implicit",
        "TABLE_5_22, 000001a2, 00,       none",
        "TABLE_5_22, 000001a2, ff,       none",
        "TABLE_5_22, 000001a2, deferred, explicit",
        "TABLE_5_22, 00000122, deferred, implicit"
    })
    void eachStatusIsConfirmedAsTheModeSays(Confirmation mode, String options, String cdb, String how) {
        startOnPrivateLoop(mode);
        host.logIn(options);
        boolean explicit = how.equals("explicit");
        unit.deferredError = cdb.equals("deferred");
        host.command("0010", unit.deferredError ? "00" : cdb);
        host.expect(
                "07 08 " + (explicit ? "89" : "99") + "0000 .. 0000 0010 ?rx",
                "00*10 " + (explicit ? "1" : "0") + ".*");
        unit.deferredError = false;
        String kept = host.status("0010 $rx", 0, "a0");
        host.rec("0010 $rx", how.equals("none") ? Peer.MAY_HAVE_RUN : kept);
        host.run("00");
        host.rec("0010 $rx", explicit ? kept : Peer.MAY_HAVE_RUN);
        host.confirm("0010 $rx");
        host.rec("0010 $rx", explicit ? Peer.NO_SUCH_EXCHANGE : Peer.MAY_HAVE_RUN);
    }

    /** The host takes a status, loses its FCP_CONF and then its next command, and asks about that one. */
    private void moveAndLoseTheNextCommand() {
        host.command("0010", "a5");
        host.expect("07 08 .90000 .. 0000 0010 ?rx", "00*10 .000 00*12");
        script.after(3);
    }

    @ParameterizedTest
    @ValueSource(strings = {Peer.LINUX, Peer.NO_CONF})
    void anOlderExchangeNeverAnswersForALostCommand(String options) {
        host.logIn(options);
        moveAndLoseTheNextCommand();
        host.rec("0010 ffff", Peer.MAY_HAVE_RUN);
        host.srr("0010 ffff", 0, "07", Peer.NO_SUCH_EXCHANGE);
    }

    @Test
    void table5x22DoesAnswerForIt() {
        startOnPrivateLoop(Confirmation.TABLE_5_22);
        host.logIn(Peer.LINUX);
        moveAndLoseTheNextCommand();
        host.rec("0010 ffff", host.status("0010 $rx", 0, "a0"));
    }

    @ParameterizedTest
    @EnumSource
    void aTaskRetryIdentifierTellsThemApartInBothModes(Confirmation mode) {
        startOnPrivateLoop(mode);
        host.logIn(Peer.FULL).retryId = 1;
        moveAndLoseTheNextCommand();
        host.rec("0010 ffff", host.status("0010 $rx", 0, "a0"));
        host.retryId = 2;
        host.rec("0010 ffff", Peer.NO_SUCH_EXCHANGE);
        host.srr("0010 ffff", 0, "07", Peer.NO_SUCH_EXCHANGE);
    }

    @Test
    void aRequestTooSoonToBeALaterCommandsIsAnsweredUnlessALipCameBetween() {
        host.logIn(Peer.LINUX).command("0010", "a5");
        host.expect("07 08 890000 .. 0000 0010 ?rx", Peer.GOOD_CONFIRM);
        script.after(1.999);
        host.rec("0010 ffff", host.status("0010 $rx", 0, "a0"));
        script.after(0.001);
        host.rec("0010 ffff", Peer.MAY_HAVE_RUN);

        host.command("0010", "a5");
        host.expect("07 08 890000 .. 0000 0010 ?rx", Peer.GOOD_CONFIRM);
        script.loopUp(0xEF);
        host.authenticate();
        host.rec("0010 ffff", Peer.MAY_HAVE_RUN);
    }

    @Test
    void aCommandMayReuseTheOxIdOfOneWhoseConfirmationIsLate() {
        host.logIn(Peer.LINUX).command("0010", "a5");
        host.expect("07 08 890000 .. 0000 0010 ?first", Peer.GOOD_CONFIRM);
        host.command("0010", "a5");
        host.expect("07 08 890000 .. 0000 0010 ?rx", Peer.GOOD_CONFIRM);
        host.confirm("0010 $first");
        host.confirm("0010 ffff");
        host.rec("0010 $rx", host.status("0010 $rx", 0, "a0"));
    }

    @Test
    void aCopyOfACommandDoesNotRunAgain() {
        host.logIn(Peer.FULL).retryId = 1;
        host.command("0010", "a5");
        host.expect("07 08 890000 .. 0000 0010 ?rx", Peer.GOOD_CONFIRM);
        host.confirm("0010 $rx");
        host.command("0010", "a5");
        assertThat(unit.moves).isEqualTo(1);
        assertThat(statistics.drops.get(Drop.DUPLICATE)).isEqualTo(1);
    }

    @Test
    void aCommandThatWasReportedLostDoesNotRunWhenItTurnsUp() {
        host.logIn(Peer.FULL).retryId = 1;
        host.rec("0010 ffff", Peer.NO_SUCH_EXCHANGE);
        host.command("0010", "a5");
        host.rec("0010 ffff", Peer.NO_SUCH_EXCHANGE);
        assertThat(unit.moves).isZero();
    }

    @Test
    void aCommandThatRanIsNeverReportedLost() {
        other.logIn(Peer.LINUX);
        host.logIn(Peer.FULL).retryId = 1;
        host.command("0010", "a5 01");
        other.manage(0, "04", "00");
        script.after(3);
        host.rec("0010 ffff", Peer.MAY_HAVE_RUN);
    }
}
