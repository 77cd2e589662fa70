package org.tapeloop.lab.fault;

import org.jspecify.annotations.Nullable;
import org.tapeloop.lab.observe.ObservedFrame;

/** Hears, on the port thread, what the rules do. */
public interface RuleListener {
    /**
     * A rule fires. This comes after the observer has reported the frame that it strikes or that sets it off, and before
     * any other effect.
     *
     * @param command the command that it strikes, or that set it off
     */
    void onHit(ArmedRule rule, String port, ObservedFrame.@Nullable Command command);

    /** A rule is about to be removed, and to let go of what it holds. */
    default void onClear(ArmedRule rule) {}
}
