package org.tapeloop.tools.config;

import java.util.function.Consumer;
import org.tapeloop.appliance.ApplianceBuilder;

/**
 * What a setting has been given, and where.
 *
 * @param part the name of a pair, or else empty
 * @param text the first or only text
 * @param place how an error about it begins
 */
record Value(String setting, String part, String text, String place, Consumer<ApplianceBuilder> apply) {
    boolean overrides(Value other) {
        return setting.equals(other.setting) && part.equals(other.part);
    }

    void applyTo(ApplianceBuilder builder) {
        try {
            apply.accept(builder);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(place + e.getMessage(), e);
        }
    }

    /** Not its text, which may be a token by mistake. */
    @Override
    public String toString() {
        return place;
    }
}
