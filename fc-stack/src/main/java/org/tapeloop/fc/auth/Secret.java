package org.tapeloop.fc.auth;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** A secret for DH-CHAP, or for iSCSI's CHAP. Neither its text nor any message about it shows a byte of it. */
public final class Secret {
    private static final int MIN_BYTES = 12;
    private static final int MAX_BYTES = 128;

    private final byte[] bytes;

    private Secret(byte[] bytes) {
        this.bytes = bytes;
    }

    /** Takes text, as UTF-8, or {@code 0x} and hexadecimal digits. White space around it is dropped. */
    public static Secret parse(String text) {
        String given = text.strip();
        byte[] bytes;
        if (given.regionMatches(true, 0, "0x", 0, 2)) {
            String digits = given.substring(2);
            if (digits.length() % 2 != 0 || !digits.chars().allMatch(HexFormat::isHexDigit)) {
                throw new IllegalArgumentException("a secret that begins with 0x needs pairs of hexadecimal digits");
            }
            bytes = HexFormat.of().parseHex(digits);
        } else {
            bytes = given.getBytes(StandardCharsets.UTF_8);
        }
        if (bytes.length < MIN_BYTES || bytes.length > MAX_BYTES) {
            throw new IllegalArgumentException("a secret must have %d to %d bytes".formatted(MIN_BYTES, MAX_BYTES));
        }
        return new Secret(bytes);
    }

    public byte[] bytes() {
        return bytes.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Secret secret && MessageDigest.isEqual(bytes, secret.bytes);
    }

    /** A constant, since a real hash code would reveal something of the secret. */
    @Override
    public int hashCode() {
        return 0;
    }

    @Override
    public String toString() {
        return "(secret)";
    }
}
