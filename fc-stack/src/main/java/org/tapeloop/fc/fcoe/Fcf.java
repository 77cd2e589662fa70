package org.tapeloop.fc.fcoe;

import io.netty.buffer.ByteBufAllocator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.ethernet.VlanTag;
import org.tapeloop.fc.fabric.FabricSwitch;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/**
 * An FCoE forwarder (FC-BB-5): it makes a switch known on an Ethernet segment, and gives each ENode that logs in a
 * {@link VfPort} of it. Addresses are fabric-provided; server-provided ones and VE_Ports are left out. Each ENode is
 * answered with the VLAN tag that it uses, among those that {@link FcfVlans} allows.
 */
public final class Fcf {
    static final int FC_MAP = 0x0EFC00;
    static final Duration FKA_ADV_PERIOD = Duration.ofSeconds(8);
    static final int MAX_ENODES = 255;

    private static final int DEFAULT_PRIORITY = 128;

    /** Where a host without FIP sends its FLOGI. */
    private static final MacAddress DEFAULT_FCF = FcoeFraming.address(FC_MAP, PortId.F_PORT);

    private final FabricSwitch fabric;
    private final EthernetSegment segment;
    private final int fcoeBytes;
    private final Scheduler scheduler;
    private final FcoeController controller;
    private final FcfVlans vlans;
    private final LoginAdvice advice;
    private final Timer advertising;
    private final Map<MacAddress, VfPort> byEnode = new LinkedHashMap<>();
    private final Map<MacAddress, VfPort> byVnPort = new HashMap<>();

    /** Makes a forwarder for a segment that carries Ethernet payloads of up to {@code fcoeBytes}. */
    public Fcf(
            FabricSwitch fabric,
            EthernetSegment segment,
            int fcoeBytes,
            Scheduler scheduler,
            ByteBufAllocator allocator) {
        this(fabric, segment, fcoeBytes, scheduler, allocator, new LoginAdvice(scheduler));
    }

    Fcf(
            FabricSwitch fabric,
            EthernetSegment segment,
            int fcoeBytes,
            Scheduler scheduler,
            ByteBufAllocator allocator,
            LoginAdvice advice) {
        this.advice = advice;
        this.fabric = fabric;
        this.segment = segment;
        this.fcoeBytes = fcoeBytes;
        this.scheduler = scheduler;
        controller = new FcoeController(
                MacAddress.of(fabric.name()),
                FcoeController.ALL_FCFS,
                segment,
                allocator,
                fabric.statistics().drops,
                new Receiver());
        vlans = new FcfVlans(segment.localVlan());
        advertising = new Timer(scheduler);
    }

    public void start() {
        controller.start();
        advertise();
        segment.pin(controller.mac, controller.mac);
    }

    /** Sends Clear Virtual Links to every ENode, so that hosts need not wait for a timeout. */
    public void stop() {
        advertising.stop();
        List.copyOf(byEnode.values()).forEach(port -> port.clear("the switch is stopping"));
        controller.stop();
    }

    /** The port names of the VN_Ports that are logged in. */
    public List<Wwn> virtualLinks() {
        return byEnode.values().stream()
                .flatMap(port -> port.portNames().stream())
                .toList();
    }

    /** Sends Clear Virtual Links to the ENode that has this VN_Port, which ends all of that ENode's. */
    public void clearVirtualLinks(Wwn portName) {
        byEnode.values().stream()
                .filter(port -> port.portNames().contains(portName))
                .findFirst()
                .ifPresent(port -> port.clear("its virtual link was cleared"));
    }

    /** Advertises once for each VLAN tag in use, since an ENode hears only its own and would give the forwarder up. */
    private void advertise() {
        IntStream.concat(
                        IntStream.of(controller.plug().tag()),
                        byEnode.values().stream().mapToInt(VfPort::tag))
                .distinct()
                .forEach(tag -> controller.sendWithTag(advertisement(0), FcoeController.ALL_ENODES, tag, 0));
        advertising.start(FKA_ADV_PERIOD, this::advertise);
    }

