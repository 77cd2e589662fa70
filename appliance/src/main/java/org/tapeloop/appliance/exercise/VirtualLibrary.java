package org.tapeloop.appliance.exercise;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.access.AccessControl;
import org.tapeloop.appliance.access.AccessPolicy;
import org.tapeloop.appliance.library.DriveBay;
import org.tapeloop.appliance.library.LibraryRequest;
import org.tapeloop.appliance.state.Media;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.ChangerModel;
import org.tapeloop.changer.LibrarySetup;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.catalog.ChangerModels;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.robot.UnsavedInventory;
import org.tapeloop.fc.auth.Calculator;
import org.tapeloop.fc.auth.Secrets;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.fabric.FabricSwitch;
import org.tapeloop.fc.fcoe.Enode;
import org.tapeloop.fc.fcoe.Fcf;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.fcoe.Vn2VnLink;
import org.tapeloop.fc.fcp.DevicePort;
import org.tapeloop.fc.fcp.initiator.FcpInitiator;
import org.tapeloop.fc.fcp.target.Confirmation;
import org.tapeloop.fc.fcp.target.FcpTarget;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.loop.LoopListener;
import org.tapeloop.fc.loop.LoopPort;
import org.tapeloop.fc.loop.PortSettings;
import org.tapeloop.fc.loop.hub.Hub;
import org.tapeloop.fc.port.Gate;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.lab.fault.Faults;
import org.tapeloop.lab.fault.FaultyPort;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.VirtualScheduler;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.TargetDevice;
import org.tapeloop.scsi.unit.SavedState;
import org.tapeloop.scsi.unit.TargetPort;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.disk.SimulatedDisk;
import org.tapeloop.tape.drive.DriveConfig;
import org.tapeloop.tape.drive.DriveModel;
import org.tapeloop.tape.drive.DriveServices;
import org.tapeloop.tape.drive.TapeDrive;

/**
 * An L700 with one drive and one cartridge, in any topology but ENode, on virtual time in the caller's thread and on a
 * simulated disk. Everything above the sockets and the disk is what {@code serve} runs, fault wrappers included.
 */
public final class VirtualLibrary implements AutoCloseable {
    public static final String BARCODE = "TL0001L4";
    public static final Wwn CHANGER = new Wwn(0x5001_04F0_0000_0001L);
    public static final Wwn DRIVE = new Wwn(0x5001_04F0_0000_0003L);

    private static final long CAPACITY_BYTES = 64 << 20;
    private static final Duration START_LIMIT = Duration.ofSeconds(30);

    private final VirtualScheduler scheduler = new VirtualScheduler();

    /** With no leak detector, since {@link #usedBufferBytes} is exact and costs less. */
    private final UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(false, true);

    private final TopologyKind topology;
    private final Faults faults;
    private final Counters<Drop> ethernetDrops = new Counters<>(Drop.class);
    private final EthernetSegment segment = new EthernetSegment(scheduler, ethernetDrops);
    private final Hub hub = new Hub(scheduler, allocator);
    private final Calculator calculator = new Calculator(scheduler.worker(), new Random(0));
    private final AccessPolicy policy;
    private final FabricSwitch fabric;
    private final Map<String, LocalPort> ports = new LinkedHashMap<>();
    private final SimulatedDisk disk = new SimulatedDisk(0);
    private final CartridgeStore cartridges = new CartridgeStore(disk, allocator, new Random(0));
    private final TapeDrive drive;
    private final Changer changer;

    /** Returns once its ports are online. */
    public VirtualLibrary(TopologyKind topology) {
        this(topology, AccessPolicy.OPEN);
    }

