package org.tapeloop.text;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;

/** Small files of text, in whichever Unicode encoding they were saved. What is wrong is an IllegalArgumentException. */
public final class TextFiles {
    private static final int MAX_BYTES = 128 * 1024;

    private TextFiles() {}

    /** The text, without the blank space round it: a token, a secret or a PEM file. */
    public static String read(Path file) {
        return decode(load(file, MAX_BYTES), line -> file + ", line " + line + ": ")
                .strip();
    }

    static byte[] load(Path file, int maxBytes) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(maxBytes + 1);
            if (bytes.length > maxBytes) {
                throw new IllegalArgumentException(file + " is longer than " + Sizes.format(maxBytes));
            }
            return bytes;
        } catch (IOException e) {
            throw new IllegalArgumentException("cannot read " + file + ": " + Causes.of(e), e);
        }
    }

    /** @param place how an error in a line begins */
    static String decode(byte[] bytes, IntFunction<String> place) {
        Charset charset = charsetOf(bytes);
        ByteBuffer in = ByteBuffer.wrap(bytes);
        try {
            return charset.newDecoder().decode(in).toString().replace("\uFEFF", "");
        } catch (CharacterCodingException e) {
            throw new IllegalArgumentException(
                    place.apply(lastLine(new String(bytes, 0, in.position(), charset)))
                            + "this is not UTF-8 or UTF-16; save it as UTF-8",
                    e);
        }
    }

    static int lastLine(String text) {
        return text.split("\r\n|\r|\n", -1).length;
    }

    /** As YAML has it: by the byte-order mark, or else by where the zeros of the first character are. */
    private static Charset charsetOf(byte[] bytes) {
        if (bytes.length < 2) {
            return StandardCharsets.UTF_8;
        }
        if (bytes[0] == 0 || (bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF)) {
            return bytes[1] == 0 ? Charset.forName("UTF-32BE") : StandardCharsets.UTF_16BE;
        }
        if (bytes[1] == 0 || (bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE)) {
            boolean wide = bytes.length >= Integer.BYTES && bytes[2] == 0 && bytes[3] == 0;
            return wide ? Charset.forName("UTF-32LE") : StandardCharsets.UTF_16LE;
        }
        return StandardCharsets.UTF_8;
    }
}
