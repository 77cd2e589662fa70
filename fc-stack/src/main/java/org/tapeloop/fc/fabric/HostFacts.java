package org.tapeloop.fc.fabric;

import org.jspecify.annotations.Nullable;

/**
 * What a host has registered by FDMI. Each field is text of the host's choosing, or null if it has sent none.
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
