package org.tapeloop.fc.fcoe;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.fc.coding.TestFrames;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.fabric.Hex;
import org.tapeloop.fc.fcp.target.Confirmation;
import org.tapeloop.fc.fcp.target.FcpTarget;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.fc.statistics.LogoutCause;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.VirtualScheduler;
import org.tapeloop.scsi.sense.SenseFormat;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.TargetPort;

/** A target's VN2VN port, 00.01.02, against the literal messages of another ENode. */
class Vn2VnTest {
    private static final String ALL = "011018010004";
    private static final String OWN = "02f000000102";
    private static final String OWN_VN = "0efd00000102";
    private static final String OWN_NAMES = "0403 0000 500104f000000100 0b05 " + OWN_VN + " 00000102 500104f000000102";
    private static final String HOST = "525400fc0001";
    private static final String HOST_VN = "0efd00000001";
    private static final String LOWER = "2000525400fc0001";
    private static final String HIGHER = "6000525400fc0001";

    private static final int PROBE = 1;
    private static final int PROBE_REPLY = 2;
    private static final int CLAIM = 3;
    private static final int CLAIM_RESPONSE = 4;
    private static final int BEACON = 5;

    private final VirtualScheduler time = new VirtualScheduler();
    private final TestFrames allocator = new TestFrames();
    private final PortStatistics statistics = new PortStatistics();
    private final EthernetSegment segment = new EthernetSegment(time, new Counters<>(Drop.class));
    private final Wire wire = new Wire(segment);
    private final PortIdentity identity =
            new PortIdentity("target", new Wwn(0x500104F000000102L), new Wwn(0x500104F000000100L), "STK", "L700");
    private final Vn2VnLink link = new Vn2VnLink(
            new Vn2VnLink.Settings(identity.portName(), identity.nodeName(), Fc4Role.TARGET, 2158),
            segment,
            time,
            allocator,
            statistics.drops);
    private final LocalPort port = new LocalPort(identity, link, time, statistics, false);

    @BeforeEach
    void start() {
        TargetPort device = new TargetPort(0, 1, LogicalUnit.absent("absent", SenseFormat.SHORTEST));
        port.start(new FcpTarget(port, device, allocator, Confirmation.SAFE));
    }

    @AfterEach
    void nothingLeaks() {
        port.stop();
        assertThat(allocator.bytesInUse()).isZero();
    }

    private static String message(int subcode, String descriptors) {
        return "0005 00%02x %04x 0000 %s"
                .formatted(subcode, Hex.plain(descriptors).length() / 8, descriptors);
    }

    /** The FC-4 attributes and the maximum size, which only claims carry. */
    private static String attributes(int subcode, int features) {
        return subcode != CLAIM && subcode != CLAIM_RESPONSE
                ? ""
                : "0f29 0000 00000100 %s 00000000 %08x %s 0601 086e".formatted(Hex.zeros(28), features, Hex.zeros(120));
    }

    private static String own(int subcode, String destination) {
        return Wire.fip(
                destination,
                subcode == BEACON ? OWN_VN : OWN,
                message(subcode, "0202" + OWN + OWN_NAMES + attributes(subcode, 1)));
    }

    private static String from(int subcode, int portId, String portName) {
        String descriptors = "0202 %s 0403 0000 1000525400fc0001 0b05 0efd00%06x %08x %s %s"
                .formatted(HOST, portId, portId, portName, attributes(subcode, 2));
        return Wire.fip(
                subcode == PROBE_REPLY || subcode == CLAIM_RESPONSE ? OWN : ALL, HOST, message(subcode, descriptors));
    }

    private static String flogi(String portName) {
        return Wire.fip(
                OWN,
                HOST,
                "0002 0001 0026 0000 0724 0000 %s %s 0202 %s"
                        .formatted(Hex.elsHeader(1, 0x102, 0), login("04", portName), HOST_VN));
    }

