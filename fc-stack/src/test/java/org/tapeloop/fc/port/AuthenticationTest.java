package org.tapeloop.fc.port;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.fc.fcp.target.Confirmation;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.script.Peer;
import org.tapeloop.fc.script.TargetRig;
import org.tapeloop.fc.statistics.FcTimer;
import org.tapeloop.fc.statistics.LogoutCause;
import org.tapeloop.fc.statistics.Recovery;

/** What a LIP does to logins and exchanges, and the timers of table 5-15 that differ on a public loop. */
class AuthenticationTest extends TargetRig {
    private static final String FAN = "60000000 00010200 2001000000000000 1001000000000000";

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anExchangeWaitsForAdiscOrPdisc(boolean pdisc) {
        host.logIn(Peer.LINUX).command("0010", "a5 05");
        script.loopUp(0xEF);
        script.after(299);
        host.command("0011", "00");
        host.request("0f000000 000000ef");
        assertThat(statistics.drops.get(Drop.NOT_AUTHENTICATED)).isEqualTo(2);

        host.ask(pdisc ? host.login("50", 256) : host.adisc("52"), "02.*");
        host.expect("07 08 890000 .. 0000 0010 ?rx", Peer.GOOD_CONFIRM);
        host.confirm("0010 $rx");
        script.after(600);
        assertThat(host.run("00")).isEqualTo("00");
        assertThat(statistics.recoveries.get(Recovery.AUTHENTICATION)).isEqualTo(1);
    }

    @Test
    void rrTovLogsOutOnlyThoseThatDoNotAuthenticate() {
        host.logIn(Peer.LINUX);
        other.logIn(Peer.LINUX);
        script.loopUp(0xEF);
        other.authenticate();
        script.after(299.999);
        assertThat(statistics.loggedInPorts).hasValue(2);
        script.after(0.001);
        assertThat(statistics.logouts.get(LogoutCause.RR_TOV)).isEqualTo(1);
        assertThat(statistics.timeouts.get(FcTimer.RR_TOV)).isEqualTo(1);
        host.request(host.adisc("52"));
        assertThat(host.outcome()).isEqualTo("LOGO");
        assertThat(other.run("00")).isEqualTo("00");
    }

    @Test
    void rrTovStandsStillWhileTheLoopInitializes() {
        host.logIn(Peer.LINUX);
        script.loopUp(0xEF);
        script.after(200);
        script.raise(new LinkEvent.LoopInitializing(false));
        script.after(150);
        script.loopUp(0xEF);
        script.after(99);
        host.authenticate();
        script.loopUp(0xEF);
        script.after(299);
        host.authenticate();
    }

    @Test
    void laterLipsDoNotKeepADeadHostLoggedInAndReserved() {
        host.logIn(Peer.LINUX);
        other.logIn(Peer.LINUX);
        assertThat(host.run("16")).isEqualTo("00");
        for (int minute = 0; minute < 4; minute++) {
            script.loopUp(0xEF);
            other.authenticate();
            assertThat(other.run("00")).as("RESERVATION CONFLICT").isEqualTo("18");
            script.after(60);
        }
        script.loopUp(0xEF);
        script.after(59.999);
        assertThat(port.logins().find(host.id)).isNotNull();
        script.after(0.001);
        assertThat(port.logins().find(host.id)).isNull();
        assertThat(statistics.logouts.get(LogoutCause.RR_TOV)).isEqualTo(1);

        // The other host's own RR_TOV began only with the last LIP.
        other.authenticate();
        assertThat(other.run("00")).isEqualTo("00");
    }

    @Test
    void aWriteOutlastsItsDataTimerWhileItWaits() {
        host.logIn(Peer.LINUX).command("0010", "0a00 000004", 1, 4);
        host.expect("05 08 890000 .. 0000 0010 ?rx", "..*12");
        script.loopUp(0xEF);
        script.after(239);
        host.authenticate();
        script.after(5);
        host.send("01 08 090008 01 0000 0010 $rx", "01020304");
        host.expect("07 08 890000 .. 0000 0010 $rx", Peer.GOOD_CONFIRM);
    }

