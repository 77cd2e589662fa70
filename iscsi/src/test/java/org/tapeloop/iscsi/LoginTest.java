package org.tapeloop.iscsi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufUtil;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoginTest {
    private static final int SECURITY_TO_OPERATIONAL = 0x81;

    private final Rig rig = new Rig();
    private final Host host = new Host(rig, "a");

    @AfterEach
    void close() {
        rig.close();
    }

    @Test
    void theKeysOfOpenIscsiAreAnswered() {
        Host.Pdu response = host.logIn(
                Rig.TARGET,
                ("InitiatorAlias=backup SessionType=Normal HeaderDigest=None DataDigest=None DefaultTime2Wait=2"
                                + " DefaultTime2Retain=0 IFMarker=No OFMarker=No ErrorRecoveryLevel=0 InitialR2T=No"
                                + " ImmediateData=Yes MaxBurstLength=16776192 FirstBurstLength=262144 MaxOutstandingR2T=1"
                                + " MaxConnections=1 DataPDUInOrder=Yes DataSequenceInOrder=Yes"
                                + " MaxRecvDataSegmentLength=262144")
                        .split(" "));
        assertThat(String.join(" ", response.keys()))
                .isEqualTo("TargetPortalGroupTag=1 HeaderDigest=None DataDigest=None DefaultTime2Wait=2"
                        + " DefaultTime2Retain=0 IFMarker=No OFMarker=No ErrorRecoveryLevel=0 InitialR2T=No"
                        + " ImmediateData=Yes MaxBurstLength=16776192 MaxOutstandingR2T=1 MaxConnections=1"
                        + " DataPDUInOrder=Yes DataSequenceInOrder=Yes FirstBurstLength=262144"
                        + " MaxRecvDataSegmentLength=262144");
        assertThat(ByteBufUtil.hexDump(response.header()))
                .startsWith("23870000")
                .endsWith("00023d0000010001" + "00000001" + "00000000" + "00000000" + "7ffffffd" + "8000001c"
                        + "0".repeat(24));
        assertThat(rig.portal.sessions())
                .containsExactly(new SessionStatus(
                        host.name, "00023d000001", "127.0.0.1:40000", "drive0", "none", false, false));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ErrorRecoveryLevel=2                        | ErrorRecoveryLevel=0
            MaxConnections=32                           | MaxConnections=1
            MaxOutstandingR2T=16                        | MaxOutstandingR2T=1
            DefaultTime2Retain=60                       | DefaultTime2Retain=0
            DataDigest=MD5,CRC32C,None                  | DataDigest=CRC32C
            DataDigest=None,CRC32C                      | DataDigest=None
            DataDigest=MD5                              | DataDigest=Reject
            DataPDUInOrder=No                           | DataPDUInOrder=Yes
            ImmediateData=Maybe                         | ImmediateData=Reject
            MaxBurstLength=0x1000                       | MaxBurstLength=4096
            MaxBurstLength=511                          | MaxBurstLength=Reject
            FirstBurstLength=8192 MaxBurstLength=1024   | FirstBurstLength=1024
            MaxBurstLength=999999 FirstBurstLength=999999 | FirstBurstLength=262144
            OFMarkInt=1~65535                           | OFMarkInt=Reject
            X-com.example.Key=1                         | X-com.example.Key=NotUnderstood
            """)
    void anOfferGetsTheResultOfItsRule(String offers, String answer) {
        assertThat(host.logIn(Rig.TARGET, offers.split(" ")).keys()).contains(answer);
    }

    @Test
    void aLoginMayBeginWithTheSecurityStageAndSplitItsText() {
        host.send(host.loginHeader(0x40), "InitiatorName=IQN.1991-05.com.micro".getBytes(UTF_8));
        assertThat(host.next().keys()).isEmpty();
        Host.Pdu security =
                host.login(SECURITY_TO_OPERATIONAL, "soft:PC", "TargetName=" + Rig.TARGET, "AuthMethod=CHAP,None");
        assertThat(security.keys()).containsExactly("TargetPortalGroupTag=1", "AuthMethod=None");
        assertThat(security.u8(1)).isEqualTo(SECURITY_TO_OPERATIONAL);
        assertThat(host.login(Host.TO_FULL_FEATURE).u32(24)).as("StatSN").isEqualTo(2);
        assertThat(rig.portal.sessions().get(0).initiatorName()).isEqualTo("iqn.1991-05.com.microsoft:pc");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0x87 | SessionType=Discovery                                       | 0x0207
            0x87 | InitiatorName=iqn.a                                         | 0x0207
            0x87 | InitiatorName=iqn.a TargetName=iqn.b                        | 0x0203
            0x87 | InitiatorName=iqn.a SessionType=Boot                        | 0x0209
            0x87 | InitiatorName= SessionType=Discovery                        | 0x0200
            0x87 | InitiatorName=iqn.a InitiatorName=iqn.b                     | 0x0200
            0x87 | InitiatorName                                               | 0x0200
            0x86 | InitiatorName=iqn.a SessionType=Discovery                   | 0x0200
            0x8F | InitiatorName=iqn.a SessionType=Discovery                   | 0x0200
            0xC7 | InitiatorName=iqn.a SessionType=Discovery                   | 0x0200
            0x81 | InitiatorName=iqn.a SessionType=Discovery AuthMethod=KRB5   | 0x0201
            0x87 | InitiatorName=iqn.a SessionType=Discovery MaxRecvDataSegmentLength=0 | 0x0200
            """)
    void aBadLoginGetsItsStatusAndIsClosed(int flags, String keys, int status) {
        assertThat(host.login(flags, keys.split(" ")).loginStatus()).isEqualTo(status);
        assertThat(host.closed).isTrue();
    }

    @Test
    void onlyVersionZeroIsSpoken() {
        host.send(host.loginHeader(Host.TO_FULL_FEATURE).setByte(3, 1));
        assertThat(host.next().loginStatus()).isEqualTo(0x0205);
    }

    @Test
    void aCommandBeforeTheEndOfTheLoginClosesTheConnection() {
        host.send(host.command(Host.FINAL, 0, 0));
        assertThat(host.hasInput()).isFalse();
        assertThat(host.closed).isTrue();

        Host halfway = new Host(rig, "b");
        halfway.begin(0x04, Rig.TARGET);
        halfway.send(halfway.command(Host.FINAL, 0, 0));
        assertThat(halfway.next().loginStatus()).isEqualTo(0x020B);
    }

    @Test
    void aLoginIsLimitedInTimeSegmentAndText() {
        Host wide = new Host(rig, "wide");
        wide.send(wide.loginHeader(0x44), new byte[8193]);
        assertThat(wide.next().loginStatus()).isEqualTo(0x0200);

        Host wordy = new Host(rig, "wordy");
        for (int pdu = 1; pdu <= 9; pdu++) {
            wordy.send(wordy.loginHeader(0x44), new byte[8192]);
            assertThat(wordy.next().loginStatus()).isEqualTo(pdu <= 8 ? 0 : 0x0200);
        }

        rig.time.advance(Duration.ofSeconds(14));
        assertThat(host.closed).isFalse();
        rig.time.advance(Duration.ofSeconds(1));
        assertThat(host.closed).isTrue();
    }

    @Test
    void onlyAConnectionWithNoTargetMakesRoomForAnother() {
        Host working = rig.host("b");
        assertThat(rig.portal.makeRoom()).isTrue();
        assertThat(host.closed).isTrue();
        assertThat(rig.portal.makeRoom()).isFalse();
        assertThat(working.closed).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"1, 5, 0x0206, false", "1, 0, 0x020A, true", "9, 0, 0x020A, false"})
    void aSessionGetsNoSecondConnection(int tsih, int cid, int status, boolean endsTheFirst) {
        Host first = rig.host("a");
        host.send(
                host.loginHeader(Host.TO_FULL_FEATURE).setShort(14, tsih).setShort(20, cid),
                Host.text("InitiatorName=" + host.name, "TargetName=" + Rig.TARGET));
        assertThat(host.next().loginStatus()).isEqualTo(status);
        assertThat(first.closed).isEqualTo(endsTheFirst);
    }

    @Test
    void sendTargetsListsEveryTargetInAsManyPdusAsItTakes() {
        IntStream.range(2, 20)
                .forEach(n -> rig.portal.add(new IscsiTarget(
                        "iqn.2026-12.test:drive" + n,
                        "drive" + n,
                        rig.portal.targets().get(0).device())));
        host.logIn(null, "MaxRecvDataSegmentLength=512");
        host.send(host.request(0x04, Host.FINAL).setInt(20, -1), Host.text("SendTargets=All"));
        Host.Pdu part = host.next();
        StringBuilder all = new StringBuilder(part.data().toString(UTF_8));
        while (part.u8(1) == 0x40) {
            assertThat(part.data().readableBytes()).isEqualTo(512);
            host.send(host.request(0x04, Host.FINAL).setInt(20, part.u32(20)));
            part = host.next();
            all.append(part.data().toString(UTF_8));
        }
        assertThat(List.of(part.u8(1), part.u32(20))).containsExactly(Host.FINAL, -1);
        assertThat(all.toString().split("\0"))
                .hasSize(40)
                .startsWith("TargetName=" + Rig.TARGET, "TargetAddress=127.0.0.1:3260,1");

        host.send(host.command(Host.FINAL, 0, 0));
        host.assertRejected(0x04, true);
    }

    @ParameterizedTest
    @CsvSource({
        "SendTargets=, TargetName=" + Rig.TARGET,
        "SendTargets=All, SendTargets=Reject",
        "InitialR2T=No, InitialR2T=Reject",
        "X-y=z, X-y=NotUnderstood"
    })
    void aTargetsSessionAnswersText(String request, String answer) {
        host.logIn(Rig.TARGET);
        host.send(host.request(0x04, Host.FINAL).setInt(20, -1), Host.text(request));
        assertThat(host.next().keys()).startsWith(answer).doesNotContain("TargetName=" + Rig.OTHER_TARGET);
    }
}
