package org.tapeloop.fc.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.loop.hub.Bypass;
import org.tapeloop.fc.loop.hub.Hub;

/** Seeded simulations of hosts that join and leave a loop while its other ports stream to each other. */
class DrainSimTest {
    private static final Duration LIMIT = Duration.ofSeconds(30);

    /** Three to six ports of every kind, and perhaps an FL_Port. */
    private static List<Station> residents(Rig rig) {
        rig.maxLatency = Duration.ofNanos(10_000L << rig.random.nextInt(7));
        rig.local();
        rig.remote();
        rig.populate(1 + rig.random.nextInt(4), settings -> {
            PortSettings credited = settings.withCredit(List.of(4, 32, 192).get(rig.random.nextInt(3)));
            return rig.random.nextInt(4) == 0 ? credited.halfDuplex() : credited;
        });
        if (rig.random.nextBoolean()) {
            rig.flPort();
        }
        rig.settle();
        rig.stations.forEach(station -> station.streamsAcrossLips = true);
        return List.copyOf(rig.stations);
    }

    private static void load(Rig rig, List<Station> residents) {
        for (int at = 0; at < residents.size(); at++) {
            int other = (at + 1 + rig.random.nextInt(residents.size() - 1)) % residents.size();
            residents.get(at).stream(residents.get(other).alpa(), 1 + rig.random.nextInt(300), 8);
        }
        rig.run(rig.maxLatency.multipliedBy(rig.random.nextInt(1 << rig.random.nextInt(9))));
    }

    private static void leave(Rig rig, Station host) {
        rig.stations.remove(host);
        host.port.prepareToStop(() -> {
            host.stop();
            host.socket.close();
        });
    }

    private static void assertNothingLost(Rig rig) {
        rig.awaitIdle();
        rig.assertOneLoop();
        rig.assertAllDelivered();
    }

    @Test
    void hostsThatJoinAndLeaveAtAnyMomentCostNobodyAFrame() {
        Rig.forSeeds(40, rig -> {
            List<Station> residents = residents(rig);
            List<Station> visitors = new ArrayList<>();
            for (int step = 0; step < 12; step++) {
                load(rig, residents);
                Station visitor = visitors.isEmpty() ? null : visitors.get(rig.random.nextInt(visitors.size()));
                if (visitor != null && visitor.up() != null && rig.random.nextInt(3) > 0) {
                    visitors.remove(visitor);
                    leave(rig, visitor);
                } else if (visitors.size() < 3) {
                    visitors.add(rig.remote());
                }
            }

            assertNothingLost(rig);
            assertThat(rig.timeouts()).isZero();
            assertThat(rig.bypasses()).isEqualTo(rig.hub.bypasses().get(Bypass.OFFLINE));
        });
    }

    @Test
    void aLeaverSendsItsLastFramesFirst() {
        Rig.forSeeds(10, rig -> {
            List<Station> residents = residents(rig);
            Station host = residents.get(1);
            Station drive = residents.get(0);
            int alpa = host.alpa();
            host.stream(drive.alpa(), 200, 8);
            rig.remote();
            leave(rig, host);
            rig.awaitIdle();

            assertThat(drive.received.get(alpa)).hasSize(200);
        });
    }

    @Test
    void aSecondHubAndItsOwnHostsComeAndGoAtNoCost() {
        Rig.forSeeds(15, rig -> {
            List<Station> residents = residents(rig);
            SimProcess other = rig.newProcess();
            Hub farHub = new Hub(other, rig.frames);
            Station far = rig.on(farHub, other, rig.settings().withHardAlpa(0xEF));
            rig.run(Duration.ofSeconds(1));
            load(rig, residents);
            farHub.plug("uplink", rig.socket("cascade", other));
            assertNothingLost(rig);

            // Both hubs drain the one ring at once.
            load(rig, residents);
            rig.remote();
            Station farHost = rig.remoteOn(farHub, other);
            assertNothingLost(rig);

            load(rig, residents);
            farHub.drainAndUnplugAll(() -> rig.stations.removeAll(List.of(far, farHost)));
            assertNothingLost(rig);
        });
    }

    @Test
    void aJoinerThatStallsIsBypassedAndStillCostsNoFrame() {
        Rig.forSeeds(10, rig -> {
            List<Station> residents = residents(rig);
            load(rig, residents);
            Station joiner = rig.remote();
            rig.await(LIMIT, () -> rig.slot(joiner.name()).bypass() == null);
            joiner.process.pause();
            rig.stations.remove(joiner);

            rig.await(Duration.ofSeconds(5), () -> rig.hub.bypasses().get(Bypass.NO_ANSWER) > 0 && rig.isUp());
            assertNothingLost(rig);
        });
    }

    @Test
    void aJoinerThatGoesWhileTheLoopDrainsLeavesNobodyPaused() {
        Rig.forSeeds(10, rig -> {
            List<Station> residents = residents(rig);
            Station drive = residents.get(0);
            Station slow = residents.get(1);
            slow.process.pause();
            Station joiner = rig.remote();
            rig.await(LIMIT, () -> !drive.port.isWritable(slow.alpa()));
            drive.send(slow.alpa());
            joiner.socket.close();
            joiner.stop();
            rig.stations.remove(joiner);
            rig.run(Duration.ofMillis(100));
            slow.process.resume();

            assertNothingLost(rig);
            assertThat(rig.timeouts()).isZero();
        });
    }