    public VirtualLibrary(TopologyKind topology, AccessPolicy policy) {
        if (topology == TopologyKind.ENODE) {
            throw new IllegalArgumentException(
                    "the enode topology needs a switch from outside, so it cannot be simulated");
        }
        this.topology = topology;
        faults = new Faults(scheduler, topology);
        faults.attach(hub);
        this.policy = policy;
        drive = newDrive();
        TapeLibrary library = newLibrary();
        changer = library.changers().get(0);
        TargetDevice robot = new TargetPort(nodeOf(CHANGER).bits(), CHANGER.bits(), changer.absentUnit())
                .register(Lun.ZERO, changer.unit());
        List<DevicePort> devices = List.of(
                new DevicePort(identity("changer", CHANGER), robot, false),
                new DevicePort(
                        identity("drive0", DRIVE), drive.newPort(nodeOf(DRIVE).bits(), DRIVE.bits()), true));
        AccessControl access = new AccessControl(policy, devices, () -> calculator);
        fabric = new FabricSwitch(FabricSwitch.nameFor(CHANGER), access.zoning(), scheduler, new PortStatistics());
        if (topology == TopologyKind.FABRIC || topology == TopologyKind.PUBLIC_LOOP) {
            startSwitch();
        }
        devices.forEach(device -> serve(device, access.gate(device, true)));
        faults.attach(drive);
        library.start(() -> {}, failure -> {
            throw new IllegalStateException("an inventory in memory cannot be read", failure);
        });
        // The FL_Port comes in after the others, which are private ports until then.
        scheduler.advance(Duration.ofSeconds(1));
        if (!scheduler.runUntil(() -> ports.values().stream().allMatch(LocalPort::isOnline), START_LIMIT)) {
            throw new IllegalStateException("the simulated library did not come online");
        }
    }

    private void startSwitch() {
        Fcf forwarder = new Fcf(fabric, segment, FcoeFraming.MAX_FCOE_BYTES, scheduler, allocator);
        faults.attach(fabric, forwarder);
        forwarder.start();
        if (topology == TopologyKind.PUBLIC_LOOP) {
            fabric.attachLoop(name -> onFibre(PortSettings.flPort("fl_port", name)));
        }
    }