    private FipMessage advertisement(int flags) {
        return new Advertisement(
                        flags
                                | FipMessage.FPMA
                                | FipMessage.FROM_FCF
                                | (byEnode.size() < MAX_ENODES ? FipMessage.AVAILABLE : 0),
                        DEFAULT_PRIORITY,
                        controller.mac,
                        fabric.name(),
                        new FipDescriptor.Fabric(0, FC_MAP, fabric.name()),
                        new FipDescriptor.KeepAlive(FKA_ADV_PERIOD, false))
                .message();
    }

    private void onVlanRequest(MacAddress enode, int tag, FipMessage request) {
        List<FipDescriptor> descriptors = new ArrayList<>(List.of(FipDescriptor.mac(controller.mac)));
        vlans.offer(enode, request).forEach(vlan -> descriptors.add(FipDescriptor.vlan(vlan)));
        controller.sendWithTag(new FipMessage(FipOperation.VLAN_NOTIFICATION, 0, descriptors), enode, tag, 0);
    }

    /** Answers with an advertisement padded to the ENode's largest frame, which proves that the path carries it. */
    private void onSolicitation(MacAddress enode, int tag, FipMessage message) throws MalformedFrameException {
        if ((message.flags() & (FipMessage.FROM_FCF | FipMessage.FPMA)) != FipMessage.FPMA) {
            if ((message.flags() & FipMessage.FROM_FCF) == 0) {
                advice.noFabricProvidedAddress(enode);
            }
            controller.drops.increment(Drop.UNSUPPORTED);
            return;
        }
        int size = message.require(FipDescriptor.MAX_FCOE_SIZE).asMaxFcoeSize();
        controller.sendWithTag(advertisement(FipMessage.SOLICITED), enode, tag, Math.min(size, fcoeBytes));
    }

    private void onLinkRequest(MacAddress enode, int tag, FipMessage message) throws MalformedFrameException {
        FipDescriptor descriptor = message.linkService();
        VfPort port = byEnode.get(enode);
        if (port == null && byEnode.size() >= MAX_ENODES) {
            throw new MalformedFrameException(Drop.QUEUE_FULL, "a login beyond " + MAX_ENODES + " ENodes");
        }
        Frame frame = descriptor.asLinkService();
        if (frame.header().dId() != PortId.F_PORT
                || FipDescriptor.typeFor(ElsCommand.ofRequest(frame)) != descriptor.type()) {
            frame.release();
            throw new MalformedFrameException(
                    Drop.MALFORMED, "a FIP descriptor that holds another request than it names");
        }
        if (port == null) {
            port = new VfPort(this, controller, enode, scheduler);
            byEnode.put(enode, port);
            port.attachTo(fabric);
        }
        port.onLinkRequest(descriptor.type(), tag, frame);
    }

    /** Answers a keep-alive for an unknown link with Clear Virtual Links, so that a host learns of a restart. */
    private void onKeepAlive(MacAddress source, int tag, FipMessage message) throws MalformedFrameException {
        MacAddress enode = message.require(FipDescriptor.MAC).asMac();
        FipDescriptor named = message.find(FipDescriptor.VX_PORT);
        FipDescriptor.VxPort vnPort = named == null ? null : named.asVxPort();
        FcoeController.requireAddressed(
                !enode.isMulticast() && source.equals(vnPort == null ? enode : vnPort.mac()),
                "a keep-alive for another");
        VfPort port = byEnode.get(enode);
        if (port == null) {
            sendClearVirtualLinks(enode, tag, List.of());
        } else if (vnPort == null) {
            port.keepAlive();
        } else if (!port.keepAlive(vnPort)) {
            sendClearVirtualLinks(enode, tag, List.of(vnPort));
        }
    }

    /** With no VN_Port named, it clears them all. */
    void sendClearVirtualLinks(MacAddress enode, int tag, List<FipDescriptor.VxPort> vnPorts) {
        List<FipDescriptor> descriptors =
                new ArrayList<>(List.of(FipDescriptor.mac(controller.mac), FipDescriptor.name(fabric.name())));
        vnPorts.forEach(vnPort -> descriptors.add(FipDescriptor.vxPort(vnPort)));
        controller.sendWithTag(new FipMessage(FipOperation.CLEAR_VIRTUAL_LINKS, 0, descriptors), enode, tag, 0);
    }

