package org.tapeloop.appliance.http;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.EnumNamingStrategies;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.stream.Collectors;
import org.tapeloop.text.Causes;

/** Records to and from JSON, with snake_case keys and enum constants in kebab-case. Loading Jackson takes a while, so start-up must not come here. */
public final class Json {
    private static final ObjectMapper MAPPER = new ObjectMapper()
            .setEnumNamingStrategy(EnumNamingStrategies.KEBAB_CASE)
            .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);

    private Json() {}

    /** For a person to read too. */
    public static String write(Object value) {
        return text(MAPPER.writerWithDefaultPrettyPrinter(), value) + "\n";
    }

    public static String writeLine(Object value) {
        return text(MAPPER.writer(), value);
    }

    /** ASCII only, so that a terminal's locale cannot turn a label into question marks. */
    private static String text(ObjectWriter writer, Object value) {
        try {
            return writer.with(JsonWriteFeature.ESCAPE_NON_ASCII).writeValueAsString(value);
        } catch (JsonProcessingException e) {
            throw new IllegalStateException("cannot write a " + value.getClass().getSimpleName() + " as JSON", e);
        }
    }

    /** Throws IllegalArgumentException, with a line for the user, if {@code json} is no {@code type}. */
    public static <T> T read(byte[] json, Class<T> type) {
        try {
            T value = MAPPER.readValue(json.length == 0 ? "{}".getBytes(StandardCharsets.UTF_8) : json, type);
            if (value == null) {
                throw new IllegalArgumentException("the JSON must be an object");
            }
            return value;
        } catch (UnrecognizedPropertyException e) {
            throw new IllegalArgumentException(
                    "unknown key '" + e.getPropertyName() + "'; choose from "
                            + e.getKnownPropertyIds().stream()
                                    .map(String::valueOf)
                                    .sorted()
                                    .collect(Collectors.joining(", ")),
                    e);
        } catch (JsonMappingException e) {
            if (e.getCause() instanceof IllegalArgumentException refusal) {
                throw refusal;
            }
            throw new IllegalArgumentException(
                    e.getPath().isEmpty()
                            ? "the JSON has the wrong shape"
                            : "the value of '"
                                    + e.getPath().get(e.getPath().size() - 1).getFieldName() + "' has the wrong type",
                    e);
        } catch (IOException e) {
            throw new IllegalArgumentException("this is not JSON: " + Causes.of(e), e);
        }
    }

    public static JsonNode tree(byte[] json) {
        return read(json, JsonNode.class);
    }
}
