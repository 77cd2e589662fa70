package org.tapeloop.fc.fcoe;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameContent;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.Sof;

/**
 * A Fibre Channel frame inside an Ethernet frame.
 *
 * <pre>
 * Ethernet header (14)   version (4 bits), reserved   SOF (1)   header, payload, CRC   EOF (1)   reserved (3)
 *                        `---------------- 14 --------------'
 * </pre>
 */
public final class FcoeFraming {
    public static final int ETHER_TYPE = 0x8906;

    private static final int HEADER_BYTES = 14;
    private static final int TRAILER_BYTES = 4;

    /** What an Ethernet payload holds besides the Fibre Channel payload. */
    public static final int OVERHEAD_BYTES = HEADER_BYTES + FrameContent.MIN_BYTES + TRAILER_BYTES;

    /** The Ethernet payload of the largest frame. */
    public static final int MAX_FCOE_BYTES = OVERHEAD_BYTES + Frame.MAX_PAYLOAD_BYTES;

    private FcoeFraming() {}

    /** The address that an FC-MAP prefix and a port address make. */
    public static MacAddress address(int fcMap, int portId) {
        return new MacAddress((long) fcMap << 24 | portId);
    }

    /** The Ethernet frame for {@code frame}, which stays the caller's. */
    public static ByteBuf encode(ByteBufAllocator allocator, MacAddress destination, MacAddress source, Frame frame) {
        return write(allocator.directBuffer(length(frame)), destination, source, frame);
    }

    /** Appends the Ethernet frame for {@code frame} to {@code out}, and returns {@code out}. */
    public static ByteBuf write(ByteBuf out, MacAddress destination, MacAddress source, Frame frame) {
        new EthernetHeader(destination, source, ETHER_TYPE).write(out);
        writePayload(frame, out);
        return out;
    }

    /**
     * Sends {@code frame}, which stays the caller's. It is encoded straight into the outgoing buffer, to save a copy.
     */
    public static void transmit(
            EthernetSegment.Port plug,
            ByteBufAllocator allocator,
            MacAddress destination,
            MacAddress source,
            Frame frame) {
        plug.transmit(
                new EthernetHeader(destination, source, ETHER_TYPE),
                length(frame),
                allocator,
                out -> writePayload(frame, out));
    }

    private static int length(Frame frame) {
        return EthernetHeader.BYTES + HEADER_BYTES + FrameContent.length(frame) + TRAILER_BYTES;
    }

    private static void writePayload(Frame frame, ByteBuf out) {
        out.writeLong(0).writeInt(0).writeShort(frame.sof().code());
        FrameContent.write(frame, out);
        out.writeInt(frame.eof().code() << 24);
    }

    /** The frame in an Ethernet frame of this EtherType. It holds its own reference to the buffer. */
    public static Frame decode(ByteBuf ethernet) throws MalformedFrameException {
        int at = ethernet.readerIndex() + EthernetHeader.BYTES;
        int contentBytes = ethernet.writerIndex() - at - HEADER_BYTES - TRAILER_BYTES;
        if (contentBytes < FrameContent.MIN_BYTES || contentBytes % 4 != 0) {
            throw new MalformedFrameException(
                    Drop.TRUNCATED, "an FCoE frame of " + ethernet.readableBytes() + " bytes");
        }
        if (ethernet.getUnsignedByte(at) >>> 4 != 0) {
            throw new MalformedFrameException(Drop.UNSUPPORTED, "an FCoE version other than 0");
        }
        Sof sof = Sof.ofCode(ethernet.getUnsignedByte(at + HEADER_BYTES - 1));
        Eof eof = Eof.ofCode(ethernet.getUnsignedByte(ethernet.writerIndex() - TRAILER_BYTES));
        if (sof == null || eof == null) {
            throw new MalformedFrameException(Drop.BAD_DELIMITER, "an unknown SOF or EOF");
        }
        return FrameContent.read(sof, ethernet, at + HEADER_BYTES, contentBytes, eof);
    }
}