    private static String login(String command, String portName) {
        return "%s000000 2020000a 80000840 %s %s 1000525400fc0001 %s 88000000 00000840 %s"
                .formatted(command, Hex.zeros(8), portName, Hex.zeros(32), Hex.zeros(40));
    }

    private static String fcoe(String request) {
        return Wire.fcoe(OWN_VN, HOST_VN, Hex.elsHeader(1, 0x102, 0) + request);
    }

    private static String pattern(String spaced) {
        return Hex.plain(spaced) + ".*";
    }

    /** Asserts what is sent at the end of this time, and that nothing is sent before. */
    private void after(int millis, String... frames) {
        wire.received.clear();
        time.advance(Duration.ofMillis(millis).minusNanos(1));
        assertThat(wire.received).isEmpty();
        time.advance(Duration.ofNanos(1));
        assertThat(wire.received).containsExactly(frames);
    }

    private void comeUp() {
        time.advance(Duration.ofSeconds(2));
    }

    private void logIn() {
        comeUp();
        wire.send(from(CLAIM, 1, HIGHER));
        wire.send(from(BEACON, 1, HIGHER));
        wire.send(flogi(HIGHER));
        assertThat(wire.ask(fcoe(login("03", HIGHER)))).matches(pattern(HOST_VN + OWN_VN + "8906 .{26} 2e 23.{46} 02"));
        assertThat(statistics.loggedInPorts).hasValue(1);
    }

    @Test
    void itProbesTwiceClaimsAndThenSendsABeaconEveryEightSeconds() {
        after(2, own(PROBE, ALL));
        after(100, own(PROBE, ALL));
        assertThat(port.isOnline()).isFalse();
        after(400, own(CLAIM, ALL));
        assertThat(port.portId()).isEqualTo(0x102);
        after(400, own(BEACON, ALL));
        after(7999);
        time.advance(Duration.ofMillis(101));
        assertThat(wire.received).containsExactly(own(BEACON, ALL));
    }

    @Test
    void aClaimIsAnsweredAtFullSizeAndWithABeaconHalfwayThroughTheClaimersWait() {
        comeUp();
        String response = wire.ask(from(CLAIM, 1, LOWER));
        assertThat(response).matches(own(CLAIM_RESPONSE, HOST) + "0*").hasSize(2 * (14 + 2158));
        assertThat(wire.received).isEmpty();
        after(200, own(BEACON, ALL));
        assertThat(wire.ask(from(PROBE, 7, LOWER))).isNull();
    }

    @Test
    void anInitiatorFindsATargetThatHasAnsweredItsClaimWithoutWaitingForABeacon() {
        comeUp();
        Vn2VnLink.Settings settings = new Vn2VnLink.Settings(new Wwn(1), new Wwn(2), Fc4Role.INITIATOR, 2158);
        Vn2VnLink initiator = new Vn2VnLink(settings, segment, time, allocator, new Counters<>(Drop.class));
        List<LinkEvent> events = new ArrayList<>();
        initiator.start(new Link.Listener() {
            @Override
            public void onFrame(Frame frame) {
                frame.release();
            }

            @Override
            public void onEvent(LinkEvent event) {
                events.add(event);
            }
        });
        time.advance(Duration.ofMillis(501));
        assertThat(events).containsExactly(new LinkEvent.MultipointUp(1), new LinkEvent.PeerFound(0x102));
        initiator.stop();
    }

    @Test
    void aStrangersBeaconMakesItClaimAgainButNotEveryTime() {
        comeUp();
        assertThat(wire.ask(from(BEACON, 1, LOWER))).isEqualTo(own(CLAIM, ALL));
        assertThat(wire.ask(from(BEACON, 1, LOWER))).isNull();
    }

