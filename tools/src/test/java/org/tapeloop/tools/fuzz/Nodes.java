package org.tapeloop.tools.fuzz;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.access.AccessControl;
import org.tapeloop.appliance.access.AccessPolicy;
import org.tapeloop.appliance.access.HostAccess;
import org.tapeloop.appliance.library.DriveBay;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.ChangerModel;
import org.tapeloop.changer.LibrarySetup;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.catalog.ChangerModels;
import org.tapeloop.changer.element.CartridgeKind;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.robot.UnsavedInventory;
import org.tapeloop.fc.auth.Algorithms;
import org.tapeloop.fc.auth.Calculator;
import org.tapeloop.fc.auth.ChapHash;
import org.tapeloop.fc.auth.DhGroup;
import org.tapeloop.fc.auth.Secret;
import org.tapeloop.fc.auth.Secrets;
import org.tapeloop.fc.fabric.FabricSwitch;
import org.tapeloop.fc.fabric.Zoning;
import org.tapeloop.fc.fcp.DevicePort;
import org.tapeloop.fc.fcp.FcpCmnd;
import org.tapeloop.fc.fcp.FcpParameters;
import org.tapeloop.fc.fcp.initiator.FcpInitiator;
import org.tapeloop.fc.fcp.initiator.RemoteTarget;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.fc.fcp.target.Confirmation;
import org.tapeloop.fc.fcp.target.FcpTarget;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.port.Authentication;
import org.tapeloop.fc.port.Gate;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.fc.port.RemotePort;
import org.tapeloop.fc.statistics.LoginKind;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.lab.fault.Faults;
import org.tapeloop.lab.fault.FaultyPort;
import org.tapeloop.runtime.Counters;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sam.TargetDevice;
import org.tapeloop.scsi.unit.SavedState;
import org.tapeloop.scsi.unit.TargetPort;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.catalog.DriveModels;
import org.tapeloop.tape.disk.SimulatedDisk;
import org.tapeloop.tape.drive.DriveConfig;
import org.tapeloop.tape.drive.DriveServices;
import org.tapeloop.tape.drive.TapeDrive;

/** The Nx_Ports of a subject: targets with real devices behind them, and at most one host. */
final class Nodes {
    private static final int FCP_CMND_BYTES = 32;
    private static final int MAX_COMMAND_BYTES = 1 << 20;
    private static final Duration COMMAND_TIMEOUT = Duration.ofSeconds(20);

    /** It has every command of the generations before it. */
    private static final String DRIVE_MODEL = "lto9";

    private static final String MEDIUM = "LTO-9";
    private static final int CAPACITY_BYTES = 8 << 20;
    private static final String SERIAL_NUMBER = "1310000001";
    private static final List<String> LABELS = List.of("TL0001L9", "TL0002L9");
    private static final Secret HOST_SECRET = Secret.parse("the host's secret");
    private static final Secret LIBRARY_SECRET = Secret.parse("the library's secret");

    final Faults faults;

    private final Sandbox sandbox;
    private final boolean otherNames;
    private final List<LocalPort> ports = new ArrayList<>();
    private final List<LocalPort> guarded = new ArrayList<>();
    private final List<TapeDrive> drives = new ArrayList<>();
    private @Nullable FcpInitiator host;
    private int commandsUnderWay;

    /** The host's commands that ended in GOOD. */
    int goodCommands;

    enum Kind {
        HOST,
        DRIVE,
        CHANGER,
        SWITCH
    }

    Nodes(Sandbox sandbox, boolean otherNames) {
        this.sandbox = sandbox;
        this.otherNames = otherNames;
        faults = new Faults(sandbox.scheduler, TopologyKind.PUBLIC_LOOP);
    }

    @SuppressWarnings("EnumOrdinal") // any distinct numbers will do
    Wwn name(Kind kind) {
        return new Wwn(0x5001_04F0_0000_0101L + 2L * kind.ordinal() + (otherNames ? 0x100 : 0));
    }

