package org.tapeloop.iscsi;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.ByteArrayOutputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** The {@code key=value} text of login and text PDUs (RFC 7143, 6.1), which may be spread over several of them. */
final class TextKeys {
    static final String REJECT = "Reject";
    static final String NOT_UNDERSTOOD = "NotUnderstood";

    private static final Pattern KEY = Pattern.compile("[A-Za-z0-9.+@_#-]{1,63}");

    private final ByteArrayOutputStream text = new ByteArrayOutputStream();

    void add(String key, Object value) {
        text.writeBytes((key + "=" + value + "\0").getBytes(UTF_8));
    }

    /** Borrows the buffer. */
    void append(ByteBuf segment) throws ProtocolError {
        if (text.size() + segment.readableBytes() > Limits.TEXT_BYTES) {
            throw new ProtocolError("the text is over the limit");
        }
        text.writeBytes(ByteBufUtil.getBytes(segment));
    }

    /** Returns the text, and forgets it. */
    ByteBuf takeBytes() {
        ByteBuf bytes = Unpooled.wrappedBuffer(text.toByteArray());
        text.reset();
        return bytes;
    }

    /** Returns the pairs in their order, and forgets them. */
    Map<String, String> takePairs() throws ProtocolError {
        String all = takeBytes().toString(UTF_8);
        if (!all.isEmpty() && !all.endsWith("\0")) {
            throw new ProtocolError("the text does not end with a null");
        }
        Map<String, String> pairs = new LinkedHashMap<>();
        for (String pair : all.split("\0", -1)) {
            if (pair.isEmpty()) {
                continue;
            }
            String[] parts = pair.split("=", 2);
            if (parts.length != 2 || !KEY.matcher(parts[0]).matches()) {
                throw new ProtocolError("the text is not key=value");
            }
            if (pairs.put(parts[0], parts[1]) != null) {
                throw new ProtocolError(parts[0] + " is given twice");
            }
        }
        return pairs;
    }

    /** The values of a list, in the order that their sender prefers. */
    static List<String> list(String value) {
        return List.of(value.split(",", -1));
    }

    /** A decimal or hexadecimal number within a range, or else nothing. */
    static Optional<Integer> number(String value, int min, int max) {
        long number = value.matches("0[xX]\\p{XDigit}{1,15}")
                ? Long.parseLong(value.substring(2), 16)
                : value.matches("\\d{1,18}") ? Long.parseLong(value) : Long.MIN_VALUE;
        return number >= min && number <= max ? Optional.of((int) number) : Optional.empty();
    }
}
