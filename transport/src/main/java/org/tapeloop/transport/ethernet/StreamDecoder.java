package org.tapeloop.transport.ethernet;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.runtime.Counters;

/**
 * Finds the Ethernet frames in QEMU's stream: each has a 4-byte big-endian length before it. Frames are passed on in
 * place; only one that straddles two reads is copied.
 */
final class StreamDecoder {
    static final int LENGTH_BYTES = 4;

    /** A jumbo frame. A longer one is skipped. */
    static final int MAX_FRAME_BYTES = 9216;

    /** QEMU's own limit. A longer length means that this is no such stream, or that its place in it is lost. */
    private static final int MAX_PLAUSIBLE_BYTES = 4096 + 65536;

    private final ByteBufAllocator allocator;
    private final Counters<Drop> drops;
    private final Consumer<ByteBuf> onFrame;
    private @Nullable ByteBuf partial;
    private long length;
    private int lengthBytesSeen;
    private long toSkip;

    /** {@code onFrame} borrows each frame. */
    StreamDecoder(ByteBufAllocator allocator, Counters<Drop> drops, Consumer<ByteBuf> onFrame) {
        this.allocator = allocator;
        this.drops = drops;
        this.onFrame = onFrame;
    }

    /** Consumes all of {@code in}. False if the stream is garbage, from which there is no way back. */
    boolean decode(ByteBuf in) {
        while (in.isReadable()) {
            if (toSkip > 0) {
                int skipped = (int) Math.min(toSkip, in.readableBytes());
                in.skipBytes(skipped);
                toSkip -= skipped;
            } else if (partial != null) {
                gather(partial, in);
            } else {
                length = length << 8 | in.readUnsignedByte();
                if (++lengthBytesSeen == LENGTH_BYTES && !begin(in)) {
                    return false;
                }
            }
        }
        return true;
    }

    private boolean begin(ByteBuf in) {
        long bytes = length;
        length = 0;
        lengthBytesSeen = 0;
        if (bytes > MAX_PLAUSIBLE_BYTES) {
            drops.increment(Drop.GARBAGE);
            return false;
        }
        if (bytes > MAX_FRAME_BYTES) {
            drops.increment(Drop.OVERSIZED);
            toSkip = bytes;
        } else if (bytes <= in.readableBytes()) {
            onFrame.accept(in.readSlice((int) bytes));
        } else {
            partial = allocator.directBuffer((int) bytes, (int) bytes);
        }
        return true;
    }

    private void gather(ByteBuf frame, ByteBuf in) {
        frame.writeBytes(in, Math.min(frame.maxWritableBytes(), in.readableBytes()));
        if (frame.maxWritableBytes() == 0) {
            partial = null;
            try {
                onFrame.accept(frame);
            } finally {
                frame.release();
            }
        }
    }

    void endOfStream() {
        if (partial != null || lengthBytesSeen > 0) {
            drops.increment(Drop.TRUNCATED);
        }
        if (partial != null) {
            partial.release();
            partial = null;
        }
    }
}
