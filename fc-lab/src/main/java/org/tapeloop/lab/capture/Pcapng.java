package org.tapeloop.lab.capture;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.text.Choices;

/**
 * The pcapng blocks that Tapeloop writes. A capture has two interfaces, "ethernet" and "loop", and both carry FCoE: a
 * loop frame keeps its delimiters and CRC inside it. Wireshark does have a link type for bare Fibre Channel, but on
 * that one it reassembles sequences wrongly and reports an error for every read or write of several frames.
 */
public final class Pcapng {
    static final int SECTION_HEADER = 0x0A0D0D0A;
    static final int INTERFACE_DESCRIPTION = 1;
    static final int ENHANCED_PACKET = 6;
    static final int BYTE_ORDER_MAGIC = 0x1A2B3C4D;
    static final int LINKTYPE_ETHERNET = 1;

    private static final int OPTION_INTERFACE_NAME = 2;
    private static final int PACKET_OVERHEAD_BYTES = 32;

    /** "AL", locally administered: the prefix of the made-up Ethernet addresses around a loop frame. */
    private static final int LOOP_MAC_PREFIX = 0x02414C;

    /** Where a frame was seen, in the order of the interfaces. */
    public enum Medium {
        ETHERNET,
        LOOP
    }

    private Pcapng() {}

    public static void writeHeader(ByteBuf out) {
        block(
                out,
                SECTION_HEADER,
                Unpooled.buffer()
                        .writeIntLE(BYTE_ORDER_MAGIC)
                        .writeShortLE(1)
                        .writeShortLE(0)
                        .writeLongLE(-1));
        for (Medium medium : Medium.values()) {
            byte[] name = Choices.nameOf(medium).getBytes(StandardCharsets.US_ASCII);
            block(
                    out,
                    INTERFACE_DESCRIPTION,
                    Unpooled.buffer()
                            .writeIntLE(LINKTYPE_ETHERNET)
                            .writeIntLE(0)
                            .writeShortLE(OPTION_INTERFACE_NAME)
                            .writeShortLE(name.length)
                            .writeBytes(name)
                            .writeZero(-name.length & 3)
                            .writeIntLE(0));
        }
    }

    private static void block(ByteBuf out, int type, ByteBuf body) {
        int bytes = 3 * Integer.BYTES + body.readableBytes();
        out.writeIntLE(type).writeIntLE(bytes).writeBytes(body).writeIntLE(bytes);
    }

    public static int packetBytes(ByteBuf frame) {
        return PACKET_OVERHEAD_BYTES + ((frame.readableBytes() + 3) & ~3);
    }

    /** Appends an Ethernet frame, which it only borrows. */
    public static void writePacket(ByteBuf out, Medium medium, long epochMicros, ByteBuf frame) {
        int length = frame.readableBytes();
        out.writeIntLE(ENHANCED_PACKET).writeIntLE(packetBytes(frame)).writeIntLE(medium == Medium.LOOP ? 1 : 0);
        out.writeIntLE((int) (epochMicros >>> 32))
                .writeIntLE((int) epochMicros)
                .writeIntLE(length)
                .writeIntLE(length);
        out.writeBytes(frame, frame.readerIndex(), length);
        KeyRedaction.apply(out.slice(out.writerIndex() - length, length));
        out.writeZero(-length & 3).writeIntLE(packetBytes(frame));
    }

    /** Whether it is one of the addresses that {@link #wrap} makes up. */
    public static boolean isLoopAddress(@Nullable MacAddress address) {
        return address != null && address.bits() >>> 24 == LOOP_MAC_PREFIX;
    }

    /** The Ethernet frame that stands for a loop frame. The caller releases it. */
    public static ByteBuf wrap(Frame frame, ByteBufAllocator allocator) {
        return wrap(frame, allocator.heapBuffer());
    }

    /** Appends the same to {@code out}, and returns that. */
    public static ByteBuf wrap(Frame frame, ByteBuf out) {
        return FcoeFraming.write(
                out,
                FcoeFraming.address(LOOP_MAC_PREFIX, frame.header().dId()),
                FcoeFraming.address(LOOP_MAC_PREFIX, frame.header().sId()),
                frame);
    }
}
