package org.tapeloop.fc.loop.hub;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.loop.InitFrame;
import org.tapeloop.fc.loop.Lip;
import org.tapeloop.fc.loop.PortSettings;
import org.tapeloop.fc.loop.Rig;
import org.tapeloop.fc.loop.SimProcess;
import org.tapeloop.fc.loop.SimSocket;
import org.tapeloop.fc.loop.Station;

/** A hub whose peers behave. */
class HubTest {
    @Test
    void pullingAFibreOutIsALoopFailureForTheRestAndPluggingItInRestoresItsAddress() {
        Rig.forSeeds(20, rig -> {
            rig.populate(3, settings -> settings);
            Station host = rig.remote();
            rig.populate(2, settings -> settings);
            rig.settle();
            List<Integer> before = rig.alpas();

            host.socket.peer().close();
            rig.hub.unplugAll();
            rig.awaitIdle();
            assertThat(host.events).containsExactly(new LinkEvent.LoopInitializing(false), new LinkEvent.Down());
            assertThat(host.port.errors().get(LinkError.LOSS_OF_SIGNAL)).isOne();
            assertThat(rig.stations)
                    .filteredOn(station -> station.socket == null)
                    .allMatch(station ->
                            station.up() != null && station.initializations.equals(List.of(Lip.LOOP_FAILURE)));

            rig.stations.stream().filter(station -> station.socket != null).forEach(rig::plug);
            rig.assertWorks();
            assertThat(rig.alpas()).isEqualTo(before);
        });
    }

    @Test
    void aPortThatIsStoppedOrBypassedByTheOperatorLeavesAndReturns() {
        Rig.forSeeds(30, rig -> {
            rig.populate(4, settings -> settings);
            rig.settle();
            Station station = rig.any();
            boolean stop = rig.random.nextBoolean();
            if (stop) {
                station.stop();
            } else {
                assertThat(rig.hub.setBypassed(station.name(), true)).isTrue();
            }
            rig.stations.remove(station);
            rig.assertWorks();
            assertThat(station.up()).isNull();
            assertThat(rig.slot(station.name()).bypass()).isEqualTo(stop ? Bypass.OFFLINE : Bypass.OPERATOR);

            rig.stations.add(station);
            if (stop) {
                station.start();
            } else {
                rig.hub.setBypassed(station.name(), false);
            }
            rig.assertWorks();
            assertThat(rig.timeouts()).isZero();
            assertThat(rig.hub.setBypassed("nobody", true)).isFalse();
        });
    }

    @Test
    void aPortBypassedByLpbLosesItsAddressAtTheNextLipAndOnlyLpeForAllBringsItBack() {
        Rig.forSeeds(20, rig -> {
            rig.populate(4, settings -> settings);
            rig.settle();
            Station host = rig.any();
            Station victim = rig.anyBut(host);
            int alpa = victim.alpa();
            assertThat(host.port.setBypass(alpa, true)).isTrue();
            host.send(alpa);
            rig.awaitIdle();
            assertThat(host.events).containsExactly(new LinkEvent.Unreachable(alpa));

            rig.stations.remove(victim);
            host.lip();
            rig.assertWorks();
            host.port.setBypass(alpa, false);
            rig.assertWorks();
            assertThat(victim.port.isBypassed()).isTrue();

            rig.stations.add(victim);
            host.port.setBypass(Lip.EVERY_PORT, false);
            rig.assertWorks();
            assertThat(rig.timeouts()).isZero();
        });
    }