    /** It probes from 2 ms, claims at 502 ms and is up from 902 ms. Zero stands for giving way. */
    @ParameterizedTest
    @CsvSource({
        "50,   1, " + LOWER + ",  2",
        "50,   1, " + HIGHER + ", 0",
        "50,   2, " + LOWER + ",  0",
        "50,   3, " + LOWER + ",  0",
        "50,   5, " + LOWER + ",  0",
        "600,  1, " + HIGHER + ", 2",
        "2000, 1, " + HIGHER + ", 2",
        "2000, 3, " + LOWER + ",  3",
        "2000, 5, " + LOWER + ",  3",
        "2000, 3, " + HIGHER + ", 0",
        "2000, 5, " + HIGHER + ", 0"
    })
    void aConflictIsSettledByStateAndName(int atMillis, int subcode, String rival, int answer) {
        time.advance(Duration.ofMillis(atMillis));
        assertThat(wire.ask(from(subcode, 0x102, rival)))
                .isEqualTo(answer == 0 ? null : own(answer, answer == PROBE_REPLY ? HOST : ALL));
        comeUp();
        assertThat(port.isOnline()).isTrue();
        assertThat(port.portId() == 0x102).isEqualTo(answer != 0);
    }

    @Test
    void losingTheAddressEndsTheLogins() {
        logIn();
        wire.send(from(CLAIM, 0x102, "7000000000000000"));
        assertThat(statistics.logouts.get(LogoutCause.LINK)).isEqualTo(1);
        assertThat(link.errors().get(LinkError.LINK_FAILURE)).isEqualTo(1);
    }

    @Test
    void flogiTravelsInsideFipAndTheHigherNameSendsPlogi() {
        comeUp();
        wire.send(from(CLAIM, 1, LOWER));
        assertThat(wire.ask(flogi(LOWER)))
                .matches(Hex.plain(HOST + OWN + "8914 1000 0002 0002 0026 0000 0724 0000"
                        + "23000001 00000102 01990000 ..000000 0000.... 00000000"
                        + "02000000 09090010 00000800 00000000 00000000 500104f000000102 500104f000000100 0{64}"
                        + "88000000 00000800 00ff0000 00010000 0{64} 0202" + OWN_VN));
        assertThat(wire.received.remove())
                .matches(pattern(HOST_VN + OWN_VN + "8906 0{26} 2e 22000001 00000102 .{32} 03"));
    }

    @Test
    void aNeighboursConnectionCarriesALoginOnlyAfterFlogi() {
        comeUp();
        wire.send(from(CLAIM, 1, LOWER));
        assertThat(wire.port.carriesLogin()).isFalse();

        wire.send(flogi(LOWER));
        assertThat(wire.port.carriesLogin()).isTrue();
        assertThat(new Wire(segment).port.carriesLogin()).isFalse();
    }

    @Test
    void itSendsFlogiItselfToANeighbourThatKeepsQuiet() {
        comeUp();
        wire.send(from(CLAIM_RESPONSE, 1, HIGHER));
        assertThat(wire.ask(from(BEACON, 1, HIGHER))).isNull();
        time.advance(Duration.ofSeconds(1));
        assertThat(wire.received.remove())
                .matches(pattern(HOST + OWN + "8914 1000 0002 0001 0026 0000 0724 0000 22000001 00000102 .{32} 04"));
    }

    @Test
    void aPortThatIsNoNeighbourCannotLogIn() {
        comeUp();
        assertThat(wire.ask(flogi(HIGHER)))
                .matches(pattern(HOST + OWN + "8914 1000 0002 0002 0009 0000 0709 0000 23.{46} 01000000 00206200"));
        assertThat(wire.received).containsExactly(own(CLAIM, ALL));
        assertThat(wire.ask(fcoe(login("03", HIGHER)))).isNull();
        assertThat(statistics.loggedInPorts).hasValue(0);
    }

    @Test
    void logoTravelsInsideFip() {
        logIn();
        String logo = "0002 0001 000d 0000 090b 0000 %s 05000000 00000001 %s 0202 %s"
                .formatted(Hex.elsHeader(1, 0x102, 0), HIGHER, HOST_VN);
        assertThat(wire.ask(Wire.fip(OWN, HOST, logo)))
                .matches(
                        pattern(HOST + OWN + "8914 1000 0002 0002 000a 0000 0908 0000 23.{46} 02000000 0202" + OWN_VN));
        assertThat(statistics.loggedInPorts).hasValue(0);
    }