    Wwn nodeName(Kind kind) {
        return new Wwn(name(kind).bits() - 1);
    }

    FabricSwitch newSwitch() {
        return new FabricSwitch(
                FabricSwitch.nameFor(name(Kind.SWITCH)), Zoning.OPEN, sandbox.scheduler, new PortStatistics());
    }

    void start(Kind kind, Link link) {
        start(kind, link, false, false);
    }

    /**
     * With {@code lenient}, a host does without task retry identifiers, a target follows table 5-22, and DH-CHAP is
     * one-way in the NULL group. With {@code dhChap}, a target lets in only the host, and only with its secret.
     */
    void start(Kind kind, Link link, boolean lenient, boolean dhChap) {
        Secrets secrets = new Secrets(HOST_SECRET, lenient ? null : LIBRARY_SECRET);
        Calculator calculator =
                new Calculator(sandbox.worker, new SplittableRandom(name(kind).bits()));
        PortIdentity identity = new PortIdentity(kind.name(), name(kind), nodeName(kind), "FUZZ", "fuzz " + kind);
        if (kind == Kind.HOST) {
            LocalPort port = newPort(identity, link, dhChap ? Gate.authenticating(secrets, calculator) : Gate.OPEN);
            int options = FcpInitiator.FULL_RECOVERY.bits() & ~(lenient ? FcpParameters.TASK_RETRY_IDENTIFIERS : 0);
            host = new FcpInitiator(port, sandbox.allocator, new FcpParameters(options));
            port.start(host);
        } else {
            TargetDevice device = kind == Kind.DRIVE ? loadedDrive() : changer();
            DevicePort served = new DevicePort(identity, device, kind == Kind.DRIVE);
            AccessPolicy policy =
                    dhChap ? onlyTheHost(secrets, lenient ? DhGroup.NULL : DhGroup.DH_1024) : AccessPolicy.OPEN;
            Gate gate = new AccessControl(policy, List.of(served), () -> calculator).gate(served, false);
            FaultyPort wrapped = faults.newPort(served, link, sandbox.drops);
            LocalPort port = newPort(identity, wrapped.link(), gate);
            if (dhChap) {
                guarded.add(port);
            }
            Confirmation confirmation = lenient ? Confirmation.TABLE_5_22 : Confirmation.SAFE;
            wrapped.start(port, new FcpTarget(port, wrapped.device(), sandbox.allocator, confirmation));
        }
    }

    /** Its messages fit small frames. */
    private AccessPolicy onlyTheHost(Secrets secrets, DhGroup group) {
        return new AccessPolicy(
                List.of(new HostAccess(name(Kind.HOST), null, secrets, false)),
                new Algorithms(List.of(ChapHash.SHA_256, ChapHash.MD5), List.of(group)));
    }

    /** Whatever has arrived, no port may use a target that requires DH-CHAP but the host, and that only once proved. */
    void checkAccess() {
        for (LocalPort port : guarded) {
            for (RemotePort remote : port.logins().all()) {
                boolean proved = remote.authentication() == Authentication.ONE_WAY
                        || remote.authentication() == Authentication.MUTUAL;
                Sandbox.check(remote.portName().equals(name(Kind.HOST)), "access: a login off the list");
                Sandbox.check(proved || !remote.isAdmitted() || remote.isSuspended(), "access: a login with no proof");
            }
            Counters<LoginKind> logins = port.statistics().logins;
            Sandbox.check(
                    logins.get(LoginKind.PRLI) == 0 || logins.get(LoginKind.DH_CHAP) > 0, "access: PRLI with no proof");
        }
    }

    private LocalPort newPort(PortIdentity identity, Link link, Gate gate) {
        LocalPort port =
                new LocalPort(identity, link, sandbox.scheduler, new PortStatistics(sandbox.drops), true, gate);
        ports.add(port);
        return port;
    }