    @Test
    void hubsCascadeIntoOneLoopAndPartAgain() {
        Rig.forSeeds(40, rig -> {
            rig.maxLatency = Duration.ofNanos(10_000L << rig.random.nextInt(11));
            rig.local(rig.settings().withHardAlpa(0xEF));
            rig.populate(2, settings -> settings);
            SimProcess other = rig.newProcess();
            Hub farHub = new Hub(other, rig.frames);
            List<Station> far = List.of(
                    rig.on(farHub, other, rig.settings().withHardAlpa(0xEF)), rig.on(farHub, other, rig.settings()));
            rig.run(Duration.ofMillis(rig.random.nextInt(50)));
            farHub.plug("uplink", rig.socket("cascade", other));
            rig.assertWorks();
            assertThat(rig.slot("cascade").alpas())
                    .containsExactlyInAnyOrder(far.get(0).alpa(), far.get(1).alpa());
            assertThat(rig.timeouts() + rig.bypasses()).isZero();

            // A pause makes one hub bypass the other, and they must find each other again.
            SimProcess paused = rig.random.nextBoolean() ? other : rig.process;
            paused.pause();
            rig.any().lip();
            rig.run(Duration.ofMillis(rig.random.nextInt(8000)));
            paused.resume();
            rig.assertWorks();

            farHub.unplugAll();
            rig.stations.removeAll(far);
            rig.assertWorks();
            assertThat(far).allMatch(station -> station.up().positionMap().size() == 2);
        });
    }

    @Test
    void flogiFindsTheFlPortOrComesBackUnreachable() {
        try (Rig rig = new Rig(0)) {
            Station drive = rig.local();
            rig.settle();
            drive.send(PortId.F_PORT);
            rig.awaitIdle();
            assertThat(drive.events).containsExactly(new LinkEvent.Unreachable(PortId.F_PORT));

            Station fabric = rig.flPort();
            rig.awaitIdle();
            assertThat(drive.up()).isEqualTo(new LinkEvent.LoopUp(0x01, 0, List.of(0x00, 0x01), true));
            drive.send(PortId.F_PORT);
            rig.awaitIdle();
            assertThat(fabric.from(drive)).containsExactly(1);
        }
    }

    @Test
    void aPortThatWithholdsCreditHoldsUpOnlyItsOwnFramesAndOnlyForRATov() {
        Rig.forSeeds(3, rig -> {
            Station host = rig.remote();
            Station busy = rig.local();
            Station other = rig.local();
            rig.settle();
            busy.port.setReceiving(false);
            host.stream(busy.alpa(), 600, 8);
            host.stream(other.alpa(), 600, 8);
            rig.run(Duration.ofSeconds(9));
            assertThat(other.from(host)).hasSize(600);
            assertThat(busy.from(host)).isEmpty();
            assertThat(host.port.isWritable(busy.alpa())).isFalse();
            busy.port.setReceiving(true);
            rig.awaitIdle();
            rig.assertAllDelivered();

            busy.port.setReceiving(false);
            host.send(busy.alpa());
            rig.awaitIdle();
            assertThat(host.events).containsExactly(new LinkEvent.Unreachable(busy.alpa()));
        });
    }

    @Test
    void theTapShowsAnInitializationFrameWhenItIsNewOrChanged() {
        try (Rig rig = new Rig(0)) {
            Station master = rig.remote(PortSettings.nlPort("a", new Wwn(1)));
            rig.local(PortSettings.nlPort("b", new Wwn(2)));
            rig.remote(PortSettings.nlPort("c", new Wwn(3)));
            rig.settle();
            List<String> seen = new ArrayList<>();
            rig.hub.setTap(frame -> seen.add(InitFrame.parse(frame).step().name()), () -> true);
            master.lip();
            rig.settle();
            assertThat(seen)
                    .containsExactly(
                            "LISM", "LISM", "LISM", "LIFA", "LIPA", "LIPA", "LIPA", "LIHA", "LISA", "LIRP", "LIRP",
                            "LIRP", "LILP");
        }
    }

    @Test
    void aFullHubRefusesFibresUntilOneHasBeenSilentForLong() {
        try (Rig rig = new Rig(0)) {
            Station host = rig.remote();
            rig.settle();
            List<SimSocket> silent = IntStream.range(1, Hub.MAX_FIBRES)
                    .mapToObj(number -> rig.socket("silent-" + number, rig.process))
                    .toList();
            SimSocket refused = rig.socket("refused", rig.process);
            rig.run(Duration.ofSeconds(10));
            assertThat(refused.isClosed()).isTrue();
            assertThat(host.events).isEmpty();
            assertThat(rig.time.pending()).isZero();

            rig.remote();
            rig.assertWorks();
            assertThat(silent).filteredOn(SimSocket::isClosed).containsExactly(silent.get(0));
        }
    }
}
