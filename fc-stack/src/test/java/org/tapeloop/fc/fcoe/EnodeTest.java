package org.tapeloop.fc.fcoe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.fc.fcoe.FipSamples.ALL_ENODES;
import static org.tapeloop.fc.fcoe.FipSamples.ALL_FCFS;
import static org.tapeloop.fc.fcoe.FipSamples.CLEAR_ALL;
import static org.tapeloop.fc.fcoe.FipSamples.ENODE;
import static org.tapeloop.fc.fcoe.FipSamples.FCF;
import static org.tapeloop.fc.fcoe.FipSamples.KEEP_ALIVE;
import static org.tapeloop.fc.fcoe.FipSamples.PORT_NAME;
import static org.tapeloop.fc.fcoe.FipSamples.VLAN_REQUEST;
import static org.tapeloop.fc.fcoe.FipSamples.advertisement;
import static org.tapeloop.fc.fcoe.FipSamples.clear;
import static org.tapeloop.fc.fcoe.FipSamples.login;
import static org.tapeloop.fc.fcoe.FipSamples.logout;
import static org.tapeloop.fc.fcoe.FipSamples.portKeepAlive;
import static org.tapeloop.fc.fcoe.FipSamples.solicitation;
import static org.tapeloop.fc.fcoe.FipSamples.vlanNotification;

import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.tapeloop.fc.coding.TestFrames;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.fabric.Hex;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.VirtualScheduler;

/** The test is the forwarder. */
class EnodeTest {
    private static final String SECOND_FCF = "02f0123456ff";

    private final VirtualScheduler scheduler = new VirtualScheduler();
    private final Counters<Drop> drops = new Counters<>(Drop.class);
    private final EthernetSegment segment = new EthernetSegment(scheduler, drops);
    private final Wire wire = new Wire(segment);
    private final Enode enode = new Enode(
            new Enode.Settings(new MacAddress(0x525400fc0001L), new Wwn(0x1000525400fc0001L), 2158),
            segment,
            scheduler,
            new TestFrames(),
            drops);
    private final Port first = new Port(PORT_NAME);
    private final Port second = new Port(PORT_NAME + 1);

    /** Sends FLOGI whenever its link comes up, always with OX_ID 7777h. */
    private final class Port implements Link.Listener {
        final Link link = enode.newLink();
        final long portName;
        final List<String> heard = new ArrayList<>();

        Port(long portName) {
            this.portName = portName;
            link.start(this);
        }

        @Override
        public void onFrame(Frame frame) {
            heard.add("%06x %04x".formatted(frame.header().dId(), frame.header().oxId()));
            frame.release();
        }

        @Override
        public void onEvent(LinkEvent event) {
            heard.add(event.getClass().getSimpleName());
            if (event instanceof LinkEvent.FabricUp) {
                link.send(Hex.frame(Hex.elsHeader(0, PortId.F_PORT, 0x7777)
                        + Hex.login("04", portName, 2048).replace("2020000a", "09090010")));
            }
        }
    }

    private static String accept(String descriptor, int oxId, String portId) {
        return Wire.fip(
                ENODE,
                FCF,
                "0002 0002 0026 8000 %s24 0000 23%s 00fffffe 01990000 00000000 %04x0001 00000000 02000000 %s 0202 0efc00%s"
                        .formatted(descriptor, portId, oxId, Hex.zeros(112), portId));
    }

    private void select(String... advertisements) {
        Stream.of(advertisements).forEach(wire::send);
        wire.received.clear();
        scheduler.advance(Duration.ofMillis(100));
    }

    private void logIn() {
        select(advertisement(ENODE, FCF, "8007", "80"));
        wire.send(accept("07", 1, "010a00"));
        wire.send(accept("08", 2, "010a01"));
        first.heard.clear();
        second.heard.clear();
        wire.received.clear();
    }

    @Test
    void theForwardersConnectionCarriesALogin() {
        assertThat(wire.port.carriesLogin()).isFalse();

        logIn();
        assertThat(wire.port.carriesLogin()).isTrue();
        assertThat(new Wire(segment).port.carriesLogin()).isFalse();
    }

    @Test
    void solicitsOnTheVlanThatItIsTold() {
        assertThat(wire.received).containsExactly(VLAN_REQUEST);
        assertThat(wire.ask(vlanNotification("03ea"))).isEqualTo(Wire.tagged("63ea", solicitation(ALL_FCFS)));
    }

    @Test
    void solicitsUntaggedWhereNobodyNamesAVlanAndGoesOnAsking() {
        scheduler.advance(Duration.ofMillis(2800));

        assertThat(wire.received)
                .containsExactly(VLAN_REQUEST, solicitation(ALL_FCFS), VLAN_REQUEST, solicitation(ALL_FCFS));
    }

    @Test
    void solicitsAForwarderThatItOverhears() {
        assertThat(wire.ask(advertisement(ALL_ENODES, FCF, "8005", "80"))).isEqualTo(solicitation(FCF));
    }

