package org.tapeloop.fc.auth;

import org.jspecify.annotations.Nullable;

/**
 * What a host and a library both know.
 *
 * @param host proves the host's name
 * @param library proves the library's, for mutual authentication; null for one-way
 */
public record Secrets(Secret host, @Nullable Secret library) {
    public Secrets {
        if (host.equals(library)) {
            throw new IllegalArgumentException("the host's secret and the library's must differ");
        }
    }
}
