package org.tapeloop.fc.fcoe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.fc.fcoe.FipSamples.ALL_ENODES;
import static org.tapeloop.fc.fcoe.FipSamples.ALL_FCFS;
import static org.tapeloop.fc.fcoe.FipSamples.CLEAR_ALL;
import static org.tapeloop.fc.fcoe.FipSamples.ENODE;
import static org.tapeloop.fc.fcoe.FipSamples.FCF;
import static org.tapeloop.fc.fcoe.FipSamples.KEEP_ALIVE;
import static org.tapeloop.fc.fcoe.FipSamples.PORT_NAME;
import static org.tapeloop.fc.fcoe.FipSamples.SWITCH;
import static org.tapeloop.fc.fcoe.FipSamples.advertisement;
import static org.tapeloop.fc.fcoe.FipSamples.login;
import static org.tapeloop.fc.fcoe.FipSamples.solicitation;
import static org.tapeloop.fc.fcoe.FipSamples.vlanNotification;
import static org.tapeloop.fc.fcoe.FipSamples.vxPort;
import static org.tapeloop.fc.fcoe.Wire.tagged;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.tapeloop.fc.coding.TestFrames;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.VlanTag;
import org.tapeloop.fc.fabric.FabricSwitch;
import org.tapeloop.fc.fabric.Hex;
import org.tapeloop.fc.fabric.Zoning;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.runtime.VirtualScheduler;

/** The forwarder with hosts that each have their own idea of VLAN 0, and what it tells the operator about the others. */
class FcfVlanTest {
    private static final String VN_PORT = "0efc000103ef";
    private static final String CANNOT = "FCoE: 52:54:00:fc:00:01 cannot log in, because ";

    // What iPXE sent under QEMU, apart from the forwarder's address. It does not pad its frames.
    private static final String IPXE_VLAN_REQUEST = ALL_FCFS + ENODE + "8914 1000 0004 0001 0002 0000 0202" + ENODE;
    private static final String IPXE_SOLICITATION = ALL_FCFS + ENODE + "8100 6000 8914 1000 0001 0001 0006 c000 0202"
            + ENODE + "0403 0000 1000525400fc0001 0601 05c6";
    private static final String IPXE_KEEP_ALIVE = FCF + ENODE + "8100 6000 8914 1000 0003 0001 0002 0000 0202" + ENODE;
    private static final String IPXE_FLOGI = FCF + ENODE + "8100 6000 8914 1000 0002 0001 0026 8000 0724 0000"
            + "22fffffe 00000000 01290000 01000000 0002ffff 00000000 04000000 2020000a 800005ac 00000000 00000000"
            + "2000525400fc0001 1000525400fc0001" + Hex.zeros(32) + "8800" + Hex.zeros(46) + "0202 000000000000";
    private static final String IPXE_NAME_SERVER_PLOGI = FCF + VN_PORT + """
            8100 6000 8906
            000000000000000000000000002e 22fffffc 000103ef 01290000 03000000 0004ffff 00000000 03000000 2020000a
            800005ac 00ff001f 000007d0 20005254 00fc0001 10005254 00fc0001 00000000 00000000
            00000000 00000000 00000000 00000000 00000000 00000000 88000000 000005ac 00ff0000
            00010000 00000000 00000000 00000000 00000000 00000000 00000000 00000000 00000000
            a7148965 42000000
            """;

    /** As qedf_fcoe_send_vlan_req builds it. Its other messages are libfcoe's, with a tag of priority 3. */
    private static final String QEDF_VLAN_REQUEST =
            ALL_FCFS + ENODE + "8914 1000 0004 0001 0005 0000 0202" + ENODE + "0403 0000 1000525400fc0001";

    private static final String FLOGI = login("07", 1, PORT_NAME, 2112);

    private final VirtualScheduler scheduler = new VirtualScheduler();
    private final PortStatistics statistics = new PortStatistics();
    private final TestFrames allocator = new TestFrames();
    private final List<String> log = new ArrayList<>();
    private final LoginAdvice advice = new LoginAdvice(scheduler, log::add);
    private EthernetSegment segment;
    private Wire wire;
    private Fcf fcf;

