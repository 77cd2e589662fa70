package org.tapeloop.appliance.http;

import io.netty.handler.ssl.SslContext;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tapeloop.transport.Endpoint;

/**
 * Where HTTP is served, and how it is protected.
 *
 * @param certificate a PEM file with the server's certificate and then its chain
 * @param key a PEM file with its private key
 */
public record HttpSettings(
        SocketAddress address,
        @Nullable TokenHash token,
        @Nullable Path certificate,
        @Nullable Path key) {
    /** Throws IllegalArgumentException, with a line for the user, unless a server would start with these. */
    public void check() {
        Optional<SslContext> unused = checkedTls();
    }

    /** As {@link #check}, and returns what TLS is spoken with, if it is. */
    Optional<SslContext> checkedTls() {
        if (!isLocal() && token == null) {
            throw new IllegalArgumentException("--http " + Endpoint.format(address)
                    + " can be reached from other machines, so it needs --token-hash; tapeloop token makes one");
        }
        if (certificate != null && key != null) {
            return Optional.of(Pem.serverContext(certificate, key));
        }
        if (certificate != null || key != null) {
            throw new IllegalArgumentException("TLS needs both --tls-certificate and --tls-key");
        }
        return Optional.empty();
    }

    boolean isLocal() {
        return !(address instanceof InetSocketAddress inet) || inet.getAddress().isLoopbackAddress();
    }
}
