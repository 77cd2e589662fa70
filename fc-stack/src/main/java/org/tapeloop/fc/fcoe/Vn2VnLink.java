package org.tapeloop.fc.fcoe;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.ethernet.Station;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.frame.Sof;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.Scheduler;

/** A VN2VN port on an Ethernet segment (FC-BB-6): FCoE straight between ports, with no switch. */
public final class Vn2VnLink implements Link {
    private static final Logger LOG = LoggerFactory.getLogger(Vn2VnLink.class);

    /**
     * The port's names, role and frame size.
     *
     * @param enodeMac the address of its FIP messages
     * @param fcoeBytes the largest Ethernet payload that the segment carries
     */
    public record Settings(Wwn portName, Wwn nodeName, Fc4Role role, int fcoeBytes, MacAddress enodeMac) {
        /** With the address that the port name gives. */
        public Settings(Wwn portName, Wwn nodeName, Fc4Role role, int fcoeBytes) {
            this(portName, nodeName, role, fcoeBytes, MacAddress.of(portName));
        }
    }

    private final Settings settings;
    private final EthernetSegment segment;
    private final ByteBufAllocator allocator;
    private final Counters<Drop> drops;
    private final Counters<LinkError> errors = new Counters<>(LinkError.class);
    private final MacAddress enodeMac;
    private final Vn2VnAddress address;
    private final Vn2VnNeighbours neighbours;
    private EthernetSegment.@Nullable Port plug;
    private @Nullable Listener listener;

    public Vn2VnLink(
            Settings settings,
            EthernetSegment segment,
            Scheduler scheduler,
            ByteBufAllocator allocator,
            Counters<Drop> drops) {
        this.settings = settings;
        this.segment = segment;
        this.allocator = allocator;
        this.drops = drops;
        enodeMac = settings.enodeMac();
        address = new Vn2VnAddress(scheduler, settings.portName(), new AddressOwner());
        neighbours = new Vn2VnNeighbours(scheduler, portId -> raise(new LinkEvent.PeerLost(portId)));
    }

    @Override
    public void start(Listener newListener) {
        listener = newListener;
        plug = segment.plugLocal(new Receiver());
        address.start();
    }

    @Override
    public void stop() {
        listener = null;
        address.stop();
        neighbours.clear();
        if (plug != null) {
            plug.unplug();
            plug = null;
        }
    }

    @Override
    public void send(Frame frame) {
        try {
            if (plug == null || !address.isClaimed()) {
                drops.increment(Drop.LINK_DOWN);
            } else if (frame.header().type() != FcType.ELS || !sendInsideFip(frame)) {
                FcoeFraming.transmit(plug, allocator, vnMac(frame.header().dId()), vnMac(address.portId()), frame);
            }
        } finally {
            frame.release();
        }
    }

    /** FLOGI, LOGO and the replies to those that came that way travel between the ENodes, inside FIP. */
    private boolean sendInsideFip(Frame frame) {
        Vn2VnNeighbours.Neighbour neighbour = neighbours.find(frame.header().dId());
        if (neighbour == null) {
            return false;
        }
        for (int type : new int[] {FipDescriptor.FLOGI, FipDescriptor.LOGO}) {
            ElsCommand request = type == FipDescriptor.FLOGI ? ElsCommand.FLOGI : ElsCommand.LOGO;
            boolean reply = frame.header().rCtl() == RCtl.ELS_REPLY;
            if (reply
                    ? neighbour.fipRequests.remove(type, frame.header().oxId())
                    : ElsCommand.ofRequest(frame) == request) {
                sendLinkService(type, frame, neighbour.claim.enodeMac());
                return true;
            }
        }
        return false;
    }

    private void sendLinkService(int type, Frame frame, MacAddress destination) {
        List<FipDescriptor> descriptors = new ArrayList<>(List.of(FipDescriptor.linkService(type, frame)));
        if (ElsCommand.of(frame.payload()) != ElsCommand.LS_RJT) {
            descriptors.add(FipDescriptor.mac(vnMac(address.portId())));
        }
        FipOperation operation =
                frame.header().rCtl() == RCtl.ELS_REPLY ? FipOperation.LINK_REPLY : FipOperation.LINK_REQUEST;
        transmit(new FipMessage(operation, 0, descriptors).encode(destination, enodeMac, 0));
    }

    private void transmit(ByteBuf ethernet) {
        try {
            if (plug != null) {
                plug.transmit(ethernet);
            }
        } finally {
            ethernet.release();
        }
    }