    @Test
    void logsInWithFlogiThenFdiscAtTheAvailableForwarderOfLowestPriority() {
        select(
                advertisement(ENODE, SECOND_FCF, "8007", "80"),
                advertisement(ENODE, FCF, "8007", "10"),
                advertisement(ENODE, "02f0123456fe", "8003", "01"));
        assertThat(wire.received).containsExactly(login("07", 1, PORT_NAME, 2048));

        assertThat(wire.ask(accept("07", 1, "010a00"))).isEqualTo(login("08", 2, PORT_NAME + 1, 2048));
        wire.send(accept("08", 2, "010a01"));
        assertThat(first.heard).containsExactly("FabricUp", "010a00 7777");
        assertThat(second.heard).containsExactly("FabricUp", "010a01 7777");
    }

    @Test
    void triesAnotherForwarderWhenFlogiGoesUnanswered() {
        String[] both = {advertisement(ENODE, SECOND_FCF, "8007", "01"), advertisement(ENODE, FCF, "8007", "80")};
        select(both);
        assertThat(wire.received.remove()).startsWith(SECOND_FCF);
        scheduler.advance(Duration.ofSeconds(5));
        select(both);

        assertThat(wire.received).containsExactly(login("07", 2, PORT_NAME, 2048));
    }

    @Test
    void keepsItsLinksAlive() {
        logIn();
        for (int period = 0; period < 12; period++) {
            wire.send(advertisement(ALL_ENODES, FCF, "8005", "80"));
            scheduler.advance(Duration.ofSeconds(8));
        }

        assertThat(wire.received).filteredOn(KEEP_ALIVE::equals).hasSize(12);
        assertThat(wire.received)
                .hasSize(14)
                .contains(portKeepAlive("010a00", PORT_NAME), portKeepAlive("010a01", PORT_NAME + 1));
        assertThat(first.heard).isEmpty();
    }

    @Test
    void sendsNoKeepAlivesToAForwarderThatWantsNone() {
        select(advertisement(ENODE, FCF, "8007", "80").replace("0c020000", "0c020001"));
        wire.send(accept("07", 1, "010a00"));
        scheduler.advance(Duration.ofSeconds(19));

        assertThat(wire.received).doesNotContain(KEEP_ALIVE);
    }

    @Test
    void startsOverWhenAdvertisementsStop() {
        logIn();
        scheduler.advance(Duration.ofSeconds(20));
        assertThat(second.heard).containsExactly("Down");

        select(advertisement(ENODE, FCF, "8007", "80"));
        assertThat(wire.received).containsExactly(login("07", 3, PORT_NAME, 2048));
    }

    @Test
    void aClearedFurtherPortLogsInAgainAlone() {
        logIn();

        assertThat(wire.ask(clear("010a01", PORT_NAME + 1))).isEqualTo(login("08", 3, PORT_NAME + 1, 2048));
        assertThat(first.heard).isEmpty();
    }

    @Test
    void onlyItsOwnForwarderCanClearItsLinksOrSendItFrames() {
        logIn();
        String frame = Hex.elsHeader(0x010b00, 0x010a01, 5) + "52000000";
        second.link.send(Hex.frame(Hex.elsHeader(0x010a01, 0x010b00, 1) + "52000000"));
        wire.send(CLEAR_ALL.replace(FCF, SECOND_FCF));
        wire.send(Wire.fcoe("0efc00010a01", SECOND_FCF, frame));
        wire.send(Wire.fcoe("0efc00010a01", FCF, frame));
        assertThat(wire.filter).contains(new MacAddress(0x0efc00010a01L));

        assertThat(wire.ask(CLEAR_ALL)).isEqualTo(VLAN_REQUEST);
        assertThat(second.heard).containsExactly("010a01 0005", "Down");
        assertThat(drops.get(Drop.MISADDRESSED)).isEqualTo(2);
        assertThat(wire.filter).containsExactly(new MacAddress(0x525400fc0001L));
    }

    @Test
    void aPortThatStopsLogsOutAndTheLastLeavesNothingRunning() {
        logIn();
        second.link.stop();
        assertThat(wire.received).containsExactly(logout(3, "010a01", PORT_NAME + 1));

        first.link.stop();
        scheduler.settle();
        assertThat(scheduler.pending()).isZero();
    }

    @Test
    void survivesDamagedMessages() {
        List<String> messages = List.of(
                vlanNotification("0000"),
                advertisement(ENODE, FCF, "8007", "80"),
                CLEAR_ALL,
                clear("010a01", PORT_NAME + 1));
        SplittableRandom random = new SplittableRandom(5);
        for (int n = 0; n < 5_000; n++) {
            String asked = wire.received.stream()
                    .filter(sent -> sent.startsWith("891410000002", 24))
                    .reduce((a, b) -> b)
                    .orElse(null);
            ByteBuf frame = Hex.bytes(
                    asked == null
                            ? messages.get(random.nextInt(messages.size()))
                            : accept("07", Integer.parseInt(asked.substring(88, 92), 16), "010a0" + random.nextInt(2)));
            wire.received.clear();
            wire.port.transmit(frame.setByte(random.nextInt(12, frame.readableBytes()), random.nextInt(256)));
            scheduler.advance(Duration.ofMillis(random.nextInt(200)));
        }

        assertThat(first.heard).contains("FabricUp", "010a00 7777", "Down");
    }
}