    private TapeDrive newDrive() {
        DriveModel model = LibraryRequest.driveModelNamed("lto4");
        try {
            cartridges.createMissing(
                    List.of(new CartridgeSpec(BARCODE, model.nativeMedium().name(), CAPACITY_BYTES)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new TapeDrive(
                new DriveConfig("drive0", model, "1000000000"),
                new DriveServices(
                        scheduler, scheduler.worker(), cartridges, allocator, SavedState.inMemory(scheduler)));
    }

    private TapeLibrary newLibrary() {
        ChangerModel model = ChangerModels.named("l700");
        DriveConfig config = drive.config();
        StoredLibrary.Device bay = new StoredLibrary.Device(
                config.name(), config.model().name(), nodeOf(DRIVE), DRIVE, config.serialNumber());
        return new TapeLibrary(
                model,
                new LibrarySetup(
                        model.defaults(),
                        List.of(model.newSerialNumber(new Random(0))),
                        List.of(new DriveBay(drive, bay)),
                        new UnsavedInventory(List.of(new Placement(
                                BARCODE,
                                Media.kindOf(config.model().nativeMedium().name()),
                                Element.cell(0)))),
                        name -> SavedState.inMemory(scheduler),
                        Duration.ZERO,
                        scheduler,
                        scheduler.worker(),
                        InstantSource.fixed(Instant.EPOCH)));
    }

    private static Wwn nodeOf(Wwn portName) {
        return new Wwn(portName.bits() ^ 1);
    }

    private static PortIdentity identity(String label, Wwn portName) {
        return new PortIdentity(label, portName, nodeOf(portName), "TAPELOOP", "Tapeloop " + label);
    }

    private void serve(DevicePort device, Gate gate) {
        PortIdentity identity = device.identity();
        PortStatistics statistics = new PortStatistics();
        Link link = switch (topology) {
            case VN2VN -> multipoint(identity, Fc4Role.TARGET, statistics.drops);
            case FABRIC -> fabric.newDirectLink();
            default -> {
                LoopPort inHub = new LoopPort(
                        scheduler, PortSettings.nlPort(identity.label(), identity.portName()), LoopListener.NONE);
                hub.add(inHub);
                yield inHub;
            }
        };
        FaultyPort faulty = faults.newPort(device, link, statistics.drops);
        LocalPort port = new LocalPort(
                identity, faulty.link(), scheduler, statistics, topology == TopologyKind.PUBLIC_LOOP, gate);
        faulty.start(port, new FcpTarget(port, faulty.device(), allocator, Confirmation.SAFE));
        ports.put(identity.label(), port);
    }

    private Link multipoint(PortIdentity identity, Fc4Role role, Counters<Drop> drops) {
        Vn2VnLink.Settings settings =
                new Vn2VnLink.Settings(identity.portName(), identity.nodeName(), role, FcoeFraming.MAX_FCOE_BYTES);
        return new Vn2VnLink(settings, segment, scheduler, allocator, drops);
    }

    private LoopPort onFibre(PortSettings settings) {
        LoopPort port = new LoopPort(scheduler, settings, LoopListener.NONE);
        hub.addOnFibre(port, fibre -> faults.wrap(settings.name(), fibre));
        return port;
    }

    /**
     * Attaches the built-in initiator with any secrets that the policy has for it, and returns once it has logged in to the changer and the drive.
     *
     * @param label the name of its {@link #port}
     * @param onLoop on a public loop, whether it comes by fibre and not by FCoE
     * @param wrapper is given its link, and returns the link to use
     */
    public FcpInitiator attachHost(String label, Wwn portName, boolean onLoop, UnaryOperator<Link> wrapper) {
        FcpInitiator initiator = plugIn(label, portName, policy.secretsOf(portName), onLoop, wrapper);
        if (!scheduler.runUntil(
                () -> initiator.isSettled() && initiator.targets().size() == 2, START_LIMIT)) {
            throw new IllegalStateException("the built-in host did not find the simulated library");
        }
        return initiator;
    }

    /** As {@link #attachHost}, with secrets of its own, and without waiting for anything. */
    public FcpInitiator plugIn(
            String label, Wwn portName, @Nullable Secrets secrets, boolean onLoop, UnaryOperator<Link> wrapper) {
        PortIdentity identity = identity(label, portName);
        PortStatistics statistics = new PortStatistics();
        Link link;
        if (topology == TopologyKind.PRIVATE_LOOP || (topology == TopologyKind.PUBLIC_LOOP && onLoop)) {
            link = onFibre(PortSettings.nlPort(label, portName));
        } else if (topology == TopologyKind.VN2VN) {
            link = multipoint(identity, Fc4Role.INITIATOR, statistics.drops);
        } else {
            Enode.Settings settings =
                    new Enode.Settings(MacAddress.of(portName), identity.nodeName(), FcoeFraming.MAX_FCOE_BYTES);
            link = new Enode(settings, segment, scheduler, allocator, statistics.drops).newLink();
        }
        LocalPort port = new LocalPort(
                identity,
                wrapper.apply(link),
                scheduler,
                statistics,
                true,
                secrets == null ? Gate.OPEN : Gate.authenticating(secrets, calculator));
        FcpInitiator initiator = new FcpInitiator(port, allocator, FcpInitiator.FULL_RECOVERY);
        port.start(initiator);
        ports.put(label, port);
        return initiator;
    }

    public VirtualScheduler scheduler() {
        return scheduler;
    }

    public Faults faults() {
        return faults;
    }

    /** {@code changer}, {@code drive0}, or a host's label. */
    public LocalPort port(String label) {
        return requireNonNull(ports.get(label));
    }

    public Changer changer() {
        return changer;
    }

    public TapeDrive drive() {
        return drive;
    }

    public SimulatedDisk disk() {
        return disk;
    }

    public Hub hub() {
        return hub;
    }

    /** What the buffers that have not been released hold. */
    public long usedBufferBytes() {
        return allocator.metric().usedDirectMemory() + allocator.metric().usedHeapMemory();
    }

    @Override
    public void close() {
        faults.clear(faults.rules());
        ports.values().forEach(LocalPort::stop);
        fabric.stop();
        hub.unplugAll();
        CompletableFuture<Void> closed = drive.close();
        scheduler.runUntil(closed::isDone, START_LIMIT);
        scheduler.settle();
    }
}