    private void start(int vlan) {
        segment = new EthernetSegment(scheduler, statistics.drops, vlan);
        wire = new Wire(segment);
        FabricSwitch fabric = new FabricSwitch(Wwn.parse(SWITCH), Zoning.OPEN, scheduler, statistics);
        fcf = new Fcf(fabric, segment, 2158, scheduler, allocator, advice);
        fcf.start();
    }

    @AfterEach
    void nothingLeaks() {
        fcf.stop();
        assertThat(allocator.bytesInUse()).isZero();
    }

    private void assertAccepted(String reply, String tag) {
        assertThat(reply)
                .startsWith(Hex.plain(ENODE + FCF + "8100" + tag + "8914 1000 0002 0002 0026 8000 0724 0000 230103ef"))
                .endsWith("0202" + VN_PORT);
    }

    /** The name server accepts, and advertisements keep coming, all with the host's tag. */
    private void assertStaysLoggedIn(String tag, String keepAlive) {
        assertThat(wire.ask(IPXE_NAME_SERVER_PLOGI.replace("8100 6000", "8100" + tag)))
                .startsWith(Hex.plain(
                        VN_PORT + FCF + "8100" + tag + "8906" + Hex.zeros(13) + "2e 230103ef 00fffffc 01990000"))
                .contains("0000000002000000");
        for (int period = 0; period < 5; period++) {
            assertThat(wire.ask(keepAlive)).isNull();
            scheduler.advance(Duration.ofSeconds(8));
            String advertisement = advertisement(ALL_ENODES, FCF, "8005", "80");
            assertThat(wire.received).containsExactly(advertisement, tagged(tag, advertisement));
        }
        assertThat(statistics.loggedInPorts).hasValue(1);
        assertThat(log).isEmpty();
    }

    @Test
    void ipxeMakesAVlanDeviceWithTagZeroAndLogsInThroughIt() {
        start(VlanTag.NONE);

        assertThat(wire.ask(IPXE_VLAN_REQUEST)).isEqualTo(vlanNotification("0000"));
        assertThat(wire.ask(IPXE_SOLICITATION))
                .startsWith(tagged("6000", advertisement(ENODE, FCF, "8007", "80")))
                .hasSize(2 * (18 + 1478));
        assertThat(wire.ask(IPXE_VLAN_REQUEST)).isEqualTo(vlanNotification("0000"));
        // Its first keep-alive comes before its login, and it ignores the answer.
        assertThat(wire.ask(IPXE_KEEP_ALIVE)).isEqualTo(tagged("6000", CLEAR_ALL));
        assertAccepted(wire.ask(IPXE_FLOGI), "6000");
        assertStaysLoggedIn("6000", IPXE_KEEP_ALIVE);
    }

    @Test
    void qedfTakesTheLastVlanThatIsNotZeroAndLogsInOnIt() {
        start(VlanTag.NONE);

        assertThat(wire.ask(QEDF_VLAN_REQUEST))
                .isEqualTo(Wire.fip(ENODE, FCF, "0004 0002 0004 0000 0202" + FCF + "0e01 0000 0e01 03ea"));
        assertThat(wire.ask(tagged("63ea", solicitation(ALL_FCFS))))
                .startsWith(tagged("63ea", advertisement(ENODE, FCF, "8007", "80")));
        assertAccepted(wire.ask(tagged("63ea", FLOGI)), "63ea");
        assertStaysLoggedIn("63ea", tagged("63ea", KEEP_ALIVE));

        assertThat(wire.ask(IPXE_NAME_SERVER_PLOGI))
                .as("its address on another VLAN")
                .isNull();
        fcf.clearVirtualLinks(new Wwn(PORT_NAME));
        assertThat(wire.received).containsExactly(tagged("63ea", CLEAR_ALL));
    }

    @Test
    void aQedfThatFellBackBeforeTheSwitchStartedIsServedOnceItAsksForThisSwitch() {
        start(VlanTag.NONE);

        assertThat(wire.ask(tagged("63ea", solicitation(ALL_FCFS))))
                .as("a host of a real storage network on the same trunk")
                .isNull();
        assertThat(wire.ask(tagged("63ea", KEEP_ALIVE))).isEqualTo(tagged("63ea", CLEAR_ALL));
        assertThat(wire.ask(tagged("63ea", solicitation(FCF))))
                .startsWith(tagged("63ea", advertisement(ENODE, FCF, "8007", "80")));
        assertAccepted(wire.ask(tagged("63ea", FLOGI)), "63ea");
    }

