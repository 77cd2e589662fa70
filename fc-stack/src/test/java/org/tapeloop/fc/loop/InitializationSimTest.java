package org.tapeloop.fc.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.loop.hub.Bypass;

/** Seeded simulations of loop initialization, with ports wired by reference and over coded fibres. */
class InitializationSimTest {
    private static PortSettings withClashingAddress(Rig rig, PortSettings settings) {
        return rig.random.nextBoolean() ? settings : settings.withHardAlpa(Alpa.ALL.get(120 + rig.random.nextInt(7)));
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 5, 16, 60, 125, 126})
    void loopsOfAnySizeSettleAndEachHardAddressGoesToOneOfThePortsThatWantIt(int size) {
        Rig.forSeeds(size < 20 ? 20 : 2, rig -> {
            rig.populate(size, settings -> withClashingAddress(rig, settings));
            rig.assertWorks();
            assertThat(rig.timeouts() + rig.bypasses()).isZero();
            if (size < 100) {
                rig.stations.stream()
                        .map(station -> station.port.settings().hardAlpa())
                        .filter(hard -> hard != 0)
                        .forEach(hard -> assertThat(rig.stations)
                                .anyMatch(station ->
                                        station.alpa() == hard && station.up().hardAlpa() == hard));
            }
        });
    }

    @Test
    void theMapRunsInLoopOrderFromThePortWithTheLowestName() {
        Rig.forSeeds(30, rig -> {
            rig.populate(6, settings -> settings);
            rig.settle();
            Station master = Collections.min(
                    rig.stations,
                    Comparator.comparing(
                            station -> station.port.settings().portName().bits(), Long::compareUnsigned));
            List<Integer> expected = new ArrayList<>(rig.alpas());
            Collections.rotate(expected, -rig.stations.indexOf(master));
            assertThat(master.up().positionMap()).isEqualTo(expected);
            assertThat(rig.hub.snapshot().stream().flatMap(slot -> slot.alpas().stream()))
                    .isEqualTo(rig.alpas());
        });
    }

    @Test
    void simultaneousLipsMakeOneInitializationAndKeepEveryAddress() {
        Rig.forSeeds(60, rig -> {
            rig.populate(2 + rig.random.nextInt(30), settings -> withClashingAddress(rig, settings));
            rig.settle();
            List<Integer> before = rig.alpas();
            rig.any().lip();
            rig.stations.stream().filter(station -> rig.random.nextBoolean()).forEach(Station::lip);
            rig.awaitIdle();
            assertThat(rig.stations)
                    .allMatch(station ->
                            station.events.size() == 2 && station.initializations.equals(List.of(Lip.REINITIALIZE)));
            rig.assertWorks();
            assertThat(rig.alpas()).isEqualTo(before);
            assertThat(rig.timeouts() + rig.bypasses()).isZero();
        });
    }

    @Test
    void aSelectiveResetReachesItsPortOrEveryPortButItsSender() {
        Rig.forSeeds(30, rig -> {
            rig.populate(2 + rig.random.nextInt(6), settings -> settings);
            rig.settle();
            List<Integer> before = rig.alpas();
            Station sender = rig.any();
            Station target = rig.anyBut(sender);
            boolean all = rig.random.nextBoolean();
            sender.port.initializeLoop(all ? Lip.EVERY_PORT : target.alpa(), sender.alpa());
            rig.awaitIdle();
            for (Station station : rig.stations) {
                assertThat(station.events)
                        .containsExactly(
                                new LinkEvent.LoopInitializing(all ? station != sender : station == target),
                                station.up());
                assertThat(station.initializations).containsExactly(Lip.RESET);
            }
            assertThat(rig.alpas()).isEqualTo(before);
        });
    }

    @Test
    void aLipAtEveryStepOfInitializationOnlyStartsItAgain() {
        Rig.forSeeds(4, rig -> {
            rig.local();
            rig.remote();
            rig.populate(3, settings -> withClashingAddress(rig, settings));
            rig.settle();
            List<Integer> before = rig.alpas();
            boolean interrupted = true;
            for (int tasks = 0; interrupted; tasks++) {
                rig.any().lip();
                AtomicInteger left = new AtomicInteger(tasks);
                rig.time.runUntil(() -> left.getAndDecrement() == 0, Duration.ofSeconds(1));
                interrupted = rig.stations.stream().anyMatch(station -> station.initializations.isEmpty());
                rig.any().lip();
                rig.settle();
                assertThat(rig.alpas()).isEqualTo(before);
                rig.run(Duration.ofSeconds(1));
            }
            assertThat(rig.timeouts() + rig.bypasses()).isZero();
        });
    }

    @ParameterizedTest
    @EnumSource(InitFrame.Step.class)
    void aLipBetweenTwoPortsOfOneProcessAtEachFrameKeepsEveryAddress(InitFrame.Step step) {
        Rig.forSeeds(10, rig -> {
            rig.populate(2 + rig.random.nextInt(40), settings -> withClashingAddress(rig, settings));
            rig.settle();
            List<Integer> before = rig.alpas();
            AtomicBoolean sent = new AtomicBoolean();
            rig.hub.setTap(
                    frame -> {
                        if (InitFrame.parse(frame).step() == step && !sent.getAndSet(true)) {
                            rig.any().lip();
                        }
                    },
                    () -> true);
            rig.any().lip();
            rig.settle();
            assertThat(sent).isTrue();
            assertThat(rig.alpas()).isEqualTo(before);
            assertThat(rig.timeouts() + rig.bypasses()).isZero();
        });
    }

    @Test
    void portsThatJoinLaterLeaveEarlierAddressesAloneEvenIfTheyWantThem() {
        Rig.forSeeds(10, rig -> {
            rig.populate(3, settings -> settings);
            rig.settle();
            for (int joined = 0; joined < 8; joined++) {
                List<Integer> before = rig.alpas();
                rig.populate(1, settings -> settings.withHardAlpa(before.get(rig.random.nextInt(before.size()))));
                rig.awaitIdle();
                assertThat(rig.stations.get(0).initializations).containsExactly(Lip.NEW_PORT);
                rig.settle();
                assertThat(rig.alpas().subList(0, before.size())).isEqualTo(before);
            }
        });
    }

    @Test
    void a127thPortStaysOutUntilAnotherLeaves() {
        Rig.forSeeds(2, rig -> {
            rig.populate(126, settings -> settings);
            rig.settle();
            List<Integer> before = rig.alpas();
            // With the lowest name it is even the master.
            PortSettings settings = PortSettings.nlPort("late", new Wwn(0));
            Station late = rig.random.nextBoolean() ? rig.local(settings) : rig.remote(settings);
            rig.stations.remove(late);
            rig.assertWorks();
            assertThat(rig.alpas()).isEqualTo(before);
            assertThat(late.alpa()).isEqualTo(Alpa.NONE);
            assertThat(late.events).containsExactly(new LinkEvent.LoopInitializing(false), new LinkEvent.Down());

            Station leaving = rig.any();
            int freed = leaving.alpa();
            leaving.stop();
            rig.stations.set(rig.stations.indexOf(leaving), late);
            rig.assertWorks();
            assertThat(late.alpa()).isEqualTo(freed);
        });
    }

    @Test
    void anyMixtureOfLipsJoinsAndDeparturesUnderLoadSettles() {
        Rig.forSeeds(150, rig -> {
            rig.maxLatency = Duration.ofNanos(10_000L << rig.random.nextInt(12));
            rig.local();
            rig.populate(2 + rig.random.nextInt(6), settings -> withClashingAddress(rig, settings));
            for (int event = 0; event < 12; event++) {
                rig.run(Duration.ofNanos(rig.random.nextLong(rig.maxLatency.toNanos() << rig.random.nextInt(9))));
                disturb(rig, rig.any());
            }
            rig.assertWorks();
            assertThat(rig.bypasses())
                    .as("bypasses but for leaving")
                    .isEqualTo(rig.hub.bypasses().get(Bypass.OFFLINE));
            // A remote port may time out while it waits for others to join before it.
            assertThat(rig.stations.get(0).port.counts().get(LoopCount.LOOP_TIMEOUT))
                    .as("timeouts")
                    .isZero();
        });
    }

    private static void disturb(Rig rig, Station station) {
        switch (rig.random.nextInt(6)) {
            case 0 -> station.lip();
            case 1 -> station.port.initializeLoop(Lip.EVERY_PORT, Lip.source(station.alpa()));
            case 2 -> station.start();
            case 3 -> rig.populate(1, settings -> withClashingAddress(rig, settings));
            case 4 -> {
                if (station.socket != null) {
                    rig.plug(station);
                }
            }
            default -> {
                Station target = rig.anyBut(station);
                if (station.up() != null && target.up() != null) {
                    station.stream(target.alpa(), 50, 16);
                }
            }
        }
    }

    @Test
    void aLoopFarSlowerThanAlTimeInitializesOnceForEachChange() {
        Rig.forSeeds(20, rig -> {
            rig.maxLatency = Duration.ofMillis(80);
            Station first = rig.remote();
            rig.remote();
            rig.settle();
            Station third = rig.remote();
            rig.settle();
            third.socket.close();
            rig.stations.remove(third);
            rig.awaitIdle();
            assertThat(first.initializations).containsExactly(Lip.LOOP_FAILURE);
            rig.assertWorks();
            assertThat(rig.timeouts()).isZero();
            assertThat(rig.bypasses()).isOne();
        });
    }
}