    @Test
    void aNewAddressOrALinkDownEndsEveryLogin() {
        host.logIn(Peer.LINUX);
        script.loopUp(0xE8);
        assertThat(host.run("00")).isEqualTo("LOGO");
        host.logIn(Peer.LINUX);
        script.raise(new LinkEvent.Down());
        script.loopUp(0xE8);
        assertThat(host.run("00")).isEqualTo("LOGO");
    }

    @Test
    void fanStandsInForTheAdiscOfPortsBeyondTheFlPort() {
        joinFabric();
        Peer far = script.peer(0x010300).logIn(Peer.LINUX);
        Peer near = script.peer(0x010201).logIn(Peer.LINUX);
        far.command("0010", "a5 01");
        initializePublicLoop();
        script.after(1.5);
        script.peer(0xFFFFFE).request(FAN);
        far.expect("07 08 890000 .. 0000 0010 ....", Peer.GOOD_CONFIRM);
        near.command("0010", "00");
        near.authenticate();
        assertThat(near.run("00")).isEqualTo("00");
    }

    @Test
    void onAFabricEdTovIsTwoSecondsMoreAndRaTovIsTen() {
        joinFabric();
        Peer far = script.peer(0x010300).logIn(Peer.LINUX);
        far.command("0010", "0a00 000008", 1, 8);
        far.expect("05 08 890000 .. 0000 0010 ?rx", "..*12");
        script.after(60);
        far.expect("81 00 890000 .. 0000 0010 $rx", "");
        script.after(3 + 2);
        far.expect("81 00 890000 .. 0000 0010 $rx", "");
        far.send("84 00 190000 00 0000 0010 $rx", "00000000 0010 $rx 0000ffff");
        script.after(10);
        far.expectRequest("12000000 00010300 0010 $rx");
        script.after(19.999);
        assertThat(port.exchanges().size()).isEqualTo(2);
        script.after(0.001);
        assertThat(port.exchanges().size()).isZero();
    }

    @Test
    void aLoginWithOneAddressOfAPublicPortDoesNotCountAtItsOther() {
        joinFabric();
        Peer near = script.peer(0x010201).logIn(Peer.LINUX);
        script.portId = 0xEF;
        near.logIn(Peer.LINUX);
        script.portId = 0x0102EF;
        assertThat(near.run("00")).isEqualTo("LOGO");
        near.request(near.adisc("52"));
        assertThat(near.outcome()).isEqualTo("LOGO");
    }

    @Test
    void aPublicPortSpeaksToAPrivateOneFromItsBareAddress() {
        joinFabric();
        port.logins().login(0x01, reply -> {});
        script.portId = 0xEF;
        host.expectRequest("03.*");
    }

    /** The fabric supplies an E_D_TOV of 3 s. */
    private void joinFabric() {
        build(Confirmation.SAFE, true);
        script.loopUp(0xEF, 0x00, 0xEF);
        Peer flPort = script.peer(0xFFFFFE);
        flPort.expectRequest("04.*");
        script.portId = 0x0102EF;
        flPort.reply("02000000 20200000 18000800 00002710 00000bb8 2001000000000000 1001000000000000 00*32 8800 00*46");
        Peer nameServer = script.peer(0xFFFFFC);
        nameServer.expectRequest("03.*");
        nameServer.reply(nameServer.login("02", 2048));
        while (!port.isOnline()) {
            nameServer.expect("02 20 29000. .. 0000 ?ct ffff", ".*");
            nameServer.send("03 20 990000 00 0000 $ct 0001", "01000000 fc020000 80020000 00000000");
        }
    }

    private void initializePublicLoop() {
        script.loopUp(0xEF, 0x00, 0x01, 0xEF);
        script.portId = 0x0102EF;
    }
}