    @Override
    public boolean isWritable(int portId) {
        return plug == null || plug.isWritable(vnMac(portId));
    }

    @Override
    public int maxPayloadBytes() {
        return settings.fcoeBytes() - FcoeFraming.OVERHEAD_BYTES;
    }

    @Override
    public Counters<LinkError> errors() {
        return errors;
    }

    private static MacAddress vnMac(int portId) {
        return FcoeFraming.address(Vn2VnMessage.FC_MAP, portId);
    }

    private void raise(LinkEvent event) {
        if (listener != null) {
            listener.onEvent(event);
        }
    }

    private void deliver(Frame frame) {
        if (listener != null) {
            listener.onFrame(frame);
        } else {
            frame.release();
        }
    }

    private void receiveFcoe(EthernetHeader header, ByteBuf ethernet) throws MalformedFrameException {
        Frame frame = FcoeFraming.decode(ethernet);
        Vn2VnNeighbours.Neighbour neighbour = frame.header().rCtl() == RCtl.ELS_REQUEST
                ? neighbours.find(frame.header().sId())
                : null;
        ElsCommand request = ElsCommand.ofRequest(frame);
        // Drop a frame with a false source, and a FLOGI, which belongs inside FIP. Drop a PLOGI from a port that is not
        // a neighbour too, since no missed beacons would ever end its login.
        if (!header.source().equals(vnMac(frame.header().sId()))
                || request == ElsCommand.FLOGI
                || (request == ElsCommand.PLOGI && neighbour == null)) {
            frame.release();
            drops.increment(Drop.MISADDRESSED);
            return;
        }
        if (neighbour != null) {
            // Forget any unanswered FIP request with this OX_ID, or this request's reply would go inside FIP.
            neighbour.fipRequests.values().remove(frame.header().oxId());
        }
        deliver(frame);
    }

    private void receiveFip(EthernetHeader header, FipMessage message) throws MalformedFrameException {
        switch (message.operation()) {
            case LINK_REQUEST, LINK_REPLY -> receiveLinkService(header.source(), message);
            case PROBE_REQUEST, PROBE_REPLY, CLAIM_NOTIFICATION, CLAIM_RESPONSE, BEACON ->
                receiveAnnouncement(Vn2VnMessage.of(message));
            default -> drops.increment(Drop.UNSUPPORTED);
        }
    }

    private void receiveLinkService(MacAddress source, FipMessage message) throws MalformedFrameException {
        FipDescriptor descriptor = message.linkService();
        Frame frame = descriptor.asLinkService();
        FrameHeader header = frame.header();
        Vn2VnNeighbours.Neighbour neighbour = neighbours.find(header.sId());
        if (neighbour != null && neighbour.claim.enodeMac().equals(source)) {
            neighbour.loggedIn |= descriptor.type() == FipDescriptor.FLOGI;
            if (message.operation() == FipOperation.LINK_REQUEST) {
                neighbour.fipRequests.put(descriptor.type(), header.oxId());
            }
            deliver(frame);
            return;
        }
        drops.increment(Drop.MISADDRESSED);
        if (address.isClaimed() && ElsCommand.ofRequest(frame) == ElsCommand.FLOGI) {
            int fCtl = FCtl.RESPONDER | FCtl.LAST_SEQUENCE | FCtl.END_SEQUENCE | FCtl.SEQUENCE_INITIATIVE;
            FrameHeader reply = new FrameHeader(
                    RCtl.ELS_REPLY,
                    header.sId(),
                    0,
                    address.portId(),
                    FcType.ELS,
                    fCtl,
                    0,
                    0,
                    0,
                    header.oxId(),
                    FrameHeader.UNASSIGNED,
                    0);
            sendLinkService(descriptor.type(), new Frame(Sof.I3, reply, LsRjt.NOT_A_NEIGHBOUR.encode(), Eof.T), source);
            address.introduce();
        }
        frame.release();
    }

    private void receiveAnnouncement(Vn2VnMessage message) {
        if (message.portName().equals(settings.portName())) {
            // This is our own message reflected, or one from a port with our name. Answering it would start an endless
            // exchange.
            drops.increment(Drop.MISADDRESSED);
        } else if (message.portId() == address.portId()) {
            address.onConflict(message);
        } else if (address.isClaimed() && message.operation() == FipOperation.BEACON) {
            receiveBeacon(message);
        } else if (address.isClaimed() && Vn2VnMessage.isClaim(message.operation())) {
            receiveClaim(message);
        }
    }

