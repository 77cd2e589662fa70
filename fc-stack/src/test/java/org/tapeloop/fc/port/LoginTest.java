package org.tapeloop.fc.port;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.fcp.target.Confirmation;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.script.Peer;
import org.tapeloop.fc.script.TargetRig;
import org.tapeloop.fc.statistics.LoginKind;

/** The L700 manual's tables 5-6, 5-7 and 5-16 to 5-18, word by word, and what a login refuses. */
class LoginTest extends TargetRig {
    private static final String TABLE_5_16 = "09090000 88000800 00ff0003 000007d0";
    private static final String TABLE_5_6 = "80000000 08000800 00ff0000 00010000";
    private static final String TABLE_5_17 = "09090000 08000800 00000000 00000000";
    private static final String TABLE_5_7 = "88000000 00000800 00ff0000 00010000";

    private static String parameters(String command, String common, String class3) {
        return "%s000000 %s %s 00*32 %s 00*32".formatted(command, common, NAMES, class3);
    }

    @Test
    void portLoginAndPdiscGiveTables5x16And5x6() {
        host.ask(host.login("03", 2048), parameters("02", TABLE_5_16, TABLE_5_6));
        host.ask(host.login("50", 2048), parameters("02", TABLE_5_16, TABLE_5_6));
        assertThat(statistics.logins.get(LoginKind.PLOGI)).isEqualTo(1);
    }

    @Test
    void fabricLoginOnALoopGivesTables5x17And5x7() {
        build(Confirmation.SAFE, true);
        script.loopUp(0xEF, 0x00, 0xEF);
        script.peer(0xFFFFFE).expectRequest(parameters("04", TABLE_5_17, TABLE_5_7));
    }

    @Test
    void aTargetServesAFabricThatHasNoNameServer() {
        build(Confirmation.SAFE, false);
        Peer fabric = script.peer(0xFFFFFE);
        Peer nameServer = script.peer(0xFFFFFC);
        script.raise(new LinkEvent.FabricUp());
        for (int attempt = 0; attempt < 3; attempt++) {
            if (attempt > 0) {
                script.portId = 0;
                script.after(1);
            }
            fabric.expectRequest("04000000 ..*112");
            script.portId = 0x010200;
            fabric.reply(
                    "02000000 20200010 10000800 00002710 000007d0 %s 00*32 88000000 00*44".formatted(fabric.names));
            nameServer.expectRequest("03000000 ..*112");
            nameServer.reply("01000000 000b0000");
        }
        assertThat(port.isOnline()).isTrue();
        host.logIn(Peer.LINUX);

        script.after(10);
        nameServer.expectRequest("03000000 ..*112");
        nameServer.reply("01000000 000b0000");
        assertThat(host.run("00")).isEqualTo("00");
    }

    @Test
    void offALoopItOffersRealCredit() {
        build(Confirmation.SAFE, false);
        script.raise(new LinkEvent.FabricUp());
        script.peer(0xFFFFFE).expectRequest(parameters("04", "09090010 00000800 00000000 00000000", TABLE_5_7));

        script.portId = 0xEF;
        script.raise(new LinkEvent.MultipointUp(0xEF));
        host.ask(host.login("03", 2048), parameters("02", "09090010 80000800 00ff0003 000007d0", TABLE_5_6));
    }

    @Test
    void itOffersNoLargerFrameThanItsLinkCarries() {
        script.maxPayloadBytes = 1454;
        host.ask(
                host.login("03", 2048),
                parameters("02", "09090000 880005ac 00ff0003 000007d0", "80000000 080005ac 00ff0000 00010000"));
    }

    @ParameterizedTest
    @CsvSource({
        "the F_Port bit,       8,  9000,             030f",
        "no class 3,           68, 0000,             0301",
        "a small common size,  10, 00fc,             0307",
        "a small class 3 size, 74, 0080,             0307",
        "no port name,         20, 0000000000000000, 030d",
        "its own port name,    20, 500104f000000001, 030d"
    })
    void aLoginThatCannotWorkIsRejected(String fault, int offset, String bytes, String reject) {
        StringBuilder login = new StringBuilder(script.expand(host.login("03", 2048)));
        host.ask(
                login.replace(2 * offset, 2 * offset + bytes.length(), bytes).toString(),
                "01000000 00" + reject + "00");
        assertThat(host.run("00")).as(fault).isEqualTo("LOGO");
    }

    @Test
    void the256thPortIsRefusedButOneThatIsKnownIsNot() {
        for (int id = 0x100; id < 0x100 + 255; id++) {
            script.peer(id).portLogin(256);
        }
        host.ask(host.login("03", 256), "01000000 00092900");
        script.peer(0x100).portLogin(256);
        assertThat(statistics.loggedInPorts).hasValue(255);
        assertThat(statistics.rejects.get(LsRjt.TOO_MANY_LOGINS)).isEqualTo(1);

        script.peer(0x100).ask("05000000 00000100 2000000000000100", Peer.ACC);
        host.portLogin(256);
    }

    @Test
    void aPortThatLogsInFromANewAddressLosesItsOldLogin() {
        host.logIn(Peer.LINUX);
        other.names = host.names;
        other.portLogin(256);
        assertThat(host.run("00")).isEqualTo("LOGO");
    }

    @ParameterizedTest
    @CsvSource({
        "everything,                             2000, 000003e2, 2100, 000003d2",
        "what Linux offers,                      2000, 000001a2, 2100, 00000192",
        "no option,                              2000, 00000022, 2100, 00000012",
        "identifiers without retry,              2000, 00000222, 2100, 00000012",
        "mixed sequences and no write XFER_RDY,  2000, 0000002f, 2100, 00000012",
        "only an exchange of parameters,         0000, 000001a2, 0100, 00000192",
        "a port that is no initiator,            2000, 00000012, 0500, 00000012",
        "an originator process associator,       a000, 00000022, 0800, 00000000",
        "a responder process associator,         6000, 00000022, 0800, 00000000"
    })
    void processLoginFollowsTable5x18(String offer, String flags, String options, String result, String agreed) {
        host.portLogin(256);
        host.ask(
                "20100014 0800%s 00*8 %s".formatted(flags, options),
                "02100014 0800%s 00*8 %s".formatted(result, agreed));
        // No time passes: the session is ready when its accept is sent.
        assertThat(host.run("00")).as(offer).isEqualTo(result.equals("2100") ? "6/29/00" : "PRLO");
    }

    @Test
    void processLoginTakesOnePageOfFcp() {
        host.portLogin(256);
        String page = " 08002000 00*8 00000022";
        host.ask("20100024" + page + page, "02100024 08000700 00*12 08000700 00*12");
        host.ask("20140018 28000000 00*16", "01000000 00092c00");
        host.ask("20100024" + page, "01000000 00032d00");
        assertThat(host.run("00")).isEqualTo("PRLO");
    }
}
