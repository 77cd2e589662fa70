package org.tapeloop.host;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** The data that a command returned. Bytes beyond its end read as zero, so a wrong length field cannot cause an exception. */
final class ResponseData {
    private final byte[] bytes;

    ResponseData(byte[] bytes) {
        this.bytes = bytes;
    }

    int length() {
        return bytes.length;
    }

    int u8(int offset) {
        return offset < bytes.length ? bytes[offset] & 0xFF : 0;
    }

    int u16(int offset) {
        return u8(offset) << 8 | u8(offset + 1);
    }

    int u24(int offset) {
        return u8(offset) << 16 | u16(offset + 1);
    }

    boolean has(int offset, int mask) {
        return (u8(offset) & mask) != 0;
    }

    /** At most {@code length} bytes: those that are there. */
    ResponseData slice(int offset, int length) {
        int start = Math.min(offset, bytes.length);
        return new ResponseData(Arrays.copyOfRange(bytes, start, start + Math.min(length, bytes.length - start)));
    }

    /** An ASCII field without its padding, and with {@code ?} for each character that is not printable. */
    String text(int offset, int length) {
        return new String(slice(offset, length).bytes, StandardCharsets.ISO_8859_1)
                .replace('\0', ' ')
                .replaceAll("[^ -~]", "?")
                .strip();
    }
}
