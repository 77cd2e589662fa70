package org.tapeloop.tape.drive;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import org.jspecify.annotations.Nullable;

/** Logical block protection: whether a CRC, and which, follows each block on the link. */
public record BlockProtection(BlockCrc method, boolean onWrite, boolean onRead) {
    public static final BlockProtection NONE = new BlockProtection(BlockCrc.CASTAGNOLI, false, false);
    public static final int BYTES = 4;

    /** Checks each block, and returns them without their CRCs in a buffer that the caller releases; null if one fails. */
    @Nullable
    ByteBuf strip(ByteBuf data, int guardedLength, ByteBufAllocator allocator) {
        int length = guardedLength - BYTES;
        int count = data.readableBytes() / guardedLength;
        for (int start = data.readerIndex(); start < data.writerIndex(); start += guardedLength) {
            if (method.of(data.slice(start, length)) != data.getInt(start + length)) {
                return null;
            }
        }
        if (count == 1) {
            return data.retainedSlice(data.readerIndex(), length);
        }
        ByteBuf blocks = allocator.directBuffer(count * length);
        for (int start = data.readerIndex(); start < data.writerIndex(); start += guardedLength) {
            blocks.writeBytes(data, start, length);
        }
        return blocks;
    }

    /** Takes over the block, and returns it with its CRC. */
    ByteBuf append(ByteBuf block, ByteBufAllocator allocator) {
        try {
            int crc = method.of(block);
            return allocator
                    .directBuffer(block.readableBytes() + BYTES)
                    .writeBytes(block)
                    .writeInt(crc);
        } finally {
            block.release();
        }
    }
}
