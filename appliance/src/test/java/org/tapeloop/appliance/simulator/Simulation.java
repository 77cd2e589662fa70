package org.tapeloop.appliance.simulator;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.tapeloop.fc.exchange.Timeouts;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.runtime.VirtualScheduler;

/** One run: work under faults, the same work without them, and then a look for what has leaked. */
final class Simulation {
    private static final int TRACE_LINES = Integer.getInteger("tapeloop.traceLines", 200);
    private static final Duration START = Duration.ofSeconds(20);
    private static final Duration CALM = Duration.ofSeconds(60);

    final World world;
    final Faults faults;
    final List<LocalPort> ports = new ArrayList<>();

    Model model;

    private final Scenario scenario;

    Simulation(Scenario scenario) {
        this.scenario = scenario;
        world = new World(scenario.seed());
        faults = new Faults(world, scenario.gentle());
    }

    /** Throws an AssertionError with the seed and the end of the trace if any check fails. */
    Simulation run() {
        try {
            simulate();
            return this;
        } catch (AssertionError | IOException | RuntimeException e) {
            throw new AssertionError(
                    "seed %d: %s%n%s%n%s"
                            .formatted(scenario.seed(), e.getMessage(), scenario, world.trace.last(TRACE_LINES)),
                    e);
        }
    }

    private void simulate() throws IOException {
        VirtualScheduler time = world.scheduler;
        SimulatedLibrary library = new SimulatedLibrary(world, faults, scenario);
        HostCables cables = new HostCables(world, faults, library.assembly.interconnect());
        model = new Model(world, library);
        List<Host> hosts = IntStream.range(0, scenario.hosts().size())
                .mapToObj(index -> new Host(world, faults, cables, library, model, scenario, index))
                .toList();
        library.devices.forEach(device -> ports.add(device.port()));
        hosts.forEach(host -> ports.add(host.port));
        Upsets upsets = new Upsets(world, faults, cables, library, hosts);
        faults.upset = scenario.gentle() ? upsets::lip : upsets::any;

        faults.active = !scenario.gentle() && world.random.nextBoolean();
        time.advance(START);
        faults.active = true;
        hosts.forEach(Host::startWork);
        World.require(
                time.runUntil(
                        () -> hosts.get(0).isIdle()
                                && hosts.get(hosts.size() - 1).isIdle(),
                        Duration.ofHours(2)),
                "a command hangs");

        faults.active = false;
        world.trace.note("THE FAULTS STOP");
        time.advance(CALM);
        hosts.forEach(Host::proveThatWorkResumes);

        time.advance(Timeouts.RR_TOV.plus(CALM));
        for (LocalPort port : ports) {
            World.require(
                    port.exchanges().size() == 0
                            && port.statistics().openExchanges.get() == 0,
                    "%s has leaked an exchange",
                    port);
        }
        hosts.forEach(host -> host.port.stop());
        library.assembly.stopPorts();
        library.assembly.interconnect().dismantle();
        CompletableFuture<Void> closed = library.assembly.devices().close();
        time.advance(CALM);
        World.require(closed.isDone() && !closed.isCompletedExceptionally(), "a drive did not close");
        long leaked = world.allocator.metric().usedHeapMemory()
                + world.allocator.metric().usedDirectMemory();
        World.require(leaked == 0, "%d bytes of buffers have leaked", leaked);
    }
}