    private TapeDrive newDrive() {
        CartridgeStore store = new CartridgeStore(new SimulatedDisk(1), sandbox.allocator, new SplittableRandom(1));
        try {
            store.createMissing(LABELS.stream()
                    .map(label -> new CartridgeSpec(label, MEDIUM, CAPACITY_BYTES))
                    .toList());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        TapeDrive drive = new TapeDrive(
                new DriveConfig("drive", DriveModels.named(DRIVE_MODEL).orElseThrow(), SERIAL_NUMBER),
                new DriveServices(sandbox.scheduler, sandbox.worker, store, sandbox.allocator, memory()));
        drives.add(drive);
        return drive;
    }

    private TargetDevice loadedDrive() {
        TapeDrive drive = newDrive();
        sandbox.await("the tape is loaded", drive.load(LABELS.get(0), false)::isDone);
        return drive.newPort(nodeName(Kind.DRIVE).bits(), name(Kind.DRIVE).bits());
    }

    private TargetDevice changer() {
        ChangerModel model = ChangerModels.named("l700");
        List<Element> cells = model.blueprint(1, model.defaults()).elements(ElementType.STORAGE);
        List<Placement> placements = LABELS.stream()
                .map(label ->
                        new Placement(label, new CartridgeKind(MEDIUM, "L9", false), cells.get(LABELS.indexOf(label))))
                .toList();
        StoredLibrary.Device bay =
                new StoredLibrary.Device("drive", DRIVE_MODEL, nodeName(Kind.DRIVE), name(Kind.DRIVE), SERIAL_NUMBER);
        TapeLibrary library = new TapeLibrary(
                model,
                new LibrarySetup(
                        model.defaults(),
                        List.of("MPC01001020"),
                        List.of(new DriveBay(newDrive(), bay)),
                        new UnsavedInventory(placements),
                        name -> memory(),
                        Duration.ofSeconds(4),
                        sandbox.scheduler,
                        sandbox.worker,
                        InstantSource.fixed(Instant.EPOCH)));
        library.start(() -> {}, failure -> {
            throw new AssertionError(failure);
        });
        Changer changer = library.changers().get(0);
        return new TargetPort(nodeName(Kind.CHANGER).bits(), name(Kind.CHANGER).bits(), changer.absentUnit())
                .register(Lun.ZERO, changer.unit());
    }

    private SavedState memory() {
        return SavedState.inMemory(sandbox.scheduler);
    }

    /** The host, if there is one, sends the step's command to every target that it knows. */
    void execute(Step step) {
        FcpCmnd command;
        try {
            command = FcpCmnd.read(Unpooled.wrappedBuffer(step.bytes()));
        } catch (MalformedFrameException e) {
            return;
        }
        if (host == null || command.dataLength() > MAX_COMMAND_BYTES || (command.reads() && command.writes())) {
            return;
        }
        int length = command.writes() ? (int) command.dataLength() : 0;
        for (RemoteTarget target : host.targets()) {
            ByteBuf data = sandbox.buffer(Arrays.copyOfRange(step.bytes(), FCP_CMND_BYTES, FCP_CMND_BYTES + length));
            commandsUnderWay++;
            target.execute(new ScsiRequest(command, data, COMMAND_TIMEOUT), this::onResult);
        }
    }

    private void onResult(ScsiResult result) {
        Sandbox.check(--commandsUnderWay >= 0, "a command ended twice");
        if (result instanceof ScsiResult.Answered answered) {
            answered.dataIn().release();
            goodCommands += answered.response().status() == Status.GOOD.code() ? 1 : 0;
        }
    }

    boolean isBusy() {
        return commandsUnderWay > 0;
    }

    boolean areOnline() {
        return ports.stream().allMatch(LocalPort::isOnline);
    }

    void awaitRest() {
        sandbox.await("every command has ended", () -> !isBusy());
        for (LocalPort port : ports) {
            sandbox.await("a port has no exchange open", () -> port.exchanges().size() == 0);
        }
    }

    void stop() {
        ports.forEach(LocalPort::stop);
        drives.forEach(drive -> sandbox.await("the drive has closed", drive.close()::isDone));
    }
}
