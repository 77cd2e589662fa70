package org.tapeloop.lab.capture;

import io.netty.buffer.ByteBuf;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.MacAddress;

/**
 * The start of a captured Ethernet frame, up to the EtherType behind its last tag. Linux's cooked headers stand in for
 * Ethernet's, and keep only the source address.
 *
 * @param source null if the capture does not have it; likewise {@code destination}
 * @param bytes the length of the header and its tags
 */
public record LinkHeader(
        @Nullable MacAddress source, @Nullable MacAddress destination, int etherType, int bytes) {
    /** The length of each tag by its EtherType: 802.1Q, 802.1ad, the QinQ before 802.1ad, and VN-Tag. */
    private static final Map<Integer, Integer> TAG_BYTES = Map.of(0x8100, 4, 0x88A8, 4, 0x9100, 4, 0x8926, 6);

    private static final int SLL_BYTES = 16;
    private static final int SLL2_BYTES = 20;

    /** Null if the frame is too short to have one. */
    static @Nullable LinkHeader read(LinkType link, ByteBuf frame) {
        LinkHeader header = switch (link) {
            case LINUX_SLL -> frame.readableBytes() < SLL_BYTES ? null : sll(frame);
            case LINUX_SLL2 -> frame.readableBytes() < SLL2_BYTES ? null : sll2(frame);
            default -> frame.readableBytes() < EthernetHeader.BYTES ? null : ethernet(frame);
        };
        return header == null ? null : header.withTags(frame);
    }

    private static LinkHeader ethernet(ByteBuf frame) {
        EthernetHeader header = EthernetHeader.read(frame);
        return new LinkHeader(header.source(), header.destination(), header.etherType(), EthernetHeader.BYTES);
    }

    /** Packet type (2), hardware type (2), address length (2), address (8), EtherType (2). */
    private static LinkHeader sll(ByteBuf frame) {
        MacAddress source = frame.getUnsignedShort(4) == MacAddress.BYTES ? MacAddress.read(frame, 6) : null;
        return new LinkHeader(source, null, frame.getUnsignedShort(14), SLL_BYTES);
    }

    /** EtherType (2), reserved (2), interface (4), hardware type (2), packet type (1), address length (1), address (8). */
    private static LinkHeader sll2(ByteBuf frame) {
        MacAddress source = frame.getUnsignedByte(11) == MacAddress.BYTES ? MacAddress.read(frame, 12) : null;
        return new LinkHeader(source, null, frame.getUnsignedShort(0), SLL2_BYTES);
    }

    private LinkHeader withTags(ByteBuf frame) {
        int type = etherType;
        int end = bytes;
        for (Integer tag = TAG_BYTES.get(type);
                tag != null && end + tag <= frame.readableBytes();
                tag = TAG_BYTES.get(type)) {
            end += tag;
            type = frame.getUnsignedShort(end - Short.BYTES);
        }
        return new LinkHeader(source, destination, type, end);
    }
}
