package org.tapeloop.adapter.isp;

import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;
import org.tapeloop.adapter.pci.DmaException;

/**
 * A buffer in the guest's memory, as data segment descriptors of 12 bytes: an address and a length. They fill the end of
 * a request's first entry, and then five places in each continuation entry.
 */
final class ScatterList {
    private static final int DESCRIPTOR_BYTES = 12;
    private static final int IN_CONTINUATION = 5;
    private static final int CONTINUATION_HEADER_BYTES = 4;

    private final ByteBuf entries;
    private final int offset;
    private final int first;
    private final int count;

    private ScatterList(ByteBuf entries, int offset, int first, int count) {
        this.entries = entries;
        this.offset = offset;
        this.first = first;
        this.count = count;
    }

    /** The {@code count} descriptors from number {@code first} on, where number 0 is at {@code offset}. Null if the request has too few entries. */
    static @Nullable ScatterList of(Iocb iocb, int offset, int first, int count) {
        int continuations = iocb.entries.capacity() / Iocb.BYTES - 1;
        int places = (Iocb.BYTES - offset) / DESCRIPTOR_BYTES + continuations * IN_CONTINUATION;
        return first + count <= places ? new ScatterList(iocb.entries, offset, first, count) : null;
    }

    private int descriptor(int index) {
        int beyond = first + index - (Iocb.BYTES - offset) / DESCRIPTOR_BYTES;
        if (beyond < 0) {
            return offset + (first + index) * DESCRIPTOR_BYTES;
        }
        return (1 + beyond / IN_CONTINUATION) * Iocb.BYTES
                + CONTINUATION_HEADER_BYTES
                + beyond % IN_CONTINUATION * DESCRIPTOR_BYTES;
    }

    long bytes() {
        long total = 0;
        for (int index = 0; index < count; index++) {
            total += entries.getUnsignedIntLE(descriptor(index) + 8);
        }
        return total;
    }

    /** Fills {@code into} to its capacity, which the segments must cover. */
    void gather(Dma dma, ByteBuf into) throws DmaException {
        for (int index = 0; index < count && into.isWritable(); index++) {
            int at = descriptor(index);
            dma.read(entries.getLongLE(at), into, (int)
                    Math.min(entries.getUnsignedIntLE(at + 8), into.writableBytes()));
        }
    }

    /** Copies as much of {@code from} as the segments hold. */
    void scatter(Dma dma, ByteBuf from) throws DmaException {
        for (int index = 0; index < count && from.isReadable(); index++) {
            int at = descriptor(index);
            dma.write(entries.getLongLE(at), from, (int)
                    Math.min(entries.getUnsignedIntLE(at + 8), from.readableBytes()));
        }
    }
}
