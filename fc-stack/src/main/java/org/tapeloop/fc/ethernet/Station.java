package org.tapeloop.fc.ethernet;

import io.netty.buffer.ByteBuf;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What plugs into an {@link EthernetSegment}: an FCoE entity of this process, or the way to others. */
public interface Station {
    /**
     * A whole frame without FCS, borrowed for the call. It may be a flooded frame for somebody else. A local station
     * gets the frames of its VLAN, without their tag; a remote one gets every frame as it is on the wire.
     */
    void receive(EthernetHeader header, ByteBuf frame);

    /**
     * In place of {@link #receive}, a remote station may offer its outgoing buffer, which saves a copy. The caller
     * appends a frame of just this length before it does anything else.
     */
    default @Nullable ByteBuf roomFor(int frameBytes) {
        return null;
    }

    /**
     * Offers a local station a frame, without its tag, that was tagged otherwise than the station's own frames are.
     *
     * @param tag the identifier in the frame's tag, or {@link VlanTag#UNTAGGED}
     * @return false to leave it to the segment, which passes a frame of the station's VLAN to {@link #receive} and drops
     *     any other
     */
    default boolean receiveWithOtherTag(int tag, EthernetHeader header, ByteBuf frame) {
        return false;
    }

    /** Whether a local station has a login with a remote one at any of these addresses. */
    default boolean hasLoginWith(Set<MacAddress> addresses) {
        return false;
    }

    /** False while frames for this station are piling up. It calls {@link EthernetSegment.Port#writable} afterwards. */
    default boolean isWritable() {
        return true;
    }

    /** A station that was congested takes frames again. */
    default void onWritable() {}

    /** While held, a remote station stops reading from its medium. It must not transmit inside this call. */
    default void onHold(boolean held) {}

    /** A local station has begun or ceased to use this address, which an interface's receive filter must know. */
    default void onLocalAddress(MacAddress address, boolean inUse) {}

    /** These addresses were behind a port that has been unplugged. */
    default void onGone(Set<MacAddress> addresses) {}
}
