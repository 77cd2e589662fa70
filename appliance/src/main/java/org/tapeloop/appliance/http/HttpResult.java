package org.tapeloop.appliance.http;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a route answers.
 *
 * @param file is sent in place of the body, if it is given
 */
@SuppressWarnings("ArrayRecordComponent") // a message that is passed on, never compared
public record HttpResult(
        int status,
        String contentType,
        byte[] body,
        Map<String, String> headers,
        @Nullable Path file) {
    public HttpResult(int status, String contentType, byte[] body) {
        this(status, contentType, body, Map.of(), null);
    }

    /** A file of any size, as long as it is when it is opened. */
    public static HttpResult file(String contentType, Path file) {
        return new HttpResult(200, contentType, new byte[0], Map.of(), file);
    }

    /** The same answer with one more header, or with another value of it. */
    public HttpResult withHeader(String name, String value) {
        Map<String, String> more = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        more.putAll(headers);
        more.put(name, value);
        return new HttpResult(status, contentType, body, Map.copyOf(more), file);
    }

    public static HttpResult text(int status, String line) {
        return new HttpResult(status, "text/plain; charset=utf-8", (line + "\n").getBytes(StandardCharsets.UTF_8));
    }

    public static HttpResult json(Object value) {
        return json(200, value);
    }

    public static HttpResult json(int status, Object value) {
        return new HttpResult(status, "application/json", Json.write(value).getBytes(StandardCharsets.UTF_8));
    }

    /** Every failure of the API: {@code {"error": "one line"}}. */
    public static HttpResult error(int status, String line) {
        return json(status, Map.of("error", line));
    }
}
