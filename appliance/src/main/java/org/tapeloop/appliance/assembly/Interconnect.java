package org.tapeloop.appliance.assembly;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBufAllocator;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.coding.ByteStream;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.fabric.FabricSwitch;
import org.tapeloop.fc.fabric.Zoning;
import org.tapeloop.fc.fcoe.Enode;
import org.tapeloop.fc.fcoe.Fcf;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.fcoe.LoginAdvice;
import org.tapeloop.fc.fcoe.Vn2VnLink;
import org.tapeloop.fc.fcoe.Vn2VnProbeWatch;
import org.tapeloop.fc.fcoe.WrongModeWatch;
import org.tapeloop.fc.fcp.DevicePort;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.fc.loop.LoopListener;
import org.tapeloop.fc.loop.LoopPort;
import org.tapeloop.fc.loop.PortSettings;
import org.tapeloop.fc.loop.hub.Hub;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.lab.fault.Faults;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.Scheduler;

/**
 * What lies between hosts and a library's ports: a loop's hub, an Ethernet segment, and the built-in switch with its FCoE
 * forwarder, as far as the topology has them. The two media exist from the first, so that sockets or simulated hosts can
 * be plugged in before there is a library. It may be made on any thread, and then belongs to its scheduler.
 */
public final class Interconnect {
    /** The name of the switch's port on the loop. */
    public static final String FL_PORT = "fl_port";
    /** The L700 manual: the changer sends two to four R_RDYs for an OPN, and opens half duplex. */
    private static final int CHANGER_CREDIT = 4;

    /** The second network's switch or ENode takes its names from the first one's, with this bit turned over. */
    private static final long SECOND_NETWORK_BIT = 0x8000;

    private static final Logger LOG = LoggerFactory.getLogger(Interconnect.class);

    private final Scheduler scheduler;
    private final ByteBufAllocator allocator;
    private final InterconnectSettings settings;
    private final Faults faults;
    private final Vn2VnMacs vn2vnMacs;
    private final Counters<Drop> ethernetDrops = new Counters<>(Drop.class);
    private final @Nullable EthernetSegment segment;
    private final @Nullable Hub hub;
    private final List<LoopPort> loopPorts = new ArrayList<>();
    private Function<String, LoopListener> loopListeners = port -> LoopListener.NONE;
    private int fcoeBytes = FcoeFraming.MAX_FCOE_BYTES;
    private @Nullable FabricSwitch fabric;
    private @Nullable Fcf forwarder;
    private @Nullable Enode enode;
    private @Nullable Interconnect second;

    public Interconnect(Scheduler scheduler, ByteBufAllocator allocator, InterconnectSettings settings) {
        this(scheduler, allocator, settings, new Faults(scheduler, settings.topology()), new Vn2VnMacs());
    }

    private Interconnect(
            Scheduler scheduler,
            ByteBufAllocator allocator,
            InterconnectSettings settings,
            Faults faults,
            Vn2VnMacs vn2vnMacs) {
        this.scheduler = scheduler;
        this.allocator = allocator;
        this.settings = settings;
        this.faults = faults;
        this.vn2vnMacs = vn2vnMacs;
        segment = settings.hasEthernet() ? new EthernetSegment(scheduler, ethernetDrops, settings.vlan()) : null;
        hub = settings.hasLoop() ? new Hub(scheduler, allocator) : null;
        if (hub != null) {
            faults.attach(hub);
        }
        if (segment != null) {
            faults.attach(segment);
        }
    }

    /**
     * Before the start: adds a network of the same topology for the devices' second ports. It starts and stops with this
     * one, and has the same fault rules. Those know only one hub, so the topology must have no loop.
     */
    public void addSecondNetwork() {
        second = new Interconnect(scheduler, allocator, settings, faults, vn2vnMacs);
    }

    public Optional<Interconnect> secondNetwork() {
        return Optional.ofNullable(second);
    }

    /** Before the start: sets the largest Ethernet payload, for a segment that leads to a smaller MTU. */
    public void limitFcoeBytes(int bytes) {
        fcoeBytes = bytes;
    }

    /** Before the start: gives each of the {@link #loopPorts} the listener for its name. */
    public void listenToLoopPorts(Function<String, LoopListener> listeners) {
        loopListeners = listeners;
    }

    /** Starts what the ports will attach to. A switch or an ENode takes its names from the library's node name. */
    public void start(Wwn nodeName, Zoning zoning) {
        secondNetwork().ifPresent(network -> network.start(new Wwn(nodeName.bits() ^ SECOND_NETWORK_BIT), zoning));
        if (settings.hasSwitch()) {
            startSwitch(nodeName, zoning);
        } else if (topology() == TopologyKind.VN2VN) {
            watchForWrongMode(false);
            requireNonNull(segment).plugLocal(new Vn2VnProbeWatch(settings.vlan(), new LoginAdvice(scheduler)));
        } else if (topology() == TopologyKind.ENODE) {
            Enode.Settings node = new Enode.Settings(MacAddress.of(nodeName), nodeName, fcoeBytes);
            enode = new Enode(node, requireNonNull(segment), scheduler, allocator, ethernetDrops);
        }
    }