    /** Does nothing unless the frame, which it borrows, is a FLOGI or an FDISC. */
    void adviseOnLoginWithoutFip(MacAddress host, Frame frame) {
        ElsCommand request = ElsCommand.ofRequest(frame);
        if (request == ElsCommand.FLOGI || request == ElsCommand.FDISC) {
            advice.loginWithoutFip(host);
        }
    }

    /** From now on only the socket or interface that the ENode is behind may use the VN_Port's address. */
    void bind(MacAddress vnPort, VfPort port) {
        byVnPort.put(vnPort, port);
        segment.pin(vnPort, port.enode());
    }

    void unbind(MacAddress vnPort) {
        byVnPort.remove(vnPort);
        segment.unpin(vnPort);
    }

    void remove(VfPort port) {
        byEnode.remove(port.enode(), port);
    }

    Runnable hold(MacAddress enode) {
        return segment.hold(enode);
    }

    int maxPayloadBytes() {
        return fcoeBytes - FcoeFraming.OVERHEAD_BYTES;
    }

    private final class Receiver implements FcoeController.Owner {
        @Override
        public boolean receivesAt(MacAddress destination) {
            return destination.equals(controller.mac);
        }

        @Override
        public boolean takesFrom(int vlan, EthernetHeader header) {
            return vlans.servesFallback(vlan, header.source(), receivesAt(header.destination()));
        }

        @Override
        public void onFrame(EthernetHeader header, int tag, Frame frame) {
            VfPort port = byVnPort.get(header.source());
            if (port == null) {
                adviseOnLoginWithoutFip(header.source(), frame);
                controller.drop(frame, Drop.NOT_LOGGED_IN);
            } else if (VlanTag.vlanOf(tag) != VlanTag.vlanOf(port.tag())
                    || !header.source()
                            .equals(FcoeFraming.address(FC_MAP, frame.header().sId()))) {
                controller.drop(frame, Drop.MISADDRESSED);
            } else {
                port.onFrame(frame);
            }
        }

        @Override
        public void onMessage(MacAddress source, int tag, FipMessage message) throws MalformedFrameException {
            switch (message.operation()) {
                case VLAN_REQUEST -> onVlanRequest(source, tag, message);
                case SOLICITATION -> onSolicitation(source, tag, message);
                case LINK_REQUEST -> onLinkRequest(source, tag, message);
                case KEEP_ALIVE -> onKeepAlive(source, tag, message);
                default -> controller.drops.increment(Drop.UNSUPPORTED);
            }
        }

        @Override
        public void onWrongVlan(MacAddress source, int tag, FipMessage message) {
            // Other switches on a trunk talk to this group too, and want no login.
            if ((message.flags() & FipMessage.FROM_FCF) == 0) {
                advice.wrongVlan(source, tag, segment.localVlan());
            }
        }

        @Override
        public void onMalformed(MacAddress source, MalformedFrameException fault) {
            if (fault.reason() != Drop.QUEUE_FULL) {
                advice.malformed(source, String.valueOf(fault.getMessage()));
            }
        }

        @Override
        public void onFrameForAnother(EthernetHeader header) {
            if (header.destination().equals(DEFAULT_FCF)) {
                advice.loginWithoutFip(header.source());
            }
        }

        @Override
        public boolean hasLoginWith(Set<MacAddress> addresses) {
            return addresses.stream().anyMatch(byVnPort::containsKey);
        }

        @Override
        public void onWritable() {
            List.copyOf(byEnode.values()).forEach(VfPort::onWritable);
        }

        @Override
        public void onGone(Set<MacAddress> addresses) {
            for (MacAddress address : addresses) {
                VfPort port = byEnode.getOrDefault(address, byVnPort.get(address));
                if (port != null) {
                    port.close("its connection closed");
                }
            }
        }
    }
}
