package org.tapeloop.tape.cartridge;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.tapeloop.tape.disk.DiskFile;

/**
 * Turns runs into records and index entries, with one gathering write to each file for a batch. Headers and small
 * blocks are packed into a staging buffer; larger blocks go to the kernel from where they lie.
 */
final class RecordWriter implements AutoCloseable {
    /** Below this, copying a block costs less than one more part in the write. */
    private static final int COPY_BELOW_BYTES = 2048;

    private static final int STAGING_BYTES = 128 << 10;

    private final DiskFile records;
    private final Index index;
    private final long marker;
    private final long epoch;
    private final BlockCodec codec;
    private final ByteBufAllocator allocator;
    private final List<ByteBuf> encoded = new ArrayList<>();
    private final ByteBuf stagingMemory;
    private final ByteBuffer staging;
    private final List<ByteBuffer> parts = new ArrayList<>();
    private int stagedFrom;
    private Position written;
    private Position next;

    RecordWriter(
            DiskFile records,
            Index index,
            long marker,
            long epoch,
            Position at,
            BlockCodec codec,
            ByteBufAllocator allocator) {
        this.codec = codec;
        this.allocator = allocator;
        this.records = records;
        this.index = index;
        this.marker = marker;
        this.epoch = epoch;
        written = at;
        next = at;
        stagingMemory = allocateStaging();
        staging = stagingMemory.nioBuffer(0, STAGING_BYTES);
    }

    /** Falls back to the heap if buffered writes have used up direct memory, since only writing them frees it. */
    private ByteBuf allocateStaging() {
        try {
            return allocator.directBuffer(STAGING_BYTES);
        } catch (OutOfMemoryError e) {
            return Unpooled.buffer(STAGING_BYTES);
        }
    }

    void add(Run run) throws IOException {
        int length = run.blockLength();
        for (int i = 0; i < run.count(); i++) {
            ByteBuf block = run.data().slice(run.data().readerIndex() + i * length, length);
            BlockCodec.Body stored = codec.encode(block, next.objects(), run.encoding());
            if (stored.encoding() != RecordHeader.PLAIN) {
                encoded.add(stored.bytes());
            }
            int bodyLength = stored.bytes().readableBytes();
            ByteBuffer[] body = stored.bytes().nioBuffers();
            RecordHeader header = new RecordHeader(
                    next,
                    epoch,
                    kindOf(run),
                    stored.encoding(),
                    stored.metadataLength(),
                    bodyLength - stored.metadataLength(),
                    length,
                    Checksum.of(body));
            header.encode(staging, marker);
            if (bodyLength >= COPY_BELOW_BYTES) {
                endStagedPart();
                Collections.addAll(parts, body);
            } else if (length > 0) {
                for (ByteBuffer part : body) {
                    staging.put(part);
                }
            }
            next = header.next();
            if (!index.add(next) || staging.remaining() < RecordHeader.BYTES + COPY_BELOW_BYTES) {
                flush();
            }
        }
    }

    private static int kindOf(Run run) {
        if (run.encoding().flaggedBad()) {
            return RecordHeader.FLAGGED_BAD;
        }
        return run.isFilemarks() ? RecordHeader.FILEMARK : RecordHeader.BLOCK;
    }

    /** Hands everything to the files, and returns the position behind it. */
    Position flush() throws IOException {
        endStagedPart();
        if (!parts.isEmpty()) {
            records.append(written.offset(), allocator, parts.toArray(ByteBuffer[]::new));
            index.flush();
        }
        written = next;
        parts.clear();
        releaseEncoded();
        staging.clear();
        stagedFrom = 0;
        return written;
    }

    private void endStagedPart() {
        if (staging.position() > stagedFrom) {
            parts.add(staging.slice(stagedFrom, staging.position() - stagedFrom));
            stagedFrom = staging.position();
        }
    }

    private void releaseEncoded() {
        encoded.forEach(ByteBuf::release);
        encoded.clear();
    }

    @Override
    public void close() {
        releaseEncoded();
        index.discardPending();
        stagingMemory.release();
    }
}
