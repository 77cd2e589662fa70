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
import org.tapeloop.fc.ethernet.VlanTag;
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

        /** Whether the owner takes this frame, although it is on another VLAN than the controller. */
        default boolean takesFrom(int vlan, EthernetHeader header) {
            return false;
        }

        /** Hands over a frame. Here and below, {@code tag} is a VLAN's identifier or {@link VlanTag#UNTAGGED}. */
        void onFrame(EthernetHeader header, int tag, Frame frame);

        void onMessage(MacAddress source, int tag, FipMessage message) throws MalformedFrameException;

        /** A FIP message has been dropped for its VLAN. */
        default void onWrongVlan(MacAddress source, int tag, FipMessage message) {}

        /** A FIP message has been dropped for its form. */
        default void onMalformed(MacAddress source, MalformedFrameException fault) {}

        /** An FCoE frame has come for an address that is not the owner's. */
        default void onFrameForAnother(EthernetHeader header) {}

        boolean hasLoginWith(Set<MacAddress> addresses);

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

    /** How long FIP waits before it takes a silent peer to be gone: two and a half keep-alive periods. */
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
        transmit(
                message.encode(destination, source, padToBytes),
                isVlanDiscovery(message) ? VlanTag.UNTAGGED : plug().tag());
    }

    void sendWithTag(FipMessage message, MacAddress destination, int tag, int padToBytes) {
        transmit(message.encode(destination, mac, padToBytes), tag);
    }

    private void transmit(ByteBuf ethernet, int tag) {
        try {
            plug().transmit(ethernet, tag);
        } finally {
            ethernet.release();
        }
    }

    /** Takes the frame. */
    void sendWithTag(Frame frame, MacAddress destination, int tag) {
        if (tag == plug().tag()) {
            send(frame, destination, mac);
            return;
        }
        try {
            transmit(FcoeFraming.encode(allocator, destination, mac, frame), tag);
        } finally {
            frame.release();
        }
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
        sort(header, plug().tag(), frame);
    }

    @Override
    public boolean receiveWithOtherTag(int tag, EthernetHeader header, ByteBuf frame) {
        sort(header, tag, frame);
        return true;
    }

    private void sort(EthernetHeader header, int tag, ByteBuf frame) {
        MacAddress to = header.destination();
        try {
            if (header.etherType() == FcoeFraming.ETHER_TYPE && owner.receivesAt(to)) {
                requireAddressed(isServed(tag, header), "an FCoE frame on another VLAN");
                owner.onFrame(header, tag, FcoeFraming.decode(frame));
            } else if (header.etherType() == FcoeFraming.ETHER_TYPE) {
                owner.onFrameForAnother(header);
            } else if (header.etherType() == FipMessage.ETHER_TYPE && (to.equals(mac) || to.equals(group))) {
                receiveFip(header, tag, frame);
            }
        } catch (MalformedFrameException e) {
            drops.increment(e.reason());
            if (e.reason() == Drop.BAD_CRC) {
                errors.increment(LinkError.INVALID_CRC);
            }
            LOG.debug("{} dropped {} from {}", mac, e.getMessage(), header.source());
        }
    }

    private void receiveFip(EthernetHeader header, int tag, ByteBuf frame) throws MalformedFrameException {
        requireAddressed(!header.source().isMulticast(), "a FIP message from a group address");
        try {
            FipMessage message = FipMessage.read(frame);
            boolean onNoVlan = VlanTag.vlanOf(tag) == VlanTag.NONE;
            if (isServed(tag, header) || (onNoVlan && isVlanDiscovery(message))) {
                owner.onMessage(header.source(), tag, message);
                return;
            }
            // What other VLANs of a trunk send to a group is no fault, so it is not counted.
            if (onNoVlan || header.destination().equals(mac)) {
                drops.increment(Drop.MISADDRESSED);
            }
            owner.onWrongVlan(header.source(), tag, message);
        } catch (MalformedFrameException e) {
            owner.onMalformed(header.source(), e);
            throw e;
        }
    }

    private boolean isServed(int tag, EthernetHeader header) {
        int vlan = VlanTag.vlanOf(tag);
        return vlan == VlanTag.vlanOf(plug().tag()) || owner.takesFrom(vlan, header);
    }

    @Override
    public boolean hasLoginWith(Set<MacAddress> addresses) {
        return owner.hasLoginWith(addresses);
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