    private void startSwitch(Wwn nodeName, Zoning zoning) {
        fabric = new FabricSwitch(FabricSwitch.nameFor(nodeName), zoning, scheduler, new PortStatistics());
        forwarder = new Fcf(fabric, requireNonNull(segment), fcoeBytes, scheduler, allocator);
        faults.attach(fabric, forwarder);
        forwarder.start();
        watchForWrongMode(true);
        if (hub != null) {
            fabric.attachLoop(portName -> {
                LoopPort port = newLoopPort(PortSettings.flPort(FL_PORT, portName));
                plug(port);
                return port;
            });
        }
    }

    private void watchForWrongMode(boolean servesFabric) {
        String message = servesFabric
                ? "FCoE: {} is in VN2VN mode, and this is a fabric; put the host in fabric mode, or serve with --topology vn2vn"
                : "FCoE: {} is looking for a fabric, and these are VN2VN ports; put the host in vn2vn mode, or serve with --topology public-loop";
        requireNonNull(segment).plugLocal(new WrongModeWatch(servesFabric, scheduler, host -> LOG.warn(message, host)));
    }

    /**
     * The order that makes Linux number the drives as the changer does. VN2VN ports answer a claim in the order in which
     * they started, and Linux logs in first to the one that answered last.
     */
    List<DevicePort> startOrder(List<DevicePort> ports) {
        List<DevicePort> ordered = new ArrayList<>(ports);
        if (topology() == TopologyKind.VN2VN) {
            Collections.reverse(ordered);
        }
        return ordered;
    }

    /** After the start: the link for one more of the library's ports. */
    public PortLink newLink(DevicePort device) {
        return switch (topology()) {
            case PRIVATE_LOOP, PUBLIC_LOOP -> newLoopLink(device);
            case VN2VN -> newVn2VnLink(device.identity());
            case FABRIC -> new PortLink(requireNonNull(fabric).newDirectLink(), new Counters<>(Drop.class));
            case ENODE -> new PortLink(requireNonNull(enode).newLink(), new Counters<>(Drop.class));
        };
    }

    private PortLink newLoopLink(DevicePort device) {
        PortIdentity identity = device.identity();
        PortSettings nlPort = PortSettings.nlPort(identity.label(), identity.portName())
                .withHardAlpa(settings.hardAlpas().getOrDefault(identity.label(), 0));
        LoopPort port = newLoopPort(
                device.streams() ? nlPort : nlPort.withCredit(CHANGER_CREDIT).halfDuplex());
        requireNonNull(hub).add(port);
        return new PortLink(port, port.drops());
    }

    private LoopPort newLoopPort(PortSettings portSettings) {
        LoopPort port = new LoopPort(scheduler, portSettings, loopListeners.apply(portSettings.name()));
        loopPorts.add(port);
        return port;
    }

    private PortLink newVn2VnLink(PortIdentity port) {
        Counters<Drop> drops = new Counters<>(Drop.class);
        MacAddress mac = vn2vnMacs.assign(port.portName());
        faults.attach(port.label(), mac);
        Vn2VnLink.Settings link =
                new Vn2VnLink.Settings(port.portName(), port.nodeName(), Fc4Role.TARGET, fcoeBytes, mac);
        return new PortLink(new Vn2VnLink(link, requireNonNull(segment), scheduler, allocator, drops), drops);
    }

    /** Plugs a fibre in to the hub, where fault rules can disturb it. */
    public void plug(String name, ByteStream fibre) {
        requireNonNull(hub).plug(name, faults.wrap(name, fibre));
    }

    /** Likewise for a port of this process, which is put at the end of a coded fibre as a host in another process is. */
    public void plug(LoopPort port) {
        requireNonNull(hub)
                .addOnFibre(port, fibre -> faults.wrap(port.settings().name(), fibre));
    }

    public TopologyKind topology() {
        return settings.topology();
    }

    public InterconnectSettings settings() {
        return settings;
    }

    /** The rules that disturb this interconnect and the library's ports on it. */
    public Faults faults() {
        return faults;
    }

    public Optional<EthernetSegment> segment() {
        return Optional.ofNullable(segment);
    }

    /** What is discarded on the segment before any port has it. */
    public Counters<Drop> ethernetDrops() {
        return ethernetDrops;
    }

    /** The largest Ethernet payload. */
    public int fcoeBytes() {
        return fcoeBytes;
    }

    public Optional<Hub> hub() {
        return Optional.ofNullable(hub);
    }

    /** The built-in switch, once it has started. */
    public Optional<FabricSwitch> fabric() {
        return Optional.ofNullable(fabric);
    }

    /** The switch's FL_Port and the library's NL_Ports, in the order in which they were made. */
    public List<LoopPort> loopPorts() {
        return List.copyOf(loopPorts);
    }

    /** Clears the forwarder's virtual links, so that FCoE hosts learn that the library has gone. */
    public void stop() {
        secondNetwork().ifPresent(Interconnect::stop);
        if (forwarder != null) {
            forwarder.stop();
        }
    }

    /** After the stop, if the scheduler goes on running: ends the timers and frees the buffers of the switch and the fibres. */
    public void dismantle() {
        secondNetwork().ifPresent(Interconnect::dismantle);
        fabric().ifPresent(FabricSwitch::stop);
        hub().ifPresent(Hub::unplugAll);
    }
}
