package org.tapeloop.lab.trace;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.HexFormat;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.fcoe.FipDescriptor;
import org.tapeloop.fc.fcoe.FipMessage;
import org.tapeloop.fc.fcoe.FipOperation;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.lab.capture.CapturedFrame;
import org.tapeloop.lab.capture.LinkHeader;
import org.tapeloop.lab.capture.LinkType;
import org.tapeloop.lab.capture.Packet;
import org.tapeloop.lab.capture.Pcapng;

/** Says what a captured frame is. It is given the frames of a capture in order. */
public final class PacketText {
    private static final String UNKNOWN = "?";

    private final FrameText frames = new FrameText();

    public TraceLine describe(long number, Packet packet) {
        ByteBuf bytes = Unpooled.wrappedBuffer(packet.bytes());
        int length = Math.max(packet.length(), bytes.readableBytes());
        LinkType link = LinkType.of(packet.linkType());
        if (link == null) {
            String origin = packet.linkType() == Packet.UNDESCRIBED
                    ? "an interface that the file does not describe"
                    : "link type " + packet.linkType();
            return new Line(number, packet, UNKNOWN, null, null)
                    .other(UNKNOWN, length + " bytes from " + origin + ", not decoded");
        }
        if (link == LinkType.FC_2 || link == LinkType.FC_2_WITH_FRAME_DELIMS) {
            Line line = new Line(number, packet, TraceLine.FIBRE, null, null);
            try {
                return fibreChannel(
                        line,
                        link == LinkType.FC_2
                                ? CapturedFrame.ofBare(bytes, length)
                                : CapturedFrame.ofDelimited(bytes, length));
            } catch (MalformedFrameException e) {
                return line.unreadable("FC", e);
            }
        }
        LinkHeader header = LinkHeader.read(link, bytes);
        if (header == null) {
            return new Line(number, packet, TraceLine.ETHERNET, null, null)
                    .other("ETH", "a runt of " + length + " bytes");
        }
        String medium = Pcapng.isLoopAddress(header.source()) && Pcapng.isLoopAddress(header.destination())
                ? TraceLine.LOOP
                : TraceLine.ETHERNET;
        return ethernet(new Line(number, packet, medium, header.source(), header.destination()), header, bytes, length);
    }

    private TraceLine ethernet(Line line, LinkHeader header, ByteBuf bytes, int length) {
        int at = header.bytes();
        try {
            return switch (header.etherType()) {
                case FcoeFraming.ETHER_TYPE ->
                    fibreChannel(line, CapturedFrame.ofFcoe(bytes.skipBytes(at).slice(), length - at));
                // FipMessage steps over an untagged Ethernet header without looking at it.
                case FipMessage.ETHER_TYPE -> fip(line, FipMessage.read(bytes.skipBytes(at - EthernetHeader.BYTES)));
                default -> line.other("ETH", "EtherType %04Xh, %d bytes".formatted(header.etherType(), length));
            };
        } catch (MalformedFrameException e) {
            return line.unreadable(header.etherType() == FipMessage.ETHER_TYPE ? "FIP" : "FCoE", e);
        }
    }

    private TraceLine fibreChannel(Line line, CapturedFrame frame) {
        Drop damage = frame.damage();
        return line.fibreChannel(
                frame.header(),
                frames.describe(frame.header(), frame.payload(), frame.payloadBytes()),
                damage == null ? "" : " [" + Names.words(damage) + "]");
    }

    private TraceLine fip(Line line, FipMessage message) throws MalformedFrameException {
        if (message.operation() == FipOperation.LINK_REQUEST || message.operation() == FipOperation.LINK_REPLY) {
            Frame inner = message.linkService().asLinkService();
            return line.fibreChannel(inner.header(), frames.describe(inner), " [in FIP]");
        }
        FipDescriptor port = message.find(FipDescriptor.VX_PORT);
        return line.other(
                "FIP",
                Names.words(message.operation())
                        + (port == null
                                ? ""
                                : " for " + port.asVxPort().portName() + " at "
                                        + PortId.format(port.asVxPort().portId())));
    }

    private record Line(
            long number,
            Packet packet,
            String medium,
            @Nullable MacAddress source,
            @Nullable MacAddress destination) {
        TraceLine other(String protocol, String text) {
            return new TraceLine(
                    number,
                    packet.epochMicros(),
                    medium,
                    Objects.toString(source, UNKNOWN),
                    Objects.toString(destination, UNKNOWN),
                    protocol,
                    "",
                    text,
                    false);
        }

        TraceLine unreadable(String protocol, MalformedFrameException cause) {
            return other(protocol, (packet.isWhole() ? "malformed: " : "cut by the capture: ") + cause.getMessage());
        }

        TraceLine fibreChannel(FrameHeader fc, FrameText.Summary summary, String remark) {
            return new TraceLine(
                    number,
                    packet.epochMicros(),
                    medium,
                    PortId.format(fc.sId()),
                    PortId.format(fc.dId()),
                    summary.protocol(),
                    HexFormat.of().toHexDigits((short) fc.oxId()),
                    summary.text() + remark,
                    summary.data());
        }
    }
}
