package org.tapeloop.lab.exercise;

import java.util.Locale;

/** What a scenario found. */
public enum Verdict {
    PASS,
    FAIL,
    /** A fault never fired, so nothing is known. */
    NOT_TRIGGERED,
    /** It cannot run in this topology, or with this host. */
    NOT_APPLICABLE;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
}
