package org.tapeloop.fc.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tapeloop.fc.coding.ByteStream;
import org.tapeloop.fc.coding.TestFrames;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.loop.hub.Bypass;
import org.tapeloop.fc.loop.hub.Hub;
import org.tapeloop.fc.loop.hub.SlotStatus;
import org.tapeloop.runtime.VirtualScheduler;

/** A hub with ports in its own process and at the ends of fibres, all on virtual time and from one seed. */
public final class Rig implements AutoCloseable {
    public final VirtualScheduler time = new VirtualScheduler();
    public final TestFrames frames = new TestFrames();
    public final SimProcess process = new SimProcess(time);
    public final Hub hub = new Hub(process, frames);
    public final Random random;

    /** The ports that should be on the loop. */
    public final List<Station> stations = new ArrayList<>();

    public Duration maxLatency = Duration.ofNanos(200_000);

    private final List<Station> everyStation = new ArrayList<>();
    private final List<SimSocket> sockets = new ArrayList<>();
    private final List<SimProcess> processes = new ArrayList<>(List.of(process));

    public Rig(long seed) {
        // Small seeds give nearly the same first numbers.
        random = new Random(new SplittableRandom(seed).nextLong());
    }

    /** Runs a scenario from seed 0 up. The property {@code tapeloop.seeds} multiplies their number. */
    public static void forSeeds(int count, Consumer<Rig> scenario) {
        for (int seed = 0; seed < count * Integer.getInteger("tapeloop.seeds", 1); seed++) {
            try {
                Rig rig = new Rig(seed);
                scenario.accept(rig);
                rig.close();
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
            }
        }
    }

    public PortSettings settings() {
        return PortSettings.nlPort("port-" + everyStation.size(), new Wwn(random.nextLong()));
    }

    public SimProcess newProcess() {
        processes.add(new SimProcess(time));
        return processes.get(processes.size() - 1);
    }

    public Station local() {
        return local(settings());
    }

    public Station local(PortSettings settings) {
        return on(hub, process, settings);
    }

    public Station on(Hub itsHub, SimProcess itsProcess, PortSettings settings) {
        Station station = station(itsProcess, settings);
        itsHub.add(station.port);
        station.start();
        return station;
    }

    public Station remote() {
        return remote(settings());
    }

    public Station remote(PortSettings settings) {
        Station station = station(newProcess(), settings);
        station.start();
        plug(station);
        return station;
    }

    /** An FL_Port on its coded fibre inside the hub's process. */
    public Station flPort() {
        return flPort(UnaryOperator.identity());
    }

    public Station flPort(UnaryOperator<ByteStream> wrapper) {
        Station station = station(process, PortSettings.flPort("fabric", new Wwn(-1)));
        hub.addOnFibre(station.port, wrapper);
        station.start();
        return station;
    }

    public void plug(Station station) {
        station.socket = socket(station.name(), station.process);
        station.port.attach(station.socket, frames);
    }

    /** Plugs a fibre into the hub and returns its far end. */
    public SimSocket socket(String name, SimProcess farProcess) {
        return socket(hub, process, name, farProcess);
    }

    /** A port at the end of a fibre of another hub than the rig's. */
    public Station remoteOn(Hub itsHub, SimProcess hubProcess) {
        Station station = station(newProcess(), settings());
        station.start();
        station.socket = socket(itsHub, hubProcess, station.name(), station.process);
        station.port.attach(station.socket, frames);
        return station;
    }

    private SimSocket socket(Hub itsHub, SimProcess hubProcess, String name, SimProcess farProcess) {
        SimSocket near = new SimSocket(time, hubProcess, random, maxLatency);
        SimSocket far = new SimSocket(time, farProcess, random, maxLatency);
        near.join(far);
        sockets.addAll(List.of(near, far));
        itsHub.plug(name, near);
        return far;
    }