    @Test
    void withAVlanOfItsOwnItOffersAndServesNoOther() {
        start(100);

        assertThat(wire.ask(QEDF_VLAN_REQUEST)).isEqualTo(vlanNotification("0064"));
        for (int attempt = 0; attempt < 3; attempt++) {
            assertThat(wire.ask(tagged("63ea", FLOGI))).isNull();
            assertThat(wire.ask(IPXE_SOLICITATION)).isNull();
            assertThat(wire.ask(solicitation(ALL_FCFS))).isNull();
        }

        assertThat(log)
                .containsExactly(
                        CANNOT + "it is on VLAN 1002; put the host on VLAN 100, or serve with --vlan 1002",
                        CANNOT + "it is on no VLAN; put the host on VLAN 100, or serve without --vlan");
    }

    @Test
    void eachFaultOfVlanOrFormGetsOneLineWithItsCure() {
        start(VlanTag.NONE);
        String plainFlogi = Hex.elsHeader(0, PortId.F_PORT, 1) + Hex.login("04", PORT_NAME);
        List<String> frames = List.of(
                tagged("6007", solicitation(ALL_FCFS)),
                Wire.fcoe("0efc00fffffe", ENODE, plainFlogi),
                Wire.fcoe(FCF, "525400fc0002", plainFlogi),
                solicitation(ALL_FCFS).replace("00068000", "00064000"),
                Wire.fip(ALL_FCFS, ENODE, "0001 0001 0002 8000 0202" + ENODE),
                tagged("6007", advertisement(ALL_FCFS, "020000000009", "8005", "80")));
        for (int attempt = 0; attempt < 3; attempt++) {
            frames.forEach(frame -> assertThat(wire.ask(frame)).isNull());
            scheduler.advance(LoginAdvice.PERIOD);
        }

        String withoutFip = "it sent its fabric login as plain FCoE; turn FIP on in its driver";
        assertThat(log)
                .containsExactly(
                        CANNOT + "it is on VLAN 7; put the host on an untagged interface, or serve with --vlan 7",
                        CANNOT + withoutFip,
                        CANNOT.replace("00:01", "00:02") + withoutFip,
                        CANNOT + "it does not take a fabric-provided MAC address; turn FPMA on in its driver",
                        CANNOT + "it sent a FIP SOLICITATION without descriptor 6; update its driver or firmware,"
                                + " and see its frames with --pcap");
    }

    @Test
    void manyHostsCannotFloodTheLogAndAHostThatWasPassedOverGetsItsLineLater() {
        start(VlanTag.NONE);
        String wrong = tagged("6007", solicitation(ALL_FCFS));
        IntStream.range(0, 5000).forEach(host -> wire.send(wrong.replace(ENODE, "0200000a%04x".formatted(host))));
        wire.send(wrong);
        assertThat(log).hasSize(LoginAdvice.MAX_LINES);

        scheduler.advance(LoginAdvice.PERIOD);
        wire.send(wrong);
        assertThat(log).hasSize(LoginAdvice.MAX_LINES + 1).last().asString().startsWith(CANNOT);
    }

    @Test
    void aVn2VnHostOnAnotherVlanOrWithABrokenProbeGetsItsLineToo() {
        start(VlanTag.NONE);
        segment.plugLocal(new Vn2VnProbeWatch(VlanTag.NONE, advice));
        String probe = Wire.fip(
                "011018010004",
                ENODE,
                "0005 0001 000a 0000 0202" + ENODE + "0403 0000 1000525400fc0001" + vxPort("000001", PORT_NAME));
        wire.send(probe);
        wire.send(tagged("6000", probe));
        assertThat(log).isEmpty();

        wire.send(tagged("6007", probe));
        wire.send(probe.replace("89141000", "89142000"));
        assertThat(log)
                .satisfiesExactly(
                        line -> assertThat(line).endsWith("serve with --vlan 7"),
                        line -> assertThat(line).contains("a FIP version other than 1"));
    }
}