    @Test
    void aLeaverThatStallsAfterItsMarkHoldsTheLoopForSecondsAndQueuedFramesSurvive() {
        Rig.forSeeds(10, rig -> {
            List<Station> residents = residents(rig);
            Station leaver = rig.remote();
            rig.settle();
            leave(rig, leaver);
            rig.await(LIMIT, () -> residents.stream().noneMatch(station -> station.port.isWritable(0xEF)));
            leaver.process.pause();
            load(rig, residents);
            residents.get(0).send(residents.get(1).alpa());

            rig.await(Duration.ofSeconds(8), () -> rig.hub.bypasses().get(Bypass.NO_ANSWER) > 0 && rig.isUp());
            assertNothingLost(rig);
        });
    }

    @Test
    void aStalledBystanderDelaysAJoinerAndALeaverByTheBoundAndNoMore() {
        Rig.forSeeds(10, rig -> {
            Station stalled = residents(rig).get(1);
            Station leaver = rig.remote();
            rig.settle();
            stalled.process.pause();
            rig.stations.remove(stalled);
            if (rig.random.nextBoolean()) {
                leave(rig, leaver);
                rig.run(Timeouts.DRAIN.minusMillis(1));
                assertThat(leaver.port.state()).isNotEqualTo(LoopState.OFFLINE);
                rig.await(Duration.ofMillis(300), () -> leaver.port.state() == LoopState.OFFLINE);
            } else {
                Station joiner = rig.remote();
                rig.run(Timeouts.DRAIN.minusMillis(1));
                assertThat(rig.slot(joiner.name()).bypass()).isNotNull();
                rig.await(Duration.ofMillis(300), () -> rig.slot(joiner.name()).bypass() == null);
            }
            rig.assertWorks();
        });
    }

    /** The dead host has swallowed the ARBs, so every frame is still in its sender's queue. */
    @Test
    void aHostThatIsKilledCostsNoFrameThatWasOnlyQueued() {
        Rig.forSeeds(10, rig -> {
            List<Station> residents = residents(rig);
            Station victim = rig.remote();
            rig.settle();
            victim.process.pause();
            load(rig, residents);
            victim.socket.close();
            rig.stations.remove(victim);

            assertNothingLost(rig);
            assertThat(rig.timeouts()).isZero();
        });
    }

    @Test
    void aHostThatIsKilledInMidStreamNeverCausesADuplicateOrAFrameOutOfOrder() {
        Rig.forSeeds(15, rig -> {
            List<Station> residents = residents(rig);
            Station victim = rig.remote();
            rig.settle();
            load(rig, residents);
            victim.socket.close();
            rig.stations.remove(victim);
            rig.awaitIdle();

            assertThat(residents)
                    .flatMap(station -> station.received.values())
                    .allSatisfy(numbers -> assertThat(numbers).isSorted().doesNotHaveDuplicates());
            rig.assertWorks();
        });
    }

    @Test
    void aLipThatNoMarkAnnouncedLosesTheQueuedFrames() {
        try (Rig rig = new Rig(0)) {
            Station drive = rig.local();
            Station host = rig.remote();
            rig.settle();
            IntStream.range(0, 10).forEach(frame -> host.send(drive.alpa()));
            drive.lip();
            rig.awaitIdle();

            assertThat(drive.from(host)).isEmpty();
            assertThat(host.port.drops().get(Drop.LINK_DOWN)).isEqualTo(10);
        }
    }

    @Test
    void keptFramesAreDroppedWhenTheirRecipientHasGoneOrNobodyAsksForThemWithinRATov() {
        try (Rig rig = new Rig(0)) {
            Station drive = rig.local();
            Station stays = rig.remote();
            Station leaver = rig.remote();
            rig.settle();
            drive.sendsKept = false;
            int gone = leaver.alpa();
            leave(rig, leaver);
            rig.await(LIMIT, () -> !drive.port.isWritable(gone));
            drive.send(gone);
            drive.send(stays.alpa());

            rig.run(Timeouts.R_A_TOV.minusMillis(1));
            assertThat(drive.port.drops().get(Drop.NO_ROUTE)).isOne();
            assertThat(drive.port.drops().get(Drop.LINK_DOWN)).isZero();
            rig.awaitIdle();
            assertThat(drive.port.drops().get(Drop.LINK_DOWN)).isOne();
            assertThat(stays.from(drive)).isEmpty();
        }
    }

    @Test
    void aPeerThatKeepsPausingTheLoopAndNeverLeavesIsBypassed() {
        try (Rig rig = new Rig(0)) {
            rig.local();
            Station idler = rig.remote();
            rig.settle();
            for (int time = 0; time < 2; time++) {
                idler.port.announceLip();
                rig.run(Duration.ofMillis(3500));
            }

            assertThat(rig.hub.bypasses().get(Bypass.HOLDING)).isOne();
        }
    }
}
