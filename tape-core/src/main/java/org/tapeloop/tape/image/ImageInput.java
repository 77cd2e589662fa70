package org.tapeloop.tape.image;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** A stream that knows its offset, and that of the record being read. */
final class ImageInput {
    private final InputStream in;
    private final String prefix;
    private long offset;
    private long recordOffset;

    /** The {@code prefix} names the file, in an image that has several. */
    ImageInput(InputStream in, String prefix) {
        this.in = in;
        this.prefix = prefix;
    }

    /** Reads the header that begins a record; null if the stream has ended before it. */
    @Nullable
    ByteBuffer begin(int length) throws IOException {
        recordOffset = offset;
        byte[] header = bytesOrEnd(length);
        return header == null ? null : littleEndian(header);
    }

    /** Reads data that begins a record. */
    byte[] beginData(int length) throws IOException {
        recordOffset = offset;
        return bytes(length);
    }

    ByteBuffer fields(int length) throws IOException {
        return littleEndian(bytes(length));
    }

    byte[] bytes(int length) throws IOException {
        return whole(in.readNBytes(length), length);
    }

    /** Null if the stream has ended before the first of them. */
    byte @Nullable [] bytesOrEnd(int length) throws IOException {
        byte[] read = in.readNBytes(length);
        return read.length == 0 ? null : whole(read, length);
    }

    long offset() {
        return offset;
    }

    String place() {
        return prefix + "offset " + recordOffset;
    }

    ImageException problem(String cause) {
        return new ImageException(place(), cause);
    }

    private byte[] whole(byte[] read, int wanted) throws ImageException {
        offset += read.length;
        if (read.length < wanted) {
            throw problem("the record is cut short: the file ends at offset " + offset);
        }
        return read;
    }

    private static ByteBuffer littleEndian(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
