package org.tapeloop.adapter.vfio;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The limits that both sides agree on in VFIO_USER_VERSION. The answer may name only those that were proposed. */
final class Capabilities {
    private static final String MAX_DATA = "max_data_xfer_size";
    private static final Map<String, Integer> OURS = Map.of(
            "max_msg_fds",
            Inbox.MAX_DESCRIPTORS,
            MAX_DATA,
            Header.MAX_DATA_BYTES,
            "max_dma_maps",
            GuestMemory.MAX_MAPS);

    private final Map<String, Integer> agreed = new TreeMap<>();

    /** Reads the client's proposal, which is nothing or a JSON object that ends with a NUL. */
    Capabilities(ByteBuf proposal) throws Refusal {
        String json = proposal.toString(StandardCharsets.UTF_8);
        Refusal.require(json.isEmpty() || json.endsWith("\0"), "its capabilities do not end with a NUL");
        try (JsonParser parser = new JsonFactory().createParser(json.substring(0, Math.max(0, json.length() - 1)))) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                String name = parser.currentName();
                if (token.isScalarValue()
                        && name != null
                        && OURS.containsKey(name)
                        && parser.getParsingContext().pathAsPointer().toString().equals("/capabilities/" + name)) {
                    long theirs = parser.getLongValue();
                    Refusal.require(theirs >= (name.equals(MAX_DATA) ? 1 : 0), "its " + name + " is too small");
                    agreed.put(name, (int) Math.min(theirs, OURS.get(name)));
                }
            }
        } catch (IOException e) {
            throw new Refusal(Libc.EINVAL, "its capabilities are not the JSON that the protocol describes");
        }
    }

    int maxDataBytes() {
        return agreed.getOrDefault(MAX_DATA, Header.MAX_DATA_BYTES);
    }

    void writeAnswer(ByteBuf reply) {
        String json = agreed.entrySet().stream()
                .map(limit -> "\"" + limit.getKey() + "\":" + limit.getValue())
                .collect(Collectors.joining(",", "{\"capabilities\":{", "}}\0"));
        reply.writeCharSequence(json, StandardCharsets.UTF_8);
    }
}
