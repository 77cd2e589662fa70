package org.tapeloop.lab.fault;

import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.lab.observe.ObservedFrame;

/** Hears, on the port thread, what passes the fault wrappers and what the rules do. */
public interface Watcher {
    /** A frame from a host is shown as it arrived, and one to a host as it leaves. */
    void onFrame(ObservedFrame observed, ObservedFrame.Fate fate);

    void onLinkEvent(String port, LinkEvent event);

    /**
     * A rule fires. This comes after the frame that it strikes or that sets it off, and before any other effect.
     *
     * @param command the command that it strikes, or that set it off
     */
    void onHit(ArmedRule rule, String port, ObservedFrame.@Nullable Command command);

    /** A rule is about to be removed, and to let go of what it holds. */
    default void onClear(ArmedRule rule) {}
}
