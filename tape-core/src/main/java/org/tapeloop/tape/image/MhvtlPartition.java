package org.tapeloop.tape.image;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.cartridge.Position;
import org.tapeloop.tape.cartridge.Run;

/**
 * One partition of an mhvtl cartridge from a little-endian machine: an index of 512 bytes for each object, and the blocks
 * end to end in a data file. An index entry can hold a host's key, behind the fields that are decoded here.
 */
final class MhvtlPartition implements ImageReader {
    private static final int ENTRY_BYTES = 512;
    private static final int DATA = 11;
    private static final int FILEMARK = 3;
    private static final int ZLIB = 0x01;
    private static final int ENCRYPTED = 0x02;
    private static final int LZO = 0x04;
    private static final int HAS_CRC = 0x08;

    private record Entry(long offset, int type, int flags, int number, int length, int storedLength, int crc) {
        /** The next entry of an index, or null at its end. */
        static @Nullable Entry read(ImageInput index) throws IOException {
            ByteBuffer fields = index.begin(ENTRY_BYTES);
            return fields == null
                    ? null
                    : new Entry(
                            fields.getLong(),
                            fields.getInt(),
                            fields.getInt(),
                            fields.getInt(),
                            fields.getInt(),
                            fields.getInt(),
                            fields.getInt());
        }
    }

    private final int version;
    private final ImageInput index;
    private final ImageInput data;
    private final long dataBytes;
    private int objects;
    private long markedEncrypted;

    MhvtlPartition(int version, ImageInput index, ImageInput data, long dataBytes) {
        this.version = version;
        this.index = index;
        this.data = data;
        this.dataBytes = dataBytes;
    }

    /** It stops at an entry that makes no sense, which {@link #next} will name. */
    static long footprint(ImageInput index) throws IOException {
        long bytes = 0;
        for (Entry entry = Entry.read(index);
                entry != null && (entry.type == DATA || entry.type == FILEMARK);
                entry = Entry.read(index)) {
            bytes += Position.footprint(entry.type == DATA ? entry.length & Run.MAX_BLOCK_BYTES : 0);
        }
        return bytes;
    }

    @Override
    public String format() {
        return "mhvtl version " + version;
    }

    @Override
    public @Nullable ImageRecord next() throws IOException {
        Entry entry = Entry.read(index);
        if (entry == null) {
            // mhvtl does not load such a cartridge either.
            if (data.offset() < dataBytes) {
                throw index.problem("the index ends, and accounts for only %d of the %d bytes of data"
                        .formatted(data.offset(), dataBytes));
            }
            return null;
        }
        if (entry.number != objects) {
            throw index.problem("entry " + objects + " has the number " + entry.number);
        }
        objects++;
        return switch (entry.type) {
            case FILEMARK -> ImageRecord.FILEMARK;
            case DATA -> ImageRecord.good(block(entry));
            default -> throw index.problem("type " + entry.type + " is no block or filemark");
        };
    }

    private byte[] block(Entry entry) throws IOException {
        if (entry.length < 1
                || entry.length > Run.MAX_BLOCK_BYTES
                || entry.storedLength < 1
                || entry.storedLength > Compression.MAX_STORED_BYTES) {
            throw index.problem("no block has %d bytes, stored in %d".formatted(entry.length, entry.storedLength));
        }
        if (entry.offset != data.offset()) {
            throw index.problem("the block is said to be at %d, and the one before it ends at %d"
                    .formatted(entry.offset, data.offset()));
        }
        if ((entry.flags & ~(ZLIB | ENCRYPTED | LZO | HAS_CRC)) != 0) {
            throw index.problem("the flags %Xh are unknown".formatted(entry.flags));
        }
        Compression compression = (entry.flags & LZO) != 0
                ? Compression.LZO
                : (entry.flags & ZLIB) != 0 ? Compression.ZLIB : Compression.NONE;
        byte[] block = compression.expand(data.beginData(entry.storedLength), entry.length, data);
        if (block.length != entry.length) {
            throw data.problem(
                    "the block has %d bytes, and its index entry says %d".formatted(block.length, entry.length));
        }
        if ((entry.flags & HAS_CRC) != 0 && !hasCrc(block, entry.crc)) {
            throw data.problem("the block fails its CRC");
        }
        if ((entry.flags & ENCRYPTED) != 0) {
            markedEncrypted++;
        }
        return block;
    }

    /**
     * mhvtl 1.6-1 and 1.6-2 left out the inversions with which CRC32C begins and ends. A CRC is linear, so what they add
     * is the CRC32C of as many zeros. Each block may be of either kind, since a later mhvtl may have appended to the tape.
     */
    private static boolean hasCrc(byte[] block, int stored) {
        int crc = crc32c(block);
        return stored == crc || stored == (crc ^ crc32c(new byte[block.length]));
    }

    private static int crc32c(byte[] bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes);
        return (int) crc.getValue();
    }

    @Override
    public String place() {
        return index.place();
    }

    @Override
    public long bytesRead() {
        return data.offset();
    }

    @Override
    public long markedEncrypted() {
        return markedEncrypted;
    }
}
