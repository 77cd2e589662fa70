package org.tapeloop.tape.cartridge;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.disk.DiskFile;

/**
 * The header before each block or filemark. The body that follows is the metadata and then the stored data.
 *
 * <pre>
 *  0 marker (8)   8 objects before (8)   16 filemarks before (8)   24 epoch (4)
 * 28 kind (1)    29 encoding (1)         30 metadata length (2)    32 stored length (4)
 * 36 logical length (4)                  40 body CRC (4)           44 header CRC (4), which also covers the offset
 * </pre>
 */
record RecordHeader(
        Position at,
        long epoch,
        int kind,
        int encoding,
        int metadataLength,
        int storedLength,
        int logicalLength,
        int bodyCrc) {
    static final int BYTES = 48;
    static final int BLOCK = 1;
    static final int FILEMARK = 2;

    /** A block that its image flagged as bad. The body is what was recovered of it, stored plain, and may be empty. */
    static final int FLAGGED_BAD = 3;

    static final int PLAIN = 0;
    static final int LZ4 = 0x01;
    static final int AES_256_GCM = 0x10;

    /** Room for a block that encryption has made longer. */
    private static final int MAX_STORED_BYTES = 17 << 20;

    static final int MAX_RECORD_BYTES = BYTES + 0xFFFF + MAX_STORED_BYTES;

    private static final int OBJECTS = 8;
    private static final int FILEMARKS = 16;
    private static final int EPOCH = 24;
    private static final int KIND = 28;
    private static final int ENCODING = 29;
    private static final int METADATA_LENGTH = 30;
    private static final int STORED_LENGTH = 32;
    private static final int LOGICAL_LENGTH = 36;
    private static final int BODY_CRC = 40;
    private static final int HEADER_CRC = 44;

    /** The header at {@code start} in the buffer, or null unless this cartridge wrote it at {@code offset}. */
    static @Nullable RecordHeader decode(ByteBuffer buffer, int start, long marker, long offset) {
        if (buffer.getLong(start) != marker
                || buffer.getInt(start + HEADER_CRC) != Checksum.placed(buffer, start, HEADER_CRC, offset)) {
            return null;
        }
        int storedLength = buffer.getInt(start + STORED_LENGTH);
        if (storedLength < 0 || storedLength > MAX_STORED_BYTES) {
            return null;
        }
        return new RecordHeader(
                new Position(buffer.getLong(start + OBJECTS), buffer.getLong(start + FILEMARKS), offset),
                Integer.toUnsignedLong(buffer.getInt(start + EPOCH)),
                Byte.toUnsignedInt(buffer.get(start + KIND)),
                Byte.toUnsignedInt(buffer.get(start + ENCODING)),
                Short.toUnsignedInt(buffer.getShort(start + METADATA_LENGTH)),
                storedLength,
                buffer.getInt(start + LOGICAL_LENGTH),
                buffer.getInt(start + BODY_CRC));
    }

    /** Reads the header from a file, as {@link #decode} does. Null also if the file ends too soon. */
    static @Nullable RecordHeader read(DiskFile records, long marker, long offset) throws IOException {
        if (records.size() - offset < BYTES) {
            return null;
        }
        ByteBuffer bytes = ByteBuffer.allocate(BYTES);
        records.read(offset, bytes);
        return decode(bytes, 0, marker, offset);
    }

    /** The marker of the cartridge that wrote the file's first header, if that is sound. No host can have forged it. */
    static OptionalLong firstMarker(DiskFile records) throws IOException {
        if (records.size() < BYTES) {
            return OptionalLong.empty();
        }
        ByteBuffer bytes = ByteBuffer.allocate(BYTES);
        records.read(0, bytes);
        long marker = bytes.getLong(0);
        return decode(bytes, 0, marker, 0) == null ? OptionalLong.empty() : OptionalLong.of(marker);
    }

    void encode(ByteBuffer out, long marker) {
        int start = out.position();
        out.putLong(marker)
                .putLong(at.objects())
                .putLong(at.filemarks())
                .putInt((int) epoch)
                .put((byte) kind)
                .put((byte) encoding)
                .putShort((short) metadataLength)
                .putInt(storedLength)
                .putInt(logicalLength)
                .putInt(bodyCrc);
        out.putInt(Checksum.placed(out, start, HEADER_CRC, at.offset()));
    }

    int bodyLength() {
        return metadataLength + storedLength;
    }

    boolean has(int method) {
        return (encoding & method) != 0;
    }

    boolean isKnownBlock() {
        return kind == BLOCK
                && (encoding & ~(LZ4 | AES_256_GCM)) == 0
                && logicalLength > 0
                && logicalLength <= Run.MAX_BLOCK_BYTES;
    }

    Position next() {
        return new Position(
                at.objects() + 1, at.filemarks() + (kind == FILEMARK ? 1 : 0), at.offset() + BYTES + bodyLength());
    }
}
