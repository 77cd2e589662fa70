package org.tapeloop.tools.api;

import com.fasterxml.jackson.databind.JsonNode;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpRetryException;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.net.URL;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertPathBuilderException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.http.Json;
import org.tapeloop.appliance.http.Pem;
import org.tapeloop.appliance.http.Router;
import org.tapeloop.text.Causes;
import org.tapeloop.text.TextFiles;
import org.tapeloop.transport.Endpoint;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** A picocli mixin: the options that say how to reach the API, and calls to it. A 400 is bad usage, and exits 2. */
public final class ApiClient {
    private static final Duration CONNECT_LIMIT = Duration.ofSeconds(10);
    private static final Duration ANSWER_LIMIT = Duration.ofMinutes(15);
    private static final Pattern ADDRESS = Pattern.compile("(?i)(?:(https?)://)?(.*?)/?");
    private static final String TOKEN_VARIABLE = "TAPELOOP_TOKEN";

    @Option(
            names = "--http",
            paramLabel = "ADDRESS",
            scope = ScopeType.INHERIT,
            description =
                    "The running library: HOST:PORT or https://HOST:PORT (default: TAPELOOP_HTTP, or 127.0.0.1:3302).")
    private @Nullable String named;

    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            scope = ScopeType.INHERIT,
            description = "Holds its token, if it has one (default: the token is in TAPELOOP_TOKEN).")
    private @Nullable Path tokenFile;

    @Option(
            names = "--ca-file",
            paramLabel = "FILE",
            scope = ScopeType.INHERIT,
            description = "The PEM certificates to trust for TLS (default: TAPELOOP_CA_FILE, or Java's own).")
    private @Nullable Path caFile;

    private String usualAddress = variable("TAPELOOP_HTTP").orElse("127.0.0.1:3302");

    /** Kept, since the JDK uses a connection again only with the same factory. */
    private @Nullable SSLSocketFactory trusting;

    /** Calls the library there, unless {@code --http} names one. */
    void orAt(String address) {
        usualAddress = address;
    }

    private static Optional<String> variable(String name) {
        return Optional.ofNullable(System.getenv(name)).map(String::strip).filter(value -> !value.isEmpty());
    }

    public static String escape(String segment) {
        return URLEncoder.encode(segment, StandardCharsets.UTF_8).replace("+", "%20");
    }

    /** Calls a route below {@code /api/v1}, with {@code body} as JSON unless it is null. */
    public JsonNode call(String method, String route, @Nullable Object body) throws IOException {
        return Json.tree(send(
                method,
                route,
                "application/json",
                body == null ? new byte[0] : Json.write(body).getBytes(StandardCharsets.UTF_8)));
    }

    public byte[] send(String method, String route, String contentType, byte[] body) throws IOException {
        String address = Objects.requireNonNullElse(named, usualAddress);
        HttpURLConnection connection = open(address, route);
        Optional<String> token = token();
        token.ifPresent(text -> connection.setRequestProperty("Authorization", "Bearer " + text));
        connection.setInstanceFollowRedirects(false);
        connection.setRequestMethod(method);
        connection.setConnectTimeout((int) CONNECT_LIMIT.toMillis());
        connection.setReadTimeout((int) ANSWER_LIMIT.toMillis());
        int status;
        try {
            if (!method.equals("GET") && !method.equals("DELETE")) {
                connection.setDoOutput(true);
                connection.setRequestProperty("Content-Type", contentType);
                // A fixed length also keeps the JDK from sending a POST twice.
                connection.setFixedLengthStreamingMode(body.length);
                connection.getOutputStream().write(body);
            }
            status = connection.getResponseCode();
        } catch (HttpRetryException e) {
            status = e.responseCode();
        } catch (SSLException e) {
            throw new IOException("TLS with " + address + " failed: " + tlsProblem(e), e);
        } catch (IOException e) {
            throw new IOException(
                    "no library answers at " + address + " (" + Causes.of(e) + "); is tapeloop serve running?", e);
        }
        if (status == HttpURLConnection.HTTP_UNAUTHORIZED) {
            throw new IOException("the library at " + address
                    + (token.isPresent()
                            ? " refused the token"
                            : " needs its token; give --token-file, or set " + TOKEN_VARIABLE));
        }
        try (InputStream in = status < HttpURLConnection.HTTP_BAD_REQUEST
                ? connection.getInputStream()
                : connection.getErrorStream()) {
            byte[] answer = in == null ? new byte[0] : in.readAllBytes();
            if (status < HttpURLConnection.HTTP_MULT_CHOICE) {
                return answer;
            }
            String line = "application/json".equals(connection.getContentType())
                    ? Json.tree(answer).path("error").asText()
                    : address + " answered HTTP " + status;
            if (status == HttpURLConnection.HTTP_BAD_REQUEST) {
                throw new IllegalArgumentException(line);
            }
            throw new IOException(line);
        }
    }

    /** A file of certificates asks for TLS, unless the address says otherwise. */
    private HttpURLConnection open(String address, String route) throws IOException {
        Matcher parts = ADDRESS.matcher(address);
        if (!parts.matches() || !(Endpoint.socket(parts.group(2)) instanceof InetSocketAddress server)) {
            throw new IllegalArgumentException("--http takes HOST:PORT here");
        }
        Optional<Path> trusted = Optional.ofNullable(caFile)
                .or(() -> variable("TAPELOOP_CA_FILE").map(Path::of));
        String scheme = Objects.requireNonNullElse(parts.group(1), trusted.isPresent() ? "https" : "http");
        // The name as it was typed, which is what a certificate is for.
        URL url = URI.create(scheme + "://" + NetUtil.toSocketAddressString(server.getHostString(), server.getPort())
                        + Router.API + route)
                .toURL();
        HttpURLConnection connection = (HttpURLConnection) url.openConnection(Proxy.NO_PROXY);
        if (connection instanceof HttpsURLConnection secure && trusted.isPresent()) {
            trusting = trusting != null ? trusting : trusting(trusted.get());
            secure.setSSLSocketFactory(trusting);
        }
        return connection;
    }

    private Optional<String> token() {
        if (tokenFile != null && tokenFile.toString().matches("\\p{XDigit}{32,}") && !Files.exists(tokenFile)) {
            throw new IllegalArgumentException(
                    "--token-file takes a file's name; the token itself goes in " + TOKEN_VARIABLE);
        }
        Optional<String> token =
                Optional.ofNullable(tokenFile).map(TextFiles::read).or(() -> variable(TOKEN_VARIABLE));
        // The JDK's own complaint about a header would show it.
        if (token.isPresent() && !token.get().matches("\\p{Graph}{1,1024}")) {
            throw new IllegalArgumentException(
                    Objects.toString(tokenFile, TOKEN_VARIABLE) + " must hold the token and nothing else");
        }
        return token;
    }

    private static SSLSocketFactory trusting(Path file) throws IOException {
        try {
            KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
            store.load(null, null);
            for (X509Certificate certificate : Pem.certificates(file)) {
                store.setCertificateEntry(Integer.toString(store.size()), certificate);
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(store);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return context.getSocketFactory();
        } catch (GeneralSecurityException e) {
            throw new IOException("cannot trust " + file + ": " + Causes.of(e), e);
        }
    }

    private static String tlsProblem(Throwable failure) {
        if (failure.getCause() != null) {
            return tlsProblem(failure.getCause());
        }
        return failure instanceof CertPathBuilderException
                ? "its certificate is not from a known issuer; name the issuer's with --ca-file"
                : Causes.of(failure);
    }
}
