package org.tapeloop.transport.packet;

import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.ethernet.VlanTag;

/**
 * Native memory for the frames of one recvmmsg or sendmmsg.
 *
 * <pre>
 * mmsghdr (64)   16 iov   24 iovlen   32 control   40 controllen   56 len
 * iovec (16)      0 base   8 len
 * cmsghdr (40)    8 level  12 type, then tpacket_auxdata:  16 status   32 vlan_tci
 * </pre>
 */
final class MessageBatch implements AutoCloseable {
    static final int FRAMES = 64;

    /** More than the longest FCoE frame with a tag. */
    static final int FRAME_BYTES = 2304;

    private static final int HEADER_BYTES = 64;
    private static final int IOV = 16;
    private static final int IOV_COUNT = 24;
    private static final int CONTROL = 32;
    private static final int CONTROL_LENGTH = 40;
    private static final int MESSAGE_LENGTH = 56;
    private static final int IOVEC_BYTES = 16;
    private static final int IOVEC_LENGTH = 8;
    private static final int CONTROL_BYTES = 40;
    private static final int AUX_STATUS = 16;
    private static final int AUX_VLAN_TCI = 32;
    private static final int TP_STATUS_VLAN_VALID = 1 << 4;

    /** Makes the kernel give the whole length of a frame that it has cut. */
    private static final int MSG_TRUNC = 0x20;

    private static final int IOVECS_AT = FRAMES * HEADER_BYTES;
    private static final int CONTROLS_AT = IOVECS_AT + FRAMES * IOVEC_BYTES;
    private static final int FRAMES_AT = CONTROLS_AT + FRAMES * CONTROL_BYTES;

    private final Memory memory = new Memory(FRAMES_AT + FRAMES * FRAME_BYTES);
    private final ByteBuffer structs = memory.getByteBuffer(0, FRAMES_AT);
    private final ByteBuf frames = Unpooled.wrappedBuffer(memory.getByteBuffer(FRAMES_AT, FRAMES * FRAME_BYTES));

    MessageBatch() {
        memory.clear();
        long base = Pointer.nativeValue(memory);
        for (int slot = 0; slot < FRAMES; slot++) {
            structs.putLong(header(slot) + IOV, base + iovec(slot));
            structs.putLong(header(slot) + IOV_COUNT, 1);
            structs.putLong(header(slot) + CONTROL, base + control(slot));
            structs.putLong(iovec(slot), base + FRAMES_AT + (long) slot * FRAME_BYTES);
            structs.putLong(iovec(slot) + IOVEC_LENGTH, FRAME_BYTES);
        }
    }

    private static int header(int slot) {
        return slot * HEADER_BYTES;
    }

    private static int iovec(int slot) {
        return IOVECS_AT + slot * IOVEC_BYTES;
    }

    private static int control(int slot) {
        return CONTROLS_AT + slot * CONTROL_BYTES;
    }

    /** The number of frames that have come, or -1. */
    int receive(PacketSocket socket) {
        for (int slot = 0; slot < FRAMES; slot++) {
            structs.putLong(header(slot) + CONTROL_LENGTH, CONTROL_BYTES);
        }
        return Libc.recvmmsg(socket.fd, memory, FRAMES, MSG_TRUNC, null);
    }

    /** A copy of a frame as it was on the wire, with its VLAN tag put back. Null if it was too long. */
    @Nullable
    ByteBuf copyOut(int slot, ByteBufAllocator allocator) {
        int length = structs.getInt(header(slot) + MESSAGE_LENGTH);
        if (length > FRAME_BYTES) {
            return null;
        }
        int at = slot * FRAME_BYTES;
        ByteBuf frame = allocator.directBuffer(length + VlanTag.BYTES).writeBytes(frames, at, VlanTag.OFFSET);
        // The auxiliary data is the one control message that the socket has asked for.
        if ((structs.getInt(control(slot) + AUX_STATUS) & TP_STATUS_VLAN_VALID) != 0) {
            frame.writeShort(VlanTag.ETHER_TYPE).writeShort(structs.getShort(control(slot) + AUX_VLAN_TCI));
        }
        return frame.writeBytes(frames, at + VlanTag.OFFSET, length - VlanTag.OFFSET);
    }

    void copyIn(int slot, ByteBuf frame) {
        frames.setBytes(slot * FRAME_BYTES, frame, frame.readerIndex(), frame.readableBytes());
        structs.putLong(iovec(slot) + IOVEC_LENGTH, frame.readableBytes());
    }

    /** The number of frames that have left, or -1 if the first could not. */
    int send(PacketSocket socket, int count) {
        return Libc.sendmmsg(socket.fd, memory, count, 0);
    }

    @Override
    public void close() {
        frames.release();
        memory.close();
    }
}
