package org.tapeloop.lab.capture;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.fcoe.FipMessage;
import org.tapeloop.fc.fcoe.FipOperation;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.MalformedFrameException;

/**
 * A captured packet, taken out of its link layer.
 *
 * @param link null for a link type that cannot be decoded
 * @param header null on native Fibre Channel, and for a runt
 * @param length on the wire
 */
public record DecodedPacket(
        @Nullable LinkType link, @Nullable LinkHeader header, int length, Content content) {
    /** What a packet carries. */
    public sealed interface Content {}

    /** A Fibre Channel frame: native, in FCoE, or a link service in FIP. */
    public record FibreChannel(CapturedFrame frame, boolean inFip) implements Content {}

    /** A FIP message that holds no link service. */
    public record Fip(FipMessage message) implements Content {}

    /** Fibre Channel, FCoE or FIP that cannot be read. */
    public record Malformed(MalformedFrameException cause) implements Content {}

    /** Anything else. */
    public record Foreign() implements Content {}

    public static DecodedPacket of(Packet packet) {
        ByteBuf bytes = Unpooled.wrappedBuffer(packet.bytes());
        int length = Math.max(packet.length(), bytes.readableBytes());
        LinkType link = LinkType.of(packet.linkType());
        LinkHeader header = link == null || link.isNativeFibreChannel() ? null : LinkHeader.read(link, bytes);
        try {
            return new DecodedPacket(link, header, length, content(link, header, bytes, length));
        } catch (MalformedFrameException e) {
            return new DecodedPacket(link, header, length, new Malformed(e));
        }
    }

    private static Content content(@Nullable LinkType link, @Nullable LinkHeader header, ByteBuf bytes, int length)
            throws MalformedFrameException {
        if (link == LinkType.FC_2) {
            return new FibreChannel(CapturedFrame.ofBare(bytes, length), false);
        }
        if (link == LinkType.FC_2_WITH_FRAME_DELIMS) {
            return new FibreChannel(CapturedFrame.ofDelimited(bytes, length), false);
        }
        if (header == null) {
            return new Foreign();
        }
        int at = header.bytes();
        return switch (header.etherType()) {
            case FcoeFraming.ETHER_TYPE ->
                new FibreChannel(CapturedFrame.ofFcoe(bytes.skipBytes(at).slice(), length - at), false);
            // FipMessage steps over an untagged Ethernet header without looking at it.
            case FipMessage.ETHER_TYPE -> fip(FipMessage.read(bytes.skipBytes(at - EthernetHeader.BYTES)));
            default -> new Foreign();
        };
    }

    private static Content fip(FipMessage message) throws MalformedFrameException {
        if (message.operation() != FipOperation.LINK_REQUEST && message.operation() != FipOperation.LINK_REPLY) {
            return new Fip(message);
        }
        Frame inner = message.linkService().asLinkService();
        return new FibreChannel(
                new CapturedFrame(inner.header(), inner.payload(), inner.payloadBytes(), true, null), true);
    }
}