    private void receiveClaim(Vn2VnMessage claim) {
        Vn2VnNeighbours.Neighbour neighbour = neighbours.add(claim);
        if (neighbour == null) {
            drops.increment(Drop.QUEUE_FULL);
        } else if (claim.operation() == FipOperation.CLAIM_NOTIFICATION) {
            announce(FipOperation.CLAIM_RESPONSE, claim.enodeMac(), Math.min(claim.fcoeBytes(), settings.fcoeBytes()));
            address.greet();
        } else if (settings.role() == Fc4Role.INITIATOR) {
            // A port that has answered our claim knows us, so a host need not wait for its beacon.
            found(neighbour);
        }
    }

    private void receiveBeacon(Vn2VnMessage beacon) {
        Vn2VnNeighbours.Neighbour neighbour = neighbours.find(beacon.portId());
        if (neighbour == null || !neighbour.claim.isFromSamePort(beacon)) {
            address.introduce();
            return;
        }
        neighbours.refresh(neighbour);
        found(neighbour);
    }

    private void found(Vn2VnNeighbours.Neighbour neighbour) {
        // Two targets, or two initiators, have nothing to say to each other.
        if (!neighbour.announced
                && neighbour.claim.fcpFeatures() != settings.role().featureBits()) {
            neighbour.announced = true;
            raise(new LinkEvent.PeerFound(neighbour.claim.portId()));
        }
    }

    private void announce(FipOperation operation, MacAddress destination, int padToBytes) {
        MacAddress vnMac = vnMac(address.portId());
        List<FipDescriptor> descriptors = new ArrayList<>(List.of(
                FipDescriptor.mac(enodeMac),
                FipDescriptor.name(settings.nodeName()),
                FipDescriptor.vxPort(new FipDescriptor.VxPort(vnMac, address.portId(), settings.portName()))));
        if (Vn2VnMessage.isClaim(operation)) {
            descriptors.add(FipDescriptor.fcpAttributes(settings.role()));
            descriptors.add(FipDescriptor.maxFcoeSize(settings.fcoeBytes()));
        }
        transmit(new FipMessage(operation, 0, descriptors)
                .encode(destination, operation == FipOperation.BEACON ? vnMac : enodeMac, padToBytes));
    }

    private final class AddressOwner implements Vn2VnAddress.Owner {
        @Override
        public void send(FipOperation operation, MacAddress destination, int padToBytes) {
            announce(operation, destination, padToBytes);
        }

        @Override
        public void onAddressClaimed() {
            raise(new LinkEvent.MultipointUp(address.portId()));
        }

        @Override
        public void onAddressLost() {
            LOG.warn(
                    "{} lost its VN2VN address {} to another port",
                    settings.portName(),
                    PortId.format(address.portId()));
            errors.increment(LinkError.LINK_FAILURE);
            neighbours.clear();
            if (plug != null) {
                plug.forget(vnMac(address.portId()));
            }
            raise(new LinkEvent.Down());
        }
    }

    private final class Receiver implements Station {
        @Override
        public void receive(EthernetHeader header, ByteBuf frame) {
            MacAddress to = header.destination();
            try {
                if (header.etherType() == FcoeFraming.ETHER_TYPE
                        && address.isClaimed()
                        && to.equals(vnMac(address.portId()))) {
                    receiveFcoe(header, frame);
                } else if (header.etherType() == FipMessage.ETHER_TYPE
                        && (to.equals(enodeMac) || to.equals(Vn2VnAddress.ALL_VN2VN_ENODES))) {
                    receiveFip(header, FipMessage.read(frame));
                }
            } catch (MalformedFrameException e) {
                drops.increment(e.reason());
                if (e.reason() == Drop.BAD_CRC) {
                    errors.increment(LinkError.INVALID_CRC);
                }
                LOG.debug("{} dropped {} from {}", settings.portName(), e.getMessage(), header.source());
            }
        }

        @Override
        public void onWritable() {
            raise(new LinkEvent.Writable());
        }

        @Override
        public boolean hasLoginWith(Set<MacAddress> addresses) {
            return neighbours.hasLoginWith(claim -> addresses.contains(claim.enodeMac()));
        }

        @Override
        public void onGone(Set<MacAddress> addresses) {
            neighbours.removeIf(claim -> addresses.contains(claim.enodeMac()));
        }
    }
}
