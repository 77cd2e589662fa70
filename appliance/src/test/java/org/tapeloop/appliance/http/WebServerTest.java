package org.tapeloop.appliance.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.IOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.transport.Endpoint;

class WebServerTest {
    record Greeting(String portName, int count) {}

    private static final String TOKEN = "Authorization: Bearer password";

    @TempDir
    Path folder;

    private final Router router = new Router();
    private WebServer server;

    @BeforeEach
    void start() throws IOException {
        router.add(
                "POST",
                "/api/v1/echo/{id}",
                request -> HttpResult.json(List.of(request.parameter("id"), request.json(Greeting.class))));
        router.add("GET", "/metrics", request -> HttpResult.text(200, "guarded"));
        router.add("GET", "/file", request -> HttpResult.file("application/octet-stream", folder.resolve("file")));
        router.addOpen(
                "GET",
                "/console/{file}",
                request -> HttpResult.text(200, "open").withHeader("Cache-Control", "no-cache"));
        server = new WebServer(settings("127.0.0.1:0", null), router);
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private static HttpSettings settings(String address, TokenHash token) {
        return new HttpSettings(Endpoint.socket(address), token, null, null);
    }

    private void restart(TokenHash token, Duration patience) throws IOException {
        server.close();
        server = new WebServer(settings("127.0.0.1:0", token), router, patience);
    }

    private Socket connect() throws IOException {
        Socket socket = new Socket();
        socket.setSoTimeout(60_000);
        socket.connect(server.address());
        return socket;
    }

    private String exchange(String request) throws IOException {
        try (Socket socket = connect()) {
            socket.getOutputStream().write(request.getBytes(StandardCharsets.UTF_8));
            return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    private String ask(String line, String headers, String body) throws IOException {
        return exchange("%s HTTP/1.1\r\n%s\r\nConnection: close\r\nContent-Length: %d\r\n\r\n%s"
                .formatted(line, headers.replace(";", "\r\n"), body.length(), body));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            /api/v1/echo/a%2Fb+ | Host: localhost:1                          | {"port_name":"x"} | 200 | "a/b+"
            /api/v1/echo/a      | Host: [::1]:1;Origin: http://[::1]:1       | {"count":7}       | 200 | "count" : 7
            /api/v1/echo/a      | Host: localhost:1;Origin: http://evil.test | {}                | 403 | another site
            /api/v1/echo/a      | Host: localhost:1;Origin: null             | {}                | 403 | another site
            /api/v1/echo/a      | Host: evil.test;Origin: http://evil.test   | {}                | 403 | Host header
            /api/v1/echo/a      | Host: 127.0.0.1                            | {"cuont":1}       | 400 | choose from count, port_name
            /api/v1/echo/a      | Host: 127.0.0.1                            | {"count":"x"}     | 400 | 'count' has the wrong type
            /api/v1/echo/a      | Host: 127.0.0.1                            | nonsense          | 400 | not JSON
            /api/v1/echo/%zz    | Host: 127.0.0.1                            | {}                | 400 | error
            /api/v1/other       | Host: 127.0.0.1                            | {}                | 404 | no such route
            /metrics            | Host: evil.test                            | {}                | 403 | Host header
            /metrics            | Host: localhost                            | {}                | 405 | Allow: GET
            /api/v1/echo/a      | Host: localhost;Host: evil.test            | {}                | 400 | not an HTTP request
            /api/v1/echo/a      | Host: localhost;Sec-Fetch-Site: same-site  | {}                | 403 | another site
            """)
    void answers(String path, String headers, String body, int status, String words) throws IOException {
        assertThat(ask("POST " + path, headers, body))
                .startsWith("HTTP/1.1 " + status)
                .contains(words);
    }

    @Test
    void aRequestThatIsRepeatedWithItsKeyIsCarriedOutOnce() throws IOException {
        AtomicInteger runs = new AtomicInteger();
        router.add("POST", "/api/v1/count", request -> HttpResult.text(200, "run " + runs.incrementAndGet()));
        String keyed = "Host: localhost;Idempotency-Key: ";
        assertThat(ask("POST /api/v1/count", keyed + "a", "")).contains("run 1");
        assertThat(ask("POST /api/v1/count", keyed + "b", "")).contains("run 2");
        assertThat(ask("POST /api/v1/count", keyed + "a", "")).contains("run 1");
        assertThat(ask("POST /api/v1/count", keyed + "a", "{}")).contains(" 400 ", "another request");
        assertThat(ask("POST /api/v1/count", keyed + "a;Origin: null", "")).contains(" 403 ");
        assertThat(ask("POST /api/v1/count", "Host: localhost", "")).contains("run 3");
    }

    @Test
    void jsonIsAsciiWhateverItHolds() {
        assertThat(Json.writeLine(List.of("B\u00e4nder"))).isEqualTo("[\"B\\u00E4nder\"]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            GET /metrics       | Accept: */*                       | 401 | WWW-Authenticate: Bearer realm="tapeloop"
            GET /metrics       | Authorization: Basic password     | 401 | needs its token
            GET /metrics       | Authorization: Bearer passwort    | 401 | error="invalid_token"
            GET /metrics       | Authorization: Bearer password    | 200 | guarded
            GET /metrics       | authorization: bearer password    | 200 | no-store
            GET /console/a.js  | Accept: */*                       | 200 | no-cache
            POST /console/a.js | Accept: */*                       | 401 | needs its token
            """)
    void withAToken(String line, String header, int status, String words) throws IOException {
        restart(TokenHash.parse(TokenTest.REFERENCE), Duration.ofMinutes(1));
        assertThat(ask(line, "Host: localhost;" + header, ""))
                .startsWith("HTTP/1.1 " + status)
                .contains(words);
    }

    @Test
    void noSpellingOfAPathGetsRoundTheGuard() throws IOException {
        restart(TokenHash.parse(TokenTest.REFERENCE), Duration.ofMinutes(1));
        for (String path : List.of(
                "/metrics?/console/a",
                "//metrics",
                "/./metrics",
                "/%6detrics",
                "/metrics/",
                "/METRICS",
                "metrics",
                "/metrics#/console/a",
                "/metrics;/console/a",
                "/console/../metrics",
                "/console/..%2Fmetrics",
                "/console/%2e%2e/metrics",
                "/console/..\\metrics",
                "http://localhost/metrics",
                "/metrics?%zz",
                "/metrics%00",
                "*")) {
            assertThat(ask("GET " + path, "Host: localhost", ""))
                    .as(path)
                    .startsWith("HTTP/1.1 ")
                    .doesNotContain("guarded");
        }
        assertThat(ask("GET /metrics?/console/a", "Host: localhost;" + TOKEN, ""))
                .contains("guarded");
    }

    @ParameterizedTest
    @CsvSource({"0.0.0.0:0", "[::]:0", "192.0.2.1:3302"})
    void offLoopbackATokenIsNeeded(String address) {
        assertThatIllegalArgumentException()
                .isThrownBy(settings(address, null)::check)
                .withMessageContaining("needs --token-hash");
        settings(address, TokenHash.parse(TokenTest.REFERENCE)).check();
    }

    @ParameterizedTest
    @CsvSource({
        "https://vtl.test:3302, password, 0",
        "https://evil.test, password, 403",
        "https://vtl.test:3302, guess, 401"
    })
    void offLoopbackAnyHostNameWillDoButNoOtherOrigin(String origin, String token, int status) {
        ApiGuard guard = new ApiGuard(false, new TokenCheck("password"::equals, Runnable::run));
        HttpHeaders headers = new DefaultHttpHeaders()
                .add("Host", "vtl.test:3302")
                .add("Origin", origin)
                .add("Authorization", "Bearer " + token);
        assertThat(guard.refusal(headers, "peer").join().map(HttpResult::status).orElse(0))
                .isEqualTo(status);
    }

    @Test
    void whatIsTooLongIsRefused() throws IOException {
        assertThat(exchange("GET /" + "a".repeat(WebServer.MAX_LINE_BYTES))).startsWith("HTTP/1.1 414");
        assertThat(exchange("GET / HTTP/1.1\r\nA: " + "a".repeat(WebServer.MAX_HEADER_BYTES - 2)))
                .startsWith("HTTP/1.1 431");
        assertThat(exchange("POST / HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: "
                        + (WebServer.MAX_BODY_BYTES + 1) + "\r\n\r\n"))
                .startsWith("HTTP/1.1 413");
    }

    @Test
    void aConnectionPastTheLimitIsClosed() throws IOException {
        List<Socket> held = new ArrayList<>();
        try {
            for (int i = 0; i < WebServer.MAX_CONNECTIONS; i++) {
                held.add(connect());
            }
            try (Socket extra = connect()) {
                extra.setSoTimeout(20_000);
                assertThat(extra.getInputStream().read()).isEqualTo(-1);
            }
        } finally {
            for (Socket socket : held) {
                socket.close();
            }
        }
    }

    @Test
    void aRequestThatDripsIsCutOff() throws IOException {
        restart(null, Duration.ofMillis(200));
        try (Socket socket = connect()) {
            assertThatIOException().isThrownBy(() -> {
                for (int i = 0; i < 1000; i++) {
                    socket.getOutputStream().write('G');
                    Thread.sleep(20);
                }
            });
        }
    }

    @Test
    void aFileIsSentWhole() throws IOException {
        assertThat(ask("GET /file", "Host: localhost", ""))
                .startsWith("HTTP/1.1 500")
                .contains("no such file");
        String text = IntStream.range(0, 100_000).mapToObj(Integer::toString).collect(Collectors.joining(" "));
        Files.writeString(folder.resolve("file"), text);
        String length = "content-length: " + text.length();
        assertThat(ask("GET /file", "Host: localhost", "")).contains(length).endsWith("\r\n\r\n" + text);
        assertThat(ask("HEAD /file", "Host: localhost", "")).contains(length).endsWith("\r\n\r\n");
    }
}
