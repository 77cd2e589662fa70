package org.tapeloop.scsi.sam;

/** A task's place among the others of its logical unit. ACA is left out, since no unit takes the NACA bit. */
public enum TaskAttribute {
    /** Also an untagged task. */
    SIMPLE,
    /** Starts only after every older task has ended. */
    ORDERED,
    /** Starts before every task that waits. */
    HEAD_OF_QUEUE
}
