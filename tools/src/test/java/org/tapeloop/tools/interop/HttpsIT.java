package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.ApplianceBuilder;
import org.tapeloop.tools.exercise.Cli;

/** Tokens and TLS, with OpenSSL's certificates and curl as the client. */
class HttpsIT {
    private static final String SECRET = "a-host-secret-of-some-length";

    @TempDir
    Path folder;

    private String shell(String script) throws Exception {
        return Program.run(folder, "sh", "-ec", script);
    }

    private void certify(String keyCommand) throws Exception {
        shell(
                "openssl " + keyCommand
                        + " >key.pem; openssl req -x509 -key key.pem -subj /CN=localhost -addext subjectAltName=DNS:localhost >cert.pem");
    }

    private String path(String name) {
        return folder.resolve(name).toString();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "genrsa 2048",
                "genrsa -traditional 2048",
                "ecparam -genkey -name prime256v1",
                "genpkey -algorithm ed25519"
            })
    void everyFormOfKeyServes(String keyCommand) throws Exception {
        certify(keyCommand);
        ApplianceBuilder builder = Appliance.builder()
                .data(folder.resolve("data"))
                .cartridges(0)
                .fcoe("0")
                .fibre("0")
                .http("0")
                .tlsCertificate(folder.resolve("cert.pem"))
                .tlsKey(folder.resolve("key.pem"));
        try (Appliance library = builder.start()) {
            int port = ((InetSocketAddress) library.httpAddress()).getPort();
            assertThat(shell("curl -sS --noproxy '*' --cacert cert.pem https://localhost:" + port + "/metrics"))
                    .contains("tapeloop_");
        }
        Path file = Files.writeString(
                folder.resolve("c.yaml"), "data: data\ntls-certificate: cert.pem\ntls-key: key.pem\n");
        shell("openssl " + keyCommand + " >key.pem");
        Cli.run("config", "check", file.toString())
                .assertRefused(2, "line 3: tls-key: " + path("key.pem") + " is not the");
        shell("openssl pkey -in key.pem -aes128 -passout pass:phrase >locked.pem");
        Cli.run("config", "check", file.toString(), "--tls-key", path("locked.pem"))
                .assertRefused(2, "has a passphrase");
    }

    @Test
    void onlyTheTokenGetsInAndNoSecretGetsOut() throws Exception {
        certify("genpkey -algorithm ed25519");
        String hashLine = Cli.run("token", path("token")).out();
        String token = Files.readString(folder.resolve("token")).strip();
        assertThat(shell("stat -c %a token")).isEqualTo("600\n");
        Cli.run("token", path("token")).assertRefused(1, "exists");
        Files.writeString(folder.resolve("wrong"), token.substring(1));
        Files.writeString(folder.resolve("secret"), SECRET + "\r\n");
        Files.writeString(folder.resolve("c.yaml"), hashLine + """
                tls-certificate: cert.pem
                tls-key: key.pem
                log-level: debug
                access:
                  hosts:
                    - {port-name: 0x2000525400FC0001, secret-file: secret, library-secret: %s-too}
                libraries:
                  - name: north
                  - name: south
                """.formatted(SECRET));
        StringBuilder shown = new StringBuilder();
        try (Server server = new Server(folder, "--config", "c.yaml")) {
            String port = server.log().replaceFirst("(?s).*?https://127.0.0.1:(\\d+).*", "$1");
            String url = "https://localhost:" + port;
            String curl = "curl -sSi --noproxy '*' --cacert cert.pem ";
            String bearer = "-H 'Authorization: Bearer " + token + "' ";
            assertThat(shell(curl + url + "/healthz")).startsWith("HTTP/1.1 200");
            assertThat(shell(curl + url + "/")).startsWith("HTTP/1.1 200");
            assertThat(shell(curl + url + "/metrics")).startsWith("HTTP/1.1 401");
            assertThat(shell(curl + bearer + "http://localhost:" + port + "/metrics"))
                    .contains("speaks TLS");
            for (String route : List.of("/metrics", "/api/v1/library", "/api/v1/status")) {
                String answer = shell(curl + bearer + url + route);
                assertThat(answer).startsWith("HTTP/1.1 200");
                shown.append(answer);
            }

            String ca = "--ca-file=" + path("cert.pem");
            String right = "--token-file=" + path("token");
            Cli.run("library", "offline", "--http", url, right).assertRefused(1, "--ca-file");
            Cli.run("library", "offline", "--http", "127.0.0.1:" + port, ca, right)
                    .assertRefused(1, "subject alternative");
            Cli.run("library", "offline", "--http", url, ca).assertRefused(1, "needs its token");
            Cli.run("library", "status", "--http", url, ca, "--token-file", path("wrong"))
                    .assertRefused(1, "refused the token");
            assertThat(Cli.run("cartridge", "list", "--data", path("tapeloop-data/north"), "--http", url, ca, right)
                            .out())
                    .contains("TL0001L4");
            assertThat(shell("TAPELOOP_TOKEN=$(cat token) TAPELOOP_CA_FILE=cert.pem TAPELOOP_HTTP=localhost:" + port
                            + " '" + Server.ROOT + "/tapeloop' library offline"))
                    .contains("offline");
            assertThat(server.log()).containsPattern("INFO +\\[north] ").containsPattern("INFO +\\[south] ");
            shown.append(server.log());
        }
        String key = Files.readAllLines(folder.resolve("key.pem")).get(1);
        assertThat(shown).doesNotContain(token.substring(1), SECRET, key, hashLine.replaceAll(".*\\$|'\\s*", ""));
    }
}
