package org.tapeloop.lab.analysis;

import io.netty.buffer.ByteBuf;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Figures and texts of a capture, as people read them. */
public final class Words {
    private static final MathContext THREE_DIGITS = new MathContext(3);
    private static final List<String> BYTE_UNITS = List.of("B", "kB", "MB", "GB", "TB");

    private Words() {}

    /** Such as {@code 0.412 ms} or {@code 3.03 s}. */
    public static String time(long micros) {
        return micros < 999_500 ? number(micros / 1e3) + " ms" : number(micros / 1e6) + " s";
    }

    /** In powers of 1000, such as {@code 32.8 kB}. */
    public static String bytes(double bytes) {
        int unit = 0;
        while (bytes >= 999.5 && unit < BYTE_UNITS.size() - 1) {
            bytes /= 1000;
            unit++;
        }
        return number(bytes) + " " + BYTE_UNITS.get(unit);
    }

    /** Three digits, or all those before the point. */
    public static String number(double value) {
        return value >= 1000
                ? Long.toString(Math.round(value))
                : BigDecimal.valueOf(value)
                        .round(THREE_DIGITS)
                        .stripTrailingZeros()
                        .toPlainString();
    }

    /** Text from a port, with nothing left in it that could steer a terminal or reorder a line. */
    static String text(ByteBuf payload, int offset, int length) {
        return payload.toString(payload.readerIndex() + offset, length, StandardCharsets.UTF_8)
                .replaceAll("[ \\x00]+", " ")
                .strip()
                .replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]", "\uFFFD");
    }
}
