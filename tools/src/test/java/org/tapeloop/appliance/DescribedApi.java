package org.tapeloop.appliance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.tapeloop.transport.Endpoint;

/** A library in this process, and calls that fail unless both they and their answers are as its OpenAPI file says. */
final class DescribedApi implements AutoCloseable {
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String JSON_TYPE = "application/json";

    final Appliance library;

    /** The operations that have answered 200. */
    final Set<String> succeeded = new TreeSet<>();

    private final JsonNode file;

    DescribedApi(ApplianceBuilder builder) throws Exception {
        library = builder.fcoe("127.0.0.1:0")
                .fibre("127.0.0.1:0")
                .http("127.0.0.1:0")
                .start();
        assertThat(library.awaitReady(Duration.ofMinutes(1))).isTrue();
        file = new YAMLMapper()
                .readTree(fetch("GET", "/api/v1/openapi.yaml", "").body());
        // Clients are told to expect more keys, but here one that the file lacks is a mistake.
        for (JsonNode schema : file.at("/components/schemas")) {
            if (schema.has("properties") && !schema.has("additionalProperties")) {
                ((ObjectNode) schema).put("additionalProperties", false);
            }
        }
    }

    /** Such as {@code GET /faults/{id}}. */
    List<String> operations() {
        return file.get("paths")
                .propertyStream()
                .flatMap(path -> path.getValue()
                        .propertyStream()
                        .map(method -> method.getKey().toUpperCase(Locale.ROOT) + " " + path.getKey()))
                .toList();
    }

    HttpResponse<byte[]> fetch(String method, String path, String body) throws Exception {
        URI uri = URI.create("http://" + Endpoint.format(library.httpAddress()) + path);
        return CLIENT.send(
                HttpRequest.newBuilder(uri)
                        .method(method, HttpRequest.BodyPublishers.ofString(body))
                        .build(),
                HttpResponse.BodyHandlers.ofByteArray());
    }

    JsonNode ok(String call) throws Exception {
        return ok(call, "");
    }

    /** A body that is JSON has ' for ". */
    JsonNode ok(String call, String body) throws Exception {
        return JSON.readTree(answer(200, call, body));
    }

    String refused(int status, String call, String body) throws Exception {
        return JSON.readTree(answer(status, call, body)).get("error").asText();
    }

    byte[] answer(int status, String call, String body) throws Exception {
        String[] parts = call.split("[ ?]", -1);
        List<String> matching = operations().stream()
                .filter(each -> (parts[0] + " " + parts[1]).matches(each.replaceAll("\\{\\w+}", "[^/]+")))
                .toList();
        assertThat(matching).as(call).hasSize(1);
        JsonNode operation =
                file.get("paths").get(matching.get(0).split(" ", -1)[1]).get(parts[0].toLowerCase(Locale.ROOT));
        String sent = body.startsWith("{") ? body.replace('\'', '"') : body;
        HttpResponse<byte[]> response = fetch(parts[0], "/api/v1" + call.split(" ", -1)[1], sent);
        assertThat(response.statusCode())
                .as("%s: %s", call, new String(response.body(), UTF_8))
                .isEqualTo(status);
        if (status == 200) {
            checkRequest(operation, parts.length > 2 ? parts[2] : "", sent);
            succeeded.add(matching.get(0));
        }
        JsonNode described = operation.get("responses").get(status == 200 ? "200" : "default");
        described =
                described.has("$ref") ? file.at(described.get("$ref").asText().substring(1)) : described;
        String type = response.headers().firstValue("Content-Type").orElseThrow();
        assertThat(described.get("content").has(type))
                .as("%s answers %s", call, type)
                .isTrue();
        if (type.equals(JSON_TYPE)) {
            assertThat(mistakes(described.get("content").get(type).get("schema"), JSON.readTree(response.body())))
                    .as(call)
                    .isEmpty();
        }
        return response.body();
    }

    private void checkRequest(JsonNode operation, String query, String body) throws IOException {
        assertThat(Stream.of(query.split("&", -1))
                        .filter(pair -> !pair.isEmpty())
                        .map(pair -> pair.split("=", -1)[0]))
                .isSubsetOf(operation.path("parameters").findValuesAsText("name"));
        assertThat(body.isEmpty() ? !operation.at("/requestBody/required").asBoolean() : operation.has("requestBody"))
                .isTrue();
        if (body.startsWith("{")) {
            assertThat(mistakes(
                            operation.at("/requestBody/content").get(JSON_TYPE).get("schema"), JSON.readTree(body)))
                    .as(body)
                    .isEmpty();
        }
    }

    List<String> mistakes(JsonNode schema, JsonNode value) {
        ObjectNode root = schema.<ObjectNode>deepCopy().set("components", file.get("components"));
        return JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012).getSchema(root).validate(value).stream()
                .map(Object::toString)
                .toList();
    }

    @Override
    public void close() throws ApplianceException {
        library.close();
    }
}
