package org.tapeloop.scsi.field;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/** Builds the byte strings that devices return. */
public final class Bytes {
    private Bytes() {}

    /** From hexadecimal digits, with any white space between bytes. */
    public static byte[] hex(String digits) {
        return HexFormat.of().parseHex(digits.replaceAll("\\s", ""));
    }

    /** An ASCII field: left-aligned, cut or padded with blanks to its width, with {@code ?} for what is not graphic. */
    public static byte[] ascii(String text, int width) {
        byte[] field = new byte[width];
        for (int i = 0; i < width; i++) {
            char c = i < text.length() ? text.charAt(i) : ' ';
            field[i] = (byte) (c >= ' ' && c <= '~' ? c : '?');
        }
        return field;
    }

    /** A SCSI name string: UTF-8, ended by a null, and padded with nulls to a multiple of four bytes. */
    public static byte[] nameString(String name) {
        byte[] text = name.getBytes(StandardCharsets.UTF_8);
        return Arrays.copyOf(text, (text.length / 4 + 1) * 4);
    }

    /** The low {@code width} bytes of a number, big-endian. */
    public static byte[] number(long value, int width) {
        return Arrays.copyOfRange(
                ByteBuffer.allocate(Long.BYTES).putLong(value).array(), Long.BYTES - width, Long.BYTES);
    }

    public static byte[] concat(byte[]... parts) {
        return concat(Arrays.asList(parts));
    }

    public static byte[] concat(List<byte[]> parts) {
        ByteBuffer all =
                ByteBuffer.allocate(parts.stream().mapToInt(part -> part.length).sum());
        parts.forEach(all::put);
        return all.array();
    }

    /** A VPD, log or diagnostic page: two bytes that name it, its length in two more, and its body. */
    public static byte[] page(int first, int second, byte[] body) {
        return concat(new byte[] {(byte) first, (byte) second}, number(body.length, 2), body);
    }
}
