package org.tapeloop.lab.observe;

/** A frame was seen. One from a host is shown as it arrived, and one to a host as it left. */
public record FrameEvent(long nanos, ObservedFrame observed, ObservedFrame.Fate fate) implements TimedEvent {}
