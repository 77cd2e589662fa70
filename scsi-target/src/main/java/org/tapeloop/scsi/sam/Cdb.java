package org.tapeloop.scsi.sam;

import java.util.Arrays;
import java.util.HexFormat;

/** A command descriptor block, zero-filled to 16 bytes as FCP carries it. Fields are big-endian and unsigned. */
public final class Cdb {
    public static final int MAX_BYTES = 16;

    private final byte[] bytes;

    public Cdb(byte[] bytes) {
        if (bytes.length == 0 || bytes.length > MAX_BYTES) {
            throw new IllegalArgumentException("a CDB has 1 to 16 bytes, not " + bytes.length);
        }
        this.bytes = Arrays.copyOf(bytes, MAX_BYTES);
    }

    /** From hexadecimal digits, with any spaces between bytes. */
    public static Cdb parse(String hex) {
        return new Cdb(HexFormat.of().parseHex(hex.replace(" ", "")));
    }

    /** Six bytes with no flags and a count in bytes 2 to 4, as READ(6) and WRITE(6) of a tape are. */
    public static Cdb withCount(int opcode, int count) {
        return new Cdb(new byte[] {(byte) opcode, 0, (byte) (count >> 16), (byte) (count >> 8), (byte) count, 0});
    }

    public int opcode() {
        return u8(0);
    }

    public boolean bit(int offset, int bit) {
        return (bytes[offset] >> bit & 1) != 0;
    }

    public int u8(int offset) {
        return bytes[offset] & 0xFF;
    }

    public int u16(int offset) {
        return u8(offset) << 8 | u8(offset + 1);
    }

    public int u24(int offset) {
        return u8(offset) << 16 | u16(offset + 1);
    }

    public long u32(int offset) {
        return (long) u8(offset) << 24 | u24(offset + 1);
    }

    public byte[] toByteArray() {
        return bytes.clone();
    }

    @Override
    public String toString() {
        return HexFormat.ofDelimiter(" ").formatHex(bytes);
    }
}
