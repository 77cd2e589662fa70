package org.tapeloop.tape.image;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.cartridge.Run;

/**
 * One partition of an mhvtl cartridge from a little-endian machine: an index of 512 bytes for each object, and the blocks
 * end to end in a data file. An index entry can hold a host's key, behind the fields that are decoded here.
 */
public final class Mhvtl implements ImageReader {
    /** A cartridge's folder. */
    public interface Folder {
        /** The size of a file, or 0 if it is not there. */
        long size(String name) throws IOException;

        /** The folder's owner closes the stream. */
        InputStream open(String name) throws IOException;
    }

    private static final int OLDEST_VERSION = 3;

    /** The first to number its files by partition. */
    private static final int NEWEST_VERSION = 6;

    private static final int ENTRY_BYTES = 512;
    private static final int DATA = 11;
    private static final int FILEMARK = 3;
    private static final int ZLIB = 0x01;
    private static final int ENCRYPTED = 0x02;
    private static final int LZO = 0x04;
    private static final int HAS_CRC = 0x08;

    private record Entry(long offset, int type, int flags, int number, int length, int storedLength, int crc) {}

    private final int version;
    private final ImageInput index;
    private final ImageInput data;
    private final long dataBytes;
    private int objects;
    private long markedEncrypted;

    /** With no {@code partition}, a cartridge that has records beyond partition 0 is refused. */
    public Mhvtl(Folder folder, @Nullable Integer partition) throws IOException {
        version = versionOf(folder);
        int chosen = Objects.requireNonNullElse(partition, 0);
        if (version < NEWEST_VERSION && chosen != 0) {
            throw new IllegalArgumentException("an mhvtl cartridge of version " + version + " has only partition 0");
        }
        for (int other = 1;
                partition == null && folder.size("meta." + other) + folder.size("indx." + other) > 0;
                other++) {
            if (folder.size("indx." + other) > 0) {
                throw new IllegalArgumentException(
                        "the cartridge has records in partition " + other + "; choose one with --partition");
            }
        }
        String suffix = version < NEWEST_VERSION ? "" : "." + chosen;
        index = input(folder, "indx" + suffix);
        data = input(folder, "data" + suffix);
        dataBytes = folder.size("data" + suffix);
    }

    /** The cartridge memory begins with the version. Version 3 keeps it at the start of the file meta. */
    private static int versionOf(Folder folder) throws IOException {
        String name = folder.size("mam") > 0 ? "mam" : "meta";
        if (folder.size(name) == 0) {
            throw new IOException("it is no mhvtl cartridge: it has no file mam or meta");
        }
        ImageInput memory = input(folder, name);
        int version = memory.fields(Integer.BYTES).getInt();
        if (version < OLDEST_VERSION || version > NEWEST_VERSION) {
            throw memory.problem("the mhvtl format is %s; Tapeloop reads %d to %d"
                    .formatted(Integer.toUnsignedString(version), OLDEST_VERSION, NEWEST_VERSION));
        }
        return version;
    }

    private static ImageInput input(Folder folder, String name) throws IOException {
        return new ImageInput(folder.open(name), name + ", ");
    }

    /** What {@link #bytesRead} will come to. */
    public long dataBytes() {
        return dataBytes;
    }

    @Override
    public String format() {
        return "mhvtl version " + version;
    }

    @Override
    public byte @Nullable [] next() throws IOException {
        ByteBuffer fields = index.begin(ENTRY_BYTES);
        if (fields == null) {
            // mhvtl does not load such a cartridge either.
            if (data.offset() < dataBytes) {
                throw index.problem("the index ends, and accounts for only %d of the %d bytes of data"
                        .formatted(data.offset(), dataBytes));
            }
            return null;
        }
        Entry entry = new Entry(
                fields.getLong(),
                fields.getInt(),
                fields.getInt(),
                fields.getInt(),
                fields.getInt(),
                fields.getInt(),
                fields.getInt());
        if (entry.number != objects) {
            throw index.problem("entry " + objects + " has the number " + entry.number);
        }
        objects++;
        return switch (entry.type) {
            case FILEMARK -> new byte[0];
            case DATA -> block(entry);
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
        CRC32C crc = new CRC32C();
        crc.update(block);
        if ((entry.flags & HAS_CRC) != 0 && (int) crc.getValue() != entry.crc) {
            throw data.problem("the block fails its CRC");
        }
        if ((entry.flags & ENCRYPTED) != 0) {
            markedEncrypted++;
        }
        return block;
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