    @Test
    void anUnansweredRequestDoesNotDrawALaterReplyIntoFip() {
        logIn();
        assertThat(wire.ask(flogi(HIGHER).replace("22000102", "22000777"))).isNull();
        assertThat(wire.ask(fcoe("0e000000"))).startsWith(HOST_VN + OWN_VN + "8906");
    }

    @Test
    void aNeighbourLastsTwentySecondsFromItsLastBeacon() {
        logIn();
        time.advance(Duration.ofSeconds(19));
        wire.send(from(BEACON, 1, HIGHER));
        time.advance(Duration.ofMillis(19_999));
        assertThat(statistics.loggedInPorts).hasValue(1);
        time.advance(Duration.ofMillis(1));
        assertThat(statistics.logouts.get(LogoutCause.GONE)).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"unplugged", "moved", "replaced"})
    void aNeighbourIsLoggedOutAtOnceWhenItIs(String how) {
        logIn();
        switch (how) {
            case "unplugged" -> wire.port.unplug();
            case "moved" -> wire.send(from(CLAIM, 2, HIGHER));
            default -> wire.send(from(CLAIM, 1, LOWER));
        }
        time.settle();
        assertThat(statistics.logouts.get(LogoutCause.GONE)).isEqualTo(1);
    }

    @Test
    void theNeighbourSetHolds512() {
        comeUp();
        for (int portId = 0x1000; portId < 0x1000 + 512; portId++) {
            assertThat(wire.ask(from(CLAIM, portId, "%016x".formatted(portId)))).isNotNull();
        }
        assertThat(wire.ask(from(CLAIM, 1, LOWER))).isNull();
        assertThat(statistics.drops.get(Drop.QUEUE_FULL)).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({
        "another version,          89141000,             89142000,             UNSUPPORTED",
        "no such operation,        00050003,             00050009,             UNSUPPORTED",
        "a length beyond the end,  00030034,             00030035,             MALFORMED",
        "an empty descriptor,      04030000,             04000000,             MALFORMED",
        "a descriptor too long,    0601086e,             0602086e,             MALFORMED",
        "no name,                  04030000,             84030000,             MALFORMED",
        "no size,                  0601086e,             8601086e,             MALFORMED",
        "a multicast ENode,        0202525400,           0202535400,           MALFORMED",
        "address zero,             000000012000,         000000002000,         MALFORMED",
        "its own name,             2000525400fc0001,     500104f000000102,     MISADDRESSED"
    })
    void aMalformedClaimIsDroppedAndCounted(String fault, String good, String bad, Drop reason) {
        comeUp();
        assertThat(wire.ask(from(CLAIM, 1, LOWER).replace(good, bad))).as(fault).isNull();
        assertThat(statistics.drops.get(reason)).isEqualTo(1);
    }

    @Test
    void aMessageCutShortAnywhereIsDroppedAndCounted() {
        logIn();
        long cuts = 0;
        for (String whole : List.of(from(CLAIM, 1, HIGHER), flogi(HIGHER))) {
            for (int bytes = 18; bytes < whole.length() / 2; bytes++, cuts++) {
                assertThat(wire.ask(whole.substring(0, 2 * bytes))).isNull();
            }
        }
        assertThat(statistics.drops.get(Drop.MALFORMED)).isEqualTo(cuts);
    }

    @Test
    void aFrameWithABadCrcOrFromAnotherPortsAddressIsDropped() {
        logIn();
        assertThat(wire.ask(fcoe("0e000000").replace("0e000000", "0f000000"))).isNull();
        assertThat(link.errors().get(LinkError.INVALID_CRC)).isEqualTo(1);
        assertThat(wire.ask(fcoe("0e000000").replace(HOST_VN, "0efd00000009"))).isNull();
        assertThat(wire.ask(fcoe(login("04", HIGHER)))).isNull();
        assertThat(statistics.drops.get(Drop.MISADDRESSED)).isEqualTo(2);
    }
}
