package org.tapeloop.lab.observe;

/** Something that happened, in a running library or in a capture. */
public interface TimedEvent {
    /** When, on the scheduler's clock or the capture's. Only differences have a meaning. */
    long nanos();
}
