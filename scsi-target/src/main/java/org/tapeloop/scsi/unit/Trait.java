package org.tapeloop.scsi.unit;

/** What sets a command apart. A command with no trait is stopped by every pending condition and every reservation. */
public enum Trait {
    PASSES_UNIT_ATTENTION,
    PASSES_DEFERRED_ERROR,
    /** Allowed while another nexus holds a RESERVE. */
    PASSES_RESERVATION,
    /** Allowed under any persistent reservation. */
    PASSES_PERSISTENT_RESERVATION,
    /** Allowed under the write-exclusive types of persistent reservation. */
    PASSES_WRITE_EXCLUSIVE,
    /** Running it twice, or not at all, does harm. */
    MOVES_MEDIUM,
    /** Gets BUSY where it would have to wait for another nexus's task, or for an aborted one that has yet to end. */
    BUSY_BEHIND_OTHERS,
    /** Answered at once, even while another task acts. Its handler must finish inside the call. */
    PASSES_QUEUE
}
