package org.tapeloop.fc.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.link.Link;

/** Seeded simulations of a loop under load. */
class TrafficSimTest {
    private static PortSettings anyKind(Rig rig, PortSettings settings) {
        PortSettings credited =
                settings.withCredit(List.of(1, 2, 4, 32, 192, 255).get(rig.random.nextInt(6)));
        return rig.random.nextInt(4) == 0 ? credited.halfDuplex() : credited;
    }

    @Test
    void noFrameIsLostDuplicatedOrReorderedAndTheTapShowsEachOnce() {
        Rig.forSeeds(60, rig -> {
            rig.maxLatency = Duration.ofNanos(10_000L << rig.random.nextInt(11));
            rig.populate(2 + rig.random.nextInt(9), settings -> anyKind(rig, settings));
            if (rig.random.nextBoolean()) {
                rig.flPort();
            }
            rig.settle();
            List<FrameHeader> tapped = new ArrayList<>();
            rig.hub.setTap(frame -> tapped.add(frame.header()), () -> true);
            int total = 0;
            for (int burst = 0; burst < 30; burst++) {
                Station from = rig.any();
                int count = 1 + rig.random.nextInt(1 << rig.random.nextInt(9));
                from.stream(rig.anyBut(from).alpa(), count, rig.random.nextInt(64));
                total += count;
                if (rig.random.nextInt(4) == 0) {
                    Link busy = rig.any().port;
                    busy.setReceiving(false);
                    rig.time.schedule(
                            rig.maxLatency.multipliedBy(rig.random.nextInt(50)), () -> busy.setReceiving(true));
                }
                rig.run(rig.maxLatency.multipliedBy(rig.random.nextInt(20)));
            }
            rig.awaitIdle();
            rig.assertAllDelivered();
            assertThat(tapped).hasSize(total);
            assertThat(new HashSet<>(tapped)).hasSize(total);
            assertThat(rig.stations).allMatch(station -> station.events.isEmpty());
        });
    }

    @ParameterizedTest
    @CsvSource({"3,true,2", "8,false,3", "8,true,3", "126,true,1"})
    void underFullLoadEveryPortGetsItsTurnInEachWindow(int size, boolean fabric, int seeds) {
        Rig.forSeeds(seeds, rig -> {
            rig.remote(rig.settings().withCredit(4));
            rig.populate(size - 1, settings -> settings.withCredit(4));
            List<Station> fair = List.copyOf(rig.stations);
            if (fabric) {
                rig.flPort();
            }
            rig.settle();
            for (Station station : rig.stations) {
                station.stream(rig.anyBut(station).alpa(), Integer.MAX_VALUE, 0);
            }
            int windows = size > 100 ? 3 : 20;
            rig.await(Duration.ofSeconds(10), () -> fair.stream().anyMatch(station -> station.tenancies == windows));
            assertThat(rig.stations).allMatch(station -> station.tenancies >= windows - 2, "has had its turns");
            assertThat(rig.stations).allMatch(station -> station.events.isEmpty(), "has seen no LIP");
        });
    }

    @Test
    void aPortThatWantsTheLoopWaitsForOneBurstOfAStreamAtMost() {
        Rig.forSeeds(10, rig -> {
            Station sender = rig.remote();
            Station drive = rig.local();
            Station other = rig.random.nextBoolean() ? rig.local() : rig.remote();
            rig.settle();
            sender.stream(drive.alpa(), Integer.MAX_VALUE, 0);
            rig.await(Duration.ofSeconds(1), () -> drive.from(sender).size() > 500);
            int before = drive.from(sender).size();
            other.send(drive.alpa());
            rig.await(Duration.ofSeconds(1), () -> !drive.from(other).isEmpty());
            // What was on its way counts too.
            assertThat(drive.from(sender).size() - before).isLessThanOrEqualTo(3 * PortSettings.STREAMING_CREDIT);
        });
    }

    @Test
    void aLongStreamGivesTheLoopUpNowAndThenAndIsNoFlood() {
        try (Rig rig = new Rig(0)) {
            Station host = rig.remote();
            Station drive = rig.local();
            rig.settle();
            host.stream(drive.alpa(), 7 * LoopAccess.TENANCY_FRAMES, Frame.MAX_PAYLOAD_BYTES);
            rig.awaitIdle();
            assertThat(drive.from(host)).hasSize(7 * LoopAccess.TENANCY_FRAMES);
            assertThat(host.tenancies).isEqualTo(7);
            assertThat(rig.bypasses()).isZero();
        }
    }

    @ParameterizedTest
    @CsvSource({"true,1,0", "false,50,50"})
    void fullDuplexPortsTalkInOneTenancyAndHalfDuplexPortsTakeTurns(
            boolean fullDuplex, int hostTenancies, int driveTenancies) {
        try (Rig rig = new Rig(0)) {
            Station host =
                    rig.remote(fullDuplex ? rig.settings() : rig.settings().halfDuplex());
            Station drive = rig.local();
            rig.settle();
            drive.onFrame = frame -> drive.send(host.alpa());
            host.onFrame = frame -> {
                if (host.from(drive).size() < 50) {
                    host.send(drive.alpa());
                }
            };
            host.send(drive.alpa());
            rig.awaitIdle();
            assertThat(host.from(drive)).hasSize(50);
            assertThat(List.of(host.tenancies, drive.tenancies)).containsExactly(hostTenancies, driveTenancies);
        }
    }
}
