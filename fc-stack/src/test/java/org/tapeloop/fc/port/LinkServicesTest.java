package org.tapeloop.fc.port;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.script.Peer;
import org.tapeloop.fc.script.TargetRig;
import org.tapeloop.fc.statistics.FcTimer;

/** Every row of the L700 manual's tables 5-9 to 5-12. */
class LinkServicesTest extends TargetRig {
    private static final String PRLO = "21100014 08000000 00*12";

    /** The codes are those of FC-LS and FC-PH. */
    @ParameterizedTest
    @CsvSource({
        "ABTX,06",
        "ADVC,0d",
        "FDISC,51",
        "Echo,10",
        "ESTS,0b",
        "ESTC,0c",
        "FACT,31",
        "FDACT,32",
        "GAID,30",
        "LPC,71",
        "LSTS,72",
        "NACT,33",
        "NDACT,34",
        "QoSR,40",
        "RCS,07",
        "RES,08",
        "RSI,0a",
        "RSS,09",
        "RNID,78",
        "RTV,0e",
        "RVCS,41",
        "FLOGI off VN2VN,04",
        "SCN,22",
        "SCR,62",
        "Test,11",
        "TPLS,23",
        "SRR as an extended service,14",
        "no such code,ff"
    })
    void whatIsNotSupportedIsRejectedOrDrawsALogo(String name, String code) {
        host.request(code + "000000 00*112");
        assertThat(host.outcome()).as(name).isEqualTo("LOGO");
        host.portLogin(256);
        host.ask(code + "000000 00*112", "01000000 000b0000");
    }

    @ParameterizedTest
    @ValueSource(strings = {"52", "50", "20", "21", "24", "0f", "12", "13", "53", "70"})
    void whatIsSupportedDrawsALogoWithoutALoginAndARejectWhenCutShort(String code) {
        host.request(code + "100014 00*112");
        host.expectRequest("05000000 000000ef 500104f000000001");
        host.reply(Peer.ACC);
        host.portLogin(256);
        host.ask(code + "000000", "01000000 00032d00");
    }

    @Test
    void abtsSrrAndCommandsDrawALogoWithoutALogin() {
        host.send("81 00 090000 00 0000 0010 ffff", "");
        assertThat(host.outcome()).isEqualTo("LOGO");
        host.send("32 08 290000 00 0000 0011 ffff", "14000000 0010ffff 00000000 07000000");
        assertThat(host.outcome()).isEqualTo("LOGO");
        assertThat(host.run("00")).isEqualTo("LOGO");
        assertThat(statistics.drops.get(Drop.NOT_LOGGED_IN)).isEqualTo(3);
    }

