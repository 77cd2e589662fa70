package org.tapeloop.appliance.simulator;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import org.tapeloop.appliance.library.DriveBay;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.ChangerModel;
import org.tapeloop.changer.LibrarySetup;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.catalog.ChangerModels;
import org.tapeloop.changer.element.CartridgeKind;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.robot.ChangerDrive;
import org.tapeloop.changer.robot.UnsavedInventory;
import org.tapeloop.fc.fcp.target.FcpTarget;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.runtime.Worker;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.SavedState;
import org.tapeloop.scsi.unit.TargetPort;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.catalog.DriveModels;
import org.tapeloop.tape.disk.SimulatedDisk;
import org.tapeloop.tape.drive.DriveConfig;
import org.tapeloop.tape.drive.DriveModel;
import org.tapeloop.tape.drive.DriveServices;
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

    final List<TapeDrive> drives = new ArrayList<>();

    /** The changer, then the drives. */
    final List<Device> devices = new ArrayList<>();

    private final World world;
    private final Faults faults;
    private final Wiring wiring;
    private final Scenario scenario;

    SimulatedLibrary(World world, Faults faults, Wiring wiring, Scenario scenario) throws IOException {
        this.world = world;
        this.faults = faults;
        this.wiring = wiring;
        this.scenario = scenario;
        CartridgeStore store = new CartridgeStore(new SimulatedDisk(scenario.seed()), world.allocator, world.random);
        DriveModel model = DriveModels.named("lto4").orElseThrow();
        CartridgeKind kind = new CartridgeKind(model.nativeMedium().name(), "L4", false);
        List<Placement> stock = new ArrayList<>();
        List<ChangerDrive> bays = new ArrayList<>();
        for (int bay = 0; bay < scenario.hosts().size(); bay++) {
            String label = "TL000" + bay + "L4";
            store.createMissing(List.of(new CartridgeSpec(label, kind.name(), CAPACITY_BYTES)));
            stock.add(new Placement(label, kind, Element.drive(bay)));
            stock.add(new Placement("SP000" + bay + "L4", kind, Element.cell(bay * CELLS_PER_HOST + 1)));
            DriveConfig config = new DriveConfig("drive" + bay, model, "131000000" + bay);
            drives.add(new TapeDrive(
                    config, new DriveServices(world.scheduler, newWorker(), store, world.allocator, newMemory())));
            Wwn nodeName = new Wwn(nodeName(1 + bay));
            Wwn portName = new Wwn(nodeName.bits() + 1);
            bays.add(new DriveBay(
                    drives.get(bay),
                    new StoredLibrary.Device(config.name(), "lto4", nodeName, portName, config.serialNumber())));
        }
        ChangerModel l700 = ChangerModels.named("l700");
        TapeLibrary library = new TapeLibrary(
                l700,
                new LibrarySetup(
                        l700.defaults(),
                        List.of("MPC01000001"),
                        bays,
                        new UnsavedInventory(stock),
                        name -> newMemory(),
                        Duration.ofSeconds(world.pick(List.of(0, 0, 1, 3, 5, 30))),
                        world.scheduler,
                        newWorker(),
                        InstantSource.fixed(Instant.EPOCH)));
        library.start(() -> {}, failure -> World.require(false, "the library did not start: %s", failure));
        Changer changer = library.changers().get(0);
        addPort(
                changer.unit(),
                (node, port) -> new TargetPort(node, port, changer.absentUnit()).register(Lun.ZERO, changer.unit()));
        drives.forEach(drive -> addPort(drive.unit(), drive::newPort));
    }

    private static long nodeName(int device) {
        return 0x500104F000000100L + 2L * device;
    }

    private void addPort(LogicalUnit unit, BiFunction<Long, Long, TargetPort> units) {
        long nodeName = nodeName(devices.size());
        PortIdentity identity =
                new PortIdentity(unit.toString(), new Wwn(nodeName + 1), new Wwn(nodeName), "STK", "simulated");
        Link link =
                new LossyLink(world, faults, wiring.libraryLink(identity, devices.isEmpty()), identity.label(), null);
        LocalPort port = new LocalPort(
                identity,
                link,
                world.scheduler,
                new PortStatistics(),
                scenario.layout() == Scenario.Layout.PUBLIC_LOOP);
        FcpTarget target =
                new FcpTarget(port, units.apply(nodeName, nodeName + 1), world.allocator, scenario.confirmation());
        port.start(target);
        devices.add(new Device(unit, port, target));
    }

    private SavedState newMemory() {
        return SavedState.inMemory(world.scheduler);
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
