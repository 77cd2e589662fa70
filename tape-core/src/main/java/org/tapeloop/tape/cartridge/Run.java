package org.tapeloop.tape.cartridge;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;

/** What one command writes: blocks of one length that lie end to end in {@code data}, or (length 0) filemarks. */
public record Run(ByteBuf data, int blockLength, int count, Encoding encoding) {
    public static final int MAX_BLOCK_BYTES = 0xFF_FFFF;

    public Run {
        if (count <= 0
                || blockLength < 0
                || blockLength > MAX_BLOCK_BYTES
                || data.readableBytes() != (long) blockLength * count) {
            throw new IllegalArgumentException(
                    data.readableBytes() + " bytes are not " + count + " blocks of " + blockLength);
        }
    }

    public static Run block(ByteBuf data) {
        return blocks(data, data.readableBytes());
    }

    public static Run blocks(ByteBuf data, int blockLength) {
        if (blockLength == 0) {
            throw new IllegalArgumentException("a block has at least one byte");
        }
        return new Run(data, blockLength, data.readableBytes() / blockLength, Encoding.PLAIN);
    }

    public static Run filemarks(int count) {
        return new Run(Unpooled.EMPTY_BUFFER, 0, count, Encoding.PLAIN);
    }

    /** A block that no host can read. It keeps whatever was recovered of it, which may be nothing. */
    public static Run flaggedBad(ByteBuf recovered) {
        return new Run(recovered, recovered.readableBytes(), 1, Encoding.FLAGGED_BAD);
    }

    public boolean isFilemarks() {
        return blockLength == 0 && !encoding.flaggedBad();
    }

    /** The same blocks, to be stored in that way. */
    public Run encoded(Encoding how) {
        return new Run(data, blockLength, count, how);
    }

    /** Some of its objects, which share its data. */
    public Run part(int first, int objects) {
        return new Run(
                data.slice(data.readerIndex() + first * blockLength, objects * blockLength),
                blockLength,
                objects,
                encoding);
    }

    /** The capacity that it takes if nothing shrinks. */
    public long footprint() {
        return count * encoding.footprint(blockLength);
    }
}
