package org.tapeloop.fc.fcoe;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.ethernet.Station;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.runtime.Counters;

/** The Ethernet side of an FCF or an ENode: one station that sends and sorts FIP messages and FCoE frames. */
final class FcoeController implements Station {
    static final MacAddress ALL_ENODES = new MacAddress(0x01_10_18_01_00_01L);
    static final MacAddress ALL_FCFS = new MacAddress(0x01_10_18_01_00_02L);

    /** How often a VN_Port says that it is there. */
    static final Duration FKA_VN_PERIOD = Duration.ofSeconds(90);

    private static final Logger LOG = LoggerFactory.getLogger(FcoeController.class);

    /** What the controller serves. */
    interface Owner {
        /** Whether FCoE frames to this address are the owner's. */
        boolean receivesAt(MacAddress destination);

        /** Hands over a frame. */
        void onFrame(EthernetHeader header, Frame frame);

        void onMessage(MacAddress source, FipMessage message) throws MalformedFrameException;

        void onWritable();

        void onGone(Set<MacAddress> addresses);
    }

    final MacAddress mac;
    final Counters<Drop> drops;
    final Counters<LinkError> errors = new Counters<>(LinkError.class);

    private final MacAddress group;
    private final EthernetSegment segment;
    private final ByteBufAllocator allocator;
    private final Owner owner;
    private EthernetSegment.@Nullable Port plug;

    FcoeController(
            MacAddress mac,
            MacAddress group,
            EthernetSegment segment,
            ByteBufAllocator allocator,
            Counters<Drop> drops,
            Owner owner) {
        this.mac = mac;
        this.group = group;
        this.segment = segment;
        this.allocator = allocator;
        this.drops = drops;
        this.owner = owner;
    }

    /** FIP takes the other end for gone after two and a half periods of silence. */
    static Duration lifetime(Duration keepAlivePeriod) {
        return keepAlivePeriod.multipliedBy(5).dividedBy(2);
    }

    void start() {
        plug = segment.plugLocal(this);
    }

    void stop() {
        plug().unplug();
    }

    EthernetSegment.Port plug() {
        return requireNonNull(plug, "the controller has not been started");
    }

    void send(FipMessage message, MacAddress destination) {
        send(message, destination, mac, 0);
    }

    /** VLAN discovery goes untagged, since its asker does not know the VLAN. */
    void send(FipMessage message, MacAddress destination, MacAddress source, int padToBytes) {
        ByteBuf ethernet = message.encode(destination, source, padToBytes);
        if (isVlanDiscovery(message)) {
            plug().transmitUntagged(ethernet);
        } else {
            plug().transmit(ethernet);
        }
        ethernet.release();
    }

    /** Takes the frame. */
    void send(Frame frame, MacAddress destination, MacAddress source) {
        try {
            FcoeFraming.transmit(plug(), allocator, destination, source, frame);
        } finally {
            frame.release();
        }
    }

    void drop(Frame frame, Drop reason) {
        drops.increment(reason);
        frame.release();
    }

    private static boolean isVlanDiscovery(FipMessage message) {
        return message.operation() == FipOperation.VLAN_REQUEST
                || message.operation() == FipOperation.VLAN_NOTIFICATION;
    }

    @Override
    public void receive(EthernetHeader header, ByteBuf frame) {
        sort(header, frame, true);
    }

    @Override
    public void receiveUntagged(EthernetHeader header, ByteBuf frame) {
        sort(header, frame, false);
    }

    private void sort(EthernetHeader header, ByteBuf frame, boolean onOwnVlan) {
        MacAddress to = header.destination();
        try {
            if (header.etherType() == FcoeFraming.ETHER_TYPE && owner.receivesAt(to)) {
                requireAddressed(onOwnVlan, "an untagged FCoE frame");
                owner.onFrame(header, FcoeFraming.decode(frame));
            } else if (header.etherType() == FipMessage.ETHER_TYPE && (to.equals(mac) || to.equals(group))) {
                FipMessage message = FipMessage.read(frame);
                requireAddressed(!header.source().isMulticast(), "a FIP message from a group address");
                requireAddressed(onOwnVlan || isVlanDiscovery(message), "an untagged FIP message");
                owner.onMessage(header.source(), message);
            }
        } catch (MalformedFrameException e) {
            drops.increment(e.reason());
            if (e.reason() == Drop.BAD_CRC) {
                errors.increment(LinkError.INVALID_CRC);
            }
            LOG.debug("{} dropped {} from {}", mac, e.getMessage(), header.source());
        }
    }

    static void requireAddressed(boolean condition, String otherwise) throws MalformedFrameException {
        if (!condition) {
            throw new MalformedFrameException(Drop.MISADDRESSED, otherwise);
        }
    }

    @Override
    public void onWritable() {
        owner.onWritable();
    }

    @Override
    public void onGone(Set<MacAddress> addresses) {
        owner.onGone(addresses);
    }
}