    @Test
    void oneLogoIsUnderWayAtATimeAndStrayFramesDrawNone() {
        host.send("01 08 090008 00 0000 0010 0001", "00*4");
        host.send("23 01 990000 00 0000 0010 0001", Peer.ACC);
        host.command("0010", "00");
        host.expectLogo();
        host.command("0011", "00");
        script.after(4);
        assertThat(statistics.timeouts.get(FcTimer.R_A_TOV)).isEqualTo(1);
        host.command("0012", "00");
        host.expectLogo();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void logoRscnAndFanNeedNoLogin(boolean loggedIn) {
        if (loggedIn) {
            host.logIn(Peer.LINUX);
        }
        host.ask("61040008 00010200", Peer.ACC);
        script.peer(0xFFFFFD).ask("61040008 00010200", Peer.ACC);
        host.request("60000000 00010000 00*16");
        script.peer(0xFFFFFE).request("60000000");
        host.ask("05000000 00000001 2000000000000001", Peer.ACC);
        assertThat(host.run("00")).isEqualTo("LOGO");
    }

    @Test
    void theFabricIsNeverSentALogo() {
        script.peer(0xFFFFFD).ask("10000000", "01000000 000b0000");
    }

    @ParameterizedTest
    @CsvSource({"NOP,80", "RMC,82", "PRMT,86"})
    void basicServicesOtherThanAbtsGetNoAnswer(String name, String rCtl) {
        host.portLogin(256);
        host.send(rCtl + " 00 290000 00 0000 0010 ffff", "");
        assertThat(statistics.drops.get(Drop.UNSUPPORTED)).as(name).isEqualTo(1);
    }

    @Test
    void adiscGivesTheHardAddressTheNamesAndTheAddress() {
        host.logIn(Peer.LINUX);
        host.ask(host.adisc("52"), "02000000 000000ef " + NAMES + " 000000ef");
        assertThat(host.run("00")).isEqualTo("00");
    }

    @ParameterizedTest
    @CsvSource({
        "52000000 00000000 2000000000000009 1000000000000001 00000001",
        "52000000 00000000 2000000000000001 1000000000000009 00000001",
        "52000000 00000000 2000000000000001 1000000000000001 00000009",
        "50000000 00*16 2000000000000009 1000000000000001 00*80",
        "50000000 00*16 2000000000000001 1000000000000009 00*80"
    })
    void allThreeIdentifiersMustMatch(String discovery) {
        host.logIn(Peer.LINUX);
        host.request(discovery);
        assertThat(host.outcome()).isEqualTo("LOGO");
        assertThat(statistics.loggedInPorts).hasValue(0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"52000000", "50000000"})
    void aRejectedDiscoveryEndsTheOpenExchanges(String cutShort) {
        host.logIn(Peer.LINUX).command("0010", "a5 05");
        host.ask(cutShort, "01000000 00032d00");
        script.after(10);
        host.rec("0010 ffff", Peer.MAY_HAVE_RUN);
    }

    @Test
    void prloEndsTheImagePairOrSaysThatThereIsNone() {
        host.logIn(Peer.LINUX);
        host.ask(PRLO, "02100014 08000100 00*12");
        host.ask(PRLO, "02100014 08000400 00*12");
        host.command("0010", "00");
        host.expectRequest(PRLO);
    }

    @Test
    void tprloEndsTheImagePairThatItNames() {
        host.logIn(Peer.LINUX);
        other.logIn(Peer.LINUX);
        host.ask("24100014 08000000 00*8 00000002", "02100014 08000800 00*12");
        host.ask("24100014 08002000 00*8 00000002", "02100014 08000100 00*12");
        host.ask("24100014 08002000 00*8 00000002", "02100014 08000400 00*12");
        assertThat(other.run("00")).isEqualTo("PRLO");
        assertThat(host.run("00")).isEqualTo("00");
    }

    @Test
    void rlsGivesTheLinkErrorStatusBlock() {
        host.portLogin(256);
        script.errors().add(LinkError.LINK_FAILURE, 1);
        script.errors().add(LinkError.LOSS_OF_SYNC, 2);
        script.errors().add(LinkError.LOSS_OF_SIGNAL, 3);
        script.errors().add(LinkError.PRIMITIVE_SEQUENCE_PROTOCOL_ERROR, 4);
        script.errors().add(LinkError.INVALID_TRANSMISSION_WORD, 5);
        script.errors().add(LinkError.INVALID_CRC, 6);
        host.ask("0f000000 000000ef", "02000000 00000001 00000002 00000003 00000004 00000005 00000006");
        host.ask("0f000000 000000e8", "01000000 00031f00");
    }

    @Test
    void rrqIsAcceptedFromEitherEndOfItsExchange() {
        host.portLogin(256);
        host.ask("12000000 00000001 0010 0002", Peer.ACC);
        host.ask("12000000 000000ef 0010 0002", Peer.ACC);
        host.ask("12000000 00000002 0010 0002", "01000000 00031500");
    }

    @Test
    void rncNamesTheVendor() {
        host.portLogin(256);
        host.ask("53000010 00000000 484f535420202020", "02000010 00000000 53544b2020202020");
    }

    @ParameterizedTest
    @CsvSource({"f701, f701", "0301, f7f7"})
    void linitIsAcceptedBeforeItsLip(String asked, String sent) {
        host.portLogin(256);
        host.ask("70000000 0000" + asked, "02000000 00000001");
        assertThat(script.lips).isEmpty();
        script.after(0.1);
        assertThat(script.lips).containsExactly(sent);
    }

    @Test
    void linitIsRejectedWhereThereIsNoLoop() {
        script.raise(new LinkEvent.MultipointUp(0xEF));
        host.portLogin(256);
        host.ask("70000000 0000f7f7", "01000000 00092c00");
    }
}
