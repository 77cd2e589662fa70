package org.tapeloop.fc.fabric;

import org.jspecify.annotations.Nullable;

/**
 * What a host has said of itself by FDMI. Each is any text that the host chose, or null if it has registered none.
 *
 * @param model the model of its adapter
 * @param driver the version of that adapter's driver
 */
public record HostFacts(
        @Nullable String name,
        @Nullable String model,
        @Nullable String driver) {
    public static final HostFacts NONE = new HostFacts(null, null, null);
}
