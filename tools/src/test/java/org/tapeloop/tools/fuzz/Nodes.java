package org.tapeloop.tools.fuzz;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.access.AccessPolicy;
import org.tapeloop.appliance.access.HostAccess;
import org.tapeloop.appliance.assembly.Assembly;
import org.tapeloop.appliance.assembly.AssemblyBuilder;
import org.tapeloop.appliance.assembly.Interconnect;
import org.tapeloop.appliance.assembly.InterconnectSettings;
import org.tapeloop.appliance.assembly.Platform;
import org.tapeloop.appliance.assembly.Storage;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.changer.element.Element;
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
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.fc.port.Authentication;
import org.tapeloop.fc.port.Gate;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.fc.port.RemotePort;
import org.tapeloop.fc.statistics.LoginKind;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.runtime.Counters;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.disk.SimulatedDisk;

/** The Nx_Ports of a subject: at most one port of a library that is assembled as {@code serve}'s is, and at most one host. */
final class Nodes {
    private static final int FCP_CMND_BYTES = 32;
    private static final int MAX_COMMAND_BYTES = 1 << 20;
    private static final Duration COMMAND_TIMEOUT = Duration.ofSeconds(20);

    /** It has every command of the generations before it. */
    private static final String DRIVE_MODEL = "lto9";

    private static final long CAPACITY_BYTES = 8 << 20;
    private static final String SERIAL_NUMBER = "1310000001";
    private static final List<String> LABELS = List.of("TL0001L9", "TL0002L9");
    private static final Secret HOST_SECRET = Secret.parse("the host's secret");
    private static final Secret LIBRARY_SECRET = Secret.parse("the library's secret");

    private final Sandbox sandbox;
    private final boolean otherNames;
    private final @Nullable Observers observers;
    private final List<LocalPort> ports = new ArrayList<>();
    private final List<LocalPort> guarded = new ArrayList<>();
    private @Nullable Interconnect interconnect;
    private @Nullable Assembly library;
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

    Nodes(Sandbox sandbox, boolean otherNames, @Nullable Observers observers) {
        this.sandbox = sandbox;
        this.otherNames = otherNames;
        this.observers = observers;
    }

    @SuppressWarnings("EnumOrdinal") // any distinct numbers will do
    Wwn name(Kind kind) {
        return new Wwn(0x5001_04F0_0000_0101L + 2L * kind.ordinal() + (otherNames ? 0x100 : 0));
    }

    Wwn nodeName(Kind kind) {
        return new Wwn(name(kind).bits() - 1);
    }

    /** Makes the subject's one interconnect. It comes before the library's port. */
    Interconnect newInterconnect(InterconnectSettings settings) {
        interconnect = new Interconnect(sandbox.scheduler, sandbox.allocator, settings);
        if (observers != null) {
            interconnect.faults().addListener(observers);
            interconnect.faults().observer().addListener(observers::onEvent);
        }
        return interconnect;
    }

    /** Starts the interconnect's switch, with the changer or the host on a port of its own. */
    FabricSwitch startSwitch(Kind kind) {
        if (kind == Kind.CHANGER) {
            startChanger();
        } else {
            interconnect.start(name(Kind.SWITCH), Zoning.OPEN);
            start(Kind.HOST, interconnect.fabric().orElseThrow().newDirectLink());
        }
        return interconnect.fabric().orElseThrow();
    }

    /** Starts the interconnect, and the changer's port on it. */
    void startChanger() {
        DevicePort changer = assemble(Kind.CHANGER, AccessPolicy.OPEN, Confirmation.SAFE);
        library.startInterconnect();
        ports.add(library.startPort(changer, interconnect.newLink(changer)));
    }

    void start(Kind kind, Link link) {
        start(kind, link, false, false);
    }

    /**
     * Starts a port on the subject's own link. With {@code lenient}, a host does without task retry identifiers, a target
     * follows table 5-22, and DH-CHAP is one-way in the NULL group. With {@code dhChap}, a target lets in only the host,
     * and only with its secret.
     */
    void start(Kind kind, Link link, boolean lenient, boolean dhChap) {
        Secrets secrets = new Secrets(HOST_SECRET, lenient ? null : LIBRARY_SECRET);
        if (kind == Kind.HOST) {
            startHost(link, lenient, dhChap ? secrets : null);
            return;
        }
        AccessPolicy policy =
                dhChap ? onlyTheHost(secrets, lenient ? DhGroup.NULL : DhGroup.DH_1024) : AccessPolicy.OPEN;
        DevicePort device = assemble(kind, policy, lenient ? Confirmation.TABLE_5_22 : Confirmation.SAFE);
        LocalPort port = library.startPort(device, new PortLink(link, sandbox.drops));
        ports.add(port);
        if (dhChap) {
            guarded.add(port);
        }
    }

    private void startHost(Link link, boolean lenient, @Nullable Secrets secrets) {
        PortIdentity identity = new PortIdentity("HOST", name(Kind.HOST), nodeName(Kind.HOST), "FUZZ", "fuzz HOST");
        Calculator calculator = new Calculator(
                sandbox.worker, new SplittableRandom(name(Kind.HOST).bits()));
        Gate gate = secrets == null ? Gate.OPEN : Gate.authenticating(secrets, calculator);
        LocalPort port =
                new LocalPort(identity, link, sandbox.scheduler, new PortStatistics(sandbox.drops), true, gate);
        int options = FcpInitiator.FULL_RECOVERY.bits() & ~(lenient ? FcpParameters.TASK_RETRY_IDENTIFIERS : 0);
        host = new FcpInitiator(port, sandbox.allocator, new FcpParameters(options));
        port.start(host);
        ports.add(port);
    }

    /** Makes an L700 with one drive, and returns the port of the changer, or of the drive with a tape loaded. */
    private DevicePort assemble(Kind kind, AccessPolicy policy, Confirmation confirmation) {
        StoredLibrary stored = new StoredLibrary(
                "l700",
                Map.of(),
                LABELS.size(),
                CAPACITY_BYTES,
                List.of(names(Kind.CHANGER, "frame0", "l700", "MPC01001020")),
                List.of(names(Kind.DRIVE, "drive0", DRIVE_MODEL, SERIAL_NUMBER)));
        Map<String, Element> stock = Map.of(
                LABELS.get(0), kind == Kind.DRIVE ? Element.drive(0) : Element.cell(0), LABELS.get(1), Element.cell(1));
        CartridgeStore store = new CartridgeStore(new SimulatedDisk(1), sandbox.allocator, new SplittableRandom(1));
        try {
            library = new AssemblyBuilder(
                            Platform.repeatable(sandbox.scheduler, sandbox.allocator, device -> sandbox.worker),
                            stored,
                            Storage.stocked(stored, store, stock, sandbox.scheduler))
                    .moveTime(Duration.ofSeconds(4))
                    .access(policy)
                    .confirmation(confirmation)
                    .build(interconnect);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        CompletableFuture<Void> started = library.devices().start();
        sandbox.await("the library has started", started::isDone);
        started.join();
        return library.devices().ports().get(kind == Kind.DRIVE ? 1 : 0);
    }

    private StoredLibrary.Device names(Kind kind, String label, String model, String serialNumber) {
        return new StoredLibrary.Device(label, model, nodeName(kind), name(kind), serialNumber);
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
        if (interconnect != null) {
            interconnect.stop();
            interconnect.dismantle();
        }
        if (library != null) {
            sandbox.await("the drive has closed", library.devices().close()::isDone);
        }
    }
}
