package org.tapeloop.lab.exercise;

import org.jspecify.annotations.Nullable;
import org.tapeloop.lab.observe.ObservedFrame;
import org.tapeloop.lab.observe.TimedEvent;

/** What became of a scenario's faults. Frames do not show it, so the {@link Judge} has to be told. */
public sealed interface FaultEvent extends TimedEvent {
    /**
     * The fault that the judge waits for has fired. This comes after the frame that it struck or that set it off.
     *
     * @param command the command that it struck, or that set it off
     */
    record Fired(long nanos, String port, ObservedFrame.@Nullable Command command) implements FaultEvent {}

    /**
     * Somebody removed a fault before it had run its course.
     *
     * @param index its place among the scenario's faults
     * @param rule the fault as it was armed
     */
    record Cleared(long nanos, int index, String rule) implements FaultEvent {}
}
