package org.tapeloop.tape.image;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.cartridge.Run;

/**
 * AWSTAPE: blocks in chunks, each behind its own length, that of the chunk before, and two bytes of flags. Hercules' HET
 * is the same with each block compressed before it is cut into chunks.
 */
final class Aws implements ImageReader {
    static final int HEADER_BYTES = 6;

    private static final int MAX_CHUNK_BYTES = 0xFFFF;
    private static final int BEGINS = 0x80;
    private static final int TAPE_MARK = 0x40;
    private static final int ENDS = 0x20;
    private static final int METHOD = 0x03;
    private static final List<Compression> METHODS = List.of(Compression.NONE, Compression.ZLIB, Compression.BZIP2);

    private record Chunk(int length, int previous, int flags) {
        static Chunk of(ByteBuffer header) {
            return new Chunk(header.getChar(), header.getChar(), header.getChar());
        }

        boolean isTapeMark() {
            return flags == TAPE_MARK && length == 0;
        }

        boolean beginsBlock() {
            return (flags & ~(ENDS | METHOD)) == BEGINS && (flags & METHOD) < METHODS.size();
        }
    }

    private final ImageInput in;
    private int previous;
    private boolean compressed;

    Aws(InputStream in) {
        this.in = new ImageInput(in, "");
    }

    /** Whether an image could begin with these bytes. */
    static boolean couldBegin(byte[] start) {
        if (start.length < HEADER_BYTES) {
            return false;
        }
        Chunk first = Chunk.of(ByteBuffer.wrap(start).order(ByteOrder.LITTLE_ENDIAN));
        return first.previous == 0 && (first.isTapeMark() || first.beginsBlock());
    }

    /** How far the sample is a chain of whole chunks. It unpacks no block, since a few of them can hold gigabytes. */
    static long linkedBytes(byte[] sample) {
        ByteBuffer chunks = ByteBuffer.wrap(sample).order(ByteOrder.LITTLE_ENDIAN);
        int linked = 0;
        int before = 0;
        while (chunks.remaining() >= HEADER_BYTES) {
            Chunk chunk = Chunk.of(chunks);
            if (chunk.previous != before
                    || chunk.length > chunks.remaining()
                    || (chunk.length == 0 && !chunk.isTapeMark())) {
                break;
            }
            before = chunk.length;
            linked = chunks.position() + chunk.length;
            chunks.position(linked);
        }
        return linked;
    }

    static ImageWriter writer(OutputStream out) {
        return new ImageWriter() {
            private int before;

            @Override
            public void write(byte[] record) throws IOException {
                int at = 0;
                do {
                    int length = Math.min(MAX_CHUNK_BYTES, record.length - at);
                    int flags = record.length == 0
                            ? TAPE_MARK
                            : (at == 0 ? BEGINS : 0) | (at + length == record.length ? ENDS : 0);
                    out.write(ByteBuffer.allocate(HEADER_BYTES)
                            .order(ByteOrder.LITTLE_ENDIAN)
                            .putShort((short) length)
                            .putShort((short) before)
                            .putShort((short) flags)
                            .array());
                    out.write(record, at, length);
                    before = length;
                    at += length;
                } while (at < record.length);
            }
        };
    }

    @Override
    public String format() {
        return compressed ? "HET" : "AWSTAPE";
    }

    @Override
    public @Nullable ImageRecord next() throws IOException {
        ByteBuffer header = in.begin(HEADER_BYTES);
        if (header == null) {
            return null;
        }
        Chunk chunk = linked(header);
        if (chunk.isTapeMark()) {
            return ImageRecord.FILEMARK;
        }
        if (!chunk.beginsBlock()) {
            throw in.problem("the flags %04Xh begin no block or tape mark".formatted(chunk.flags));
        }
        int method = chunk.flags & METHOD;
        ByteArrayOutputStream stored = new ByteArrayOutputStream(chunk.length);
        stored.writeBytes(in.bytes(chunk.length));
        while ((chunk.flags & ENDS) == 0) {
            chunk = linked(in.fields(HEADER_BYTES));
            if ((chunk.flags & ~(ENDS | METHOD)) != 0) {
                throw in.problem("the block has no last chunk");
            }
            if (stored.size() + chunk.length > Compression.MAX_STORED_BYTES) {
                throw in.problem("the block is longer than " + Run.MAX_BLOCK_BYTES + " bytes");
            }
            stored.writeBytes(in.bytes(chunk.length));
        }
        compressed |= method != 0;
        return ImageRecord.good(METHODS.get(method).expand(stored.toByteArray(), Run.MAX_BLOCK_BYTES, in));
    }

    private Chunk linked(ByteBuffer header) throws ImageException {
        Chunk chunk = Chunk.of(header);
        if (chunk.previous != previous) {
            throw in.problem(
                    "a header gives the chunk before it %d bytes, and it had %d".formatted(chunk.previous, previous));
        }
        previous = chunk.length;
        return chunk;
    }

    @Override
    public String place() {
        return in.place();
    }

    @Override
    public long bytesRead() {
        return in.offset();
    }
}
