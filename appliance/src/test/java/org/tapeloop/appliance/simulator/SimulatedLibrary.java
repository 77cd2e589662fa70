package org.tapeloop.appliance.simulator;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.tapeloop.appliance.assembly.Assembly;
import org.tapeloop.appliance.assembly.AssemblyBuilder;
import org.tapeloop.appliance.assembly.Interconnect;
import org.tapeloop.appliance.assembly.InterconnectSettings;
import org.tapeloop.appliance.assembly.Platform;
import org.tapeloop.appliance.assembly.Storage;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.fc.fcp.target.FcpTarget;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.runtime.Worker;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.disk.SimulatedDisk;
import org.tapeloop.tape.drive.TapeDrive;

/** A real L700 with one LTO-4 drive for each host, on a simulated disk that is sometimes slow. */
final class SimulatedLibrary {
    static final int FIRST_DRIVE = 500;
    static final int FIRST_CELL = 1000;

    /** Each host has this many cells: the home of the cartridge in its drive, then two for a spare. */
    static final int CELLS_PER_HOST = 3;

    private static final long CAPACITY_BYTES = 64 << 20;
    private static final Duration SLOW_JOB = Duration.ofSeconds(8);

    /** A device, and its port. */
    record Device(LogicalUnit unit, LocalPort port, FcpTarget target) {}

    final Assembly assembly;
    final List<TapeDrive> drives;
    /** The changer, then the drives. */
    final List<Device> devices = new ArrayList<>();

    private final World world;

    SimulatedLibrary(World world, Faults faults, Scenario scenario) throws IOException {
        this.world = world;
        List<StoredLibrary.Device> bays = new ArrayList<>();
        Map<String, Element> stock = new HashMap<>();
        for (int bay = 0; bay < scenario.hosts().size(); bay++) {
            bays.add(names(1 + bay, "drive" + bay, "lto4", "131000000" + bay));
            stock.put("TL000" + bay + "L4", Element.drive(bay));
            stock.put("SP000" + bay + "L4", Element.cell(bay * CELLS_PER_HOST + 1));
        }
        StoredLibrary stored = new StoredLibrary(
                "l700",
                Map.of(),
                stock.size(),
                CAPACITY_BYTES,
                List.of(names(0, "frame0", "l700", "MPC01000001")),
                bays);
        CartridgeStore store = new CartridgeStore(new SimulatedDisk(scenario.seed()), world.allocator, world.random);
        assembly = new AssemblyBuilder(
                        Platform.repeatable(world.scheduler, world.allocator, device -> newWorker()),
                        stored,
                        Storage.stocked(stored, store, stock, world.scheduler))
                .moveTime(Duration.ofSeconds(world.pick(List.of(0, 0, 1, 3, 5, 30))))
                .confirmation(scenario.confirmation())
                .wrapLinks((device, link) ->
                        new LossyLink(world, faults, link, device.identity().label(), null))
                .build(new Interconnect(
                        world.scheduler, world.allocator, InterconnectSettings.of(scenario.topology())));
        CompletableFuture<Void> started = assembly.devices().start();
        World.require(world.scheduler.runUntil(started::isDone, Duration.ofHours(1)), "the library did not start");
        started.join();
        assembly.startPorts();

        drives = assembly.devices().drives();
        addDevice("changer", assembly.devices().core().changers().get(0).unit());
        drives.forEach(drive -> addDevice(drive.config().name(), drive.unit()));
    }

    private static StoredLibrary.Device names(int position, String name, String model, String serialNumber) {
        long nodeName = 0x500104F000000100L + 2L * position;
        return new StoredLibrary.Device(name, model, new Wwn(nodeName), new Wwn(nodeName + 1), serialNumber);
    }

    private void addDevice(String label, LogicalUnit unit) {
        FcpTarget target = assembly.targets().stream()
                .filter(each -> each.port().identity().label().equals(label))
                .findFirst()
                .orElseThrow();
        devices.add(new Device(unit, target.port(), target));
    }

    private Worker newWorker() {
        AtomicLong busyUntilNanos = new AtomicLong();
        return Worker.on(
                job -> {
                    long now = world.scheduler.nanoTime();
                    Duration takes = world.upTo(world.chance(0.05) ? SLOW_JOB : Duration.ofMillis(1));
                    busyUntilNanos.set(Math.max(now, busyUntilNanos.get()) + takes.toNanos());
                    world.scheduler.schedule(Duration.ofNanos(busyUntilNanos.get() - now), job);
                },
                world.scheduler);
    }
}