    /** A mixture of local and remote ports, with at most eight fibres. */
    public void populate(int count, UnaryOperator<PortSettings> adjust) {
        for (int added = 0; added < count; added++) {
            if (random.nextInt(Math.max(2, count / 4)) == 0 && processes.size() <= 8) {
                remote(adjust.apply(settings()));
            } else {
                local(adjust.apply(settings()));
            }
        }
    }

    private Station station(SimProcess itsProcess, PortSettings settings) {
        Station station = new Station(itsProcess, settings, frames);
        stations.add(station);
        everyStation.add(station);
        return station;
    }

    public Station any() {
        return stations.get(random.nextInt(stations.size()));
    }

    public Station anyBut(Station station) {
        return stations.get((stations.indexOf(station) + 1 + random.nextInt(stations.size() - 1)) % stations.size());
    }

    public SlotStatus slot(String name) {
        return hub.snapshot().stream()
                .filter(slot -> slot.name().equals(name))
                .findAny()
                .orElseThrow();
    }

    public long bypasses() {
        return Stream.of(Bypass.values()).mapToLong(hub.bypasses()::get).sum();
    }

    public long timeouts() {
        return everyStation.stream()
                .mapToLong(station -> station.port.counts().get(LoopCount.LOOP_TIMEOUT))
                .sum();
    }

    public void run(Duration duration) {
        time.advance(duration);
    }

    public void await(Duration limit, BooleanSupplier condition) {
        assertThat(time.runUntil(condition, limit))
                .as(() -> "within " + limit + ": " + stations + hub.snapshot())
                .isTrue();
    }

    /** Runs until nothing at all is scheduled. */
    public void awaitIdle() {
        await(Duration.ofMinutes(5), () -> time.pending() == 0);
    }

    /** Runs until idle, checks that the loop is whole, and forgets what the ports have heard. */
    public void settle() {
        awaitIdle();
        assertOneLoop();
        stations.forEach(Station::forget);
    }

    public boolean isUp() {
        return stations.stream()
                .allMatch(station ->
                        station.up() != null && station.up().positionMap().size() == stations.size());
    }

    /** Every port is up, with an address of its own and the same map, which holds just those addresses. */
    public void assertOneLoop() {
        assertThat(isUp()).as(() -> "up: " + stations + hub.snapshot()).isTrue();
        List<Integer> map = stations.get(0).up().positionMap();
        assertThat(new HashSet<>(alpas())).hasSize(stations.size()).isEqualTo(new HashSet<>(map));
        assertThat(stations)
                .allMatch(station ->
                        station.up().positionMap().equals(map) && station.up().alpa() == station.alpa());
    }

    public List<Integer> alpas() {
        return stations.stream().map(Station::alpa).toList();
    }

    /** Every frame sent has arrived, once and in order. */
    public void assertAllDelivered() {
        for (Station from : stations) {
            for (Station to : stations) {
                List<Integer> expected =
                        IntStream.range(0, from.sentTo(to)).boxed().toList();
                if (!to.from(from).equals(expected)) {
                    assertThat(to.from(from)).as("%s to %s", from, to).isEqualTo(expected);
                }
            }
        }
    }

    /** The loop is whole, and each port can reach the next. */
    public void assertWorks() {
        settle();
        for (int at = 0; at < stations.size(); at++) {
            stations.get(at).send(stations.get((at + 1) % stations.size()).alpa());
        }
        awaitIdle();
        assertAllDelivered();
        stations.forEach(Station::forget);
    }

    /** Takes everything apart, after which nothing may be scheduled and no buffer held. */
    @Override
    public void close() {
        processes.forEach(SimProcess::resume);
        everyStation.forEach(Station::stop);
        hub.unplugAll();
        sockets.stream().filter(socket -> !socket.isClosed()).forEach(SimSocket::close);
        awaitIdle();
        sockets.forEach(SimSocket::close);
        assertThat(frames.bytesInUse()).as("bytes leaked").isZero();
    }
}
