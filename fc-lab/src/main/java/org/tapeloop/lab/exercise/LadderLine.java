package org.tapeloop.lab.exercise;

import org.jspecify.annotations.Nullable;
import org.tapeloop.lab.observe.ObservedFrame;

/**
 * One line of a ladder diagram.
 *
 * @param seconds since the first fault; negative before it
 * @param port the library's port, or {@code switch}; empty for a remark
 * @param fate null unless it is a frame
 * @param packet the frame's number in the capture, or 0 if it is not there
 */
public record LadderLine(
        double seconds, Kind kind, String port, String text, ObservedFrame.@Nullable Fate fate, int packet) {
    /** What a line shows. */
    public enum Kind {
        FROM_HOST,
        TO_HOST,
        LINK,
        FAULT,
        MET,
        FAILED,
        GAP
    }
}
