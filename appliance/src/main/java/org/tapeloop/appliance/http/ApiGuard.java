package org.tapeloop.appliance.http;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides who reaches a route that is not open: never another site's page, and where there is a token, its holder. */
final class ApiGuard {
    private static final Pattern BEARER = Pattern.compile("(?i)Bearer +(\\p{Graph}+)");
    private static final String CHALLENGE = "Bearer realm=\"tapeloop\"";

    private final boolean local;
    private final @Nullable TokenCheck tokens;

    /** @param local whether the server can be reached from this machine only */
    ApiGuard(boolean local, @Nullable TokenCheck tokens) {
        this.local = local;
        this.tokens = tokens;
    }

    /** The answer that turns the request away, if it is turned away. */
    CompletableFuture<Optional<HttpResult>> refusal(HttpHeaders headers, String peer) {
        Optional<HttpResult> refusal = foreignPage(headers).map(why -> HttpResult.error(403, why));
        if (refusal.isPresent() || tokens == null) {
            return CompletableFuture.completedFuture(refusal);
        }
        Matcher bearer = BEARER.matcher(headers.get(HttpHeaderNames.AUTHORIZATION, ""));
        if (!bearer.matches()) {
            return CompletableFuture.completedFuture(
                    Optional.of(HttpResult.error(401, "this library needs its token, as Authorization: Bearer")
                            .withHeader("WWW-Authenticate", CHALLENGE)));
        }
        return tokens.check(bearer.group(1), peer).thenApply(verdict -> switch (verdict) {
            case RIGHT -> Optional.empty();
            case WRONG ->
                Optional.of(HttpResult.error(401, "the token is wrong")
                        .withHeader("WWW-Authenticate", CHALLENGE + ", error=\"invalid_token\""));
            case BUSY ->
                Optional.of(HttpResult.error(429, "too many tokens are being checked; try again")
                        .withHeader("Retry-After", "1"));
        });
    }

    private Optional<String> foreignPage(HttpHeaders headers) {
        String host = headers.get(HttpHeaderNames.HOST);
        // A page can point a name of its own at 127.0.0.1, but it cannot choose the Host header.
        // Off loopback the machine may have any name, and such a page lacks the token.
        if (local && host != null && !isLoopback(host.replaceFirst(":\\d+$", ""))) {
            return Optional.of("the Host header must be localhost or a loopback address");
        }
        // Either scheme, since a proxy in front may speak TLS where this server does not.
        boolean otherOrigin = headers.getAll(HttpHeaderNames.ORIGIN).stream()
                .anyMatch(origin ->
                        !origin.equalsIgnoreCase("http://" + host) && !origin.equalsIgnoreCase("https://" + host));
        // An image or a script is fetched with no Origin. A link that the user follows does no harm.
        boolean embedded = headers.get("Sec-Fetch-Site", "").endsWith("-site")
                && !headers.get("Sec-Fetch-Dest", "").equals("document");
        return otherOrigin || embedded
                ? Optional.of("requests from another site's page are refused")
                : Optional.empty();
    }

    private static boolean isLoopback(String name) {
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(name);
        return name.equalsIgnoreCase("localhost") || (literal != null && literal.isLoopbackAddress());
    }
}
