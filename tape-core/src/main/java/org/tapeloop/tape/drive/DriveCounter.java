package org.tapeloop.tape.drive;

/** What a drive counts, from its start. */
public enum DriveCounter {
    /** Taken from hosts by WRITE. */
    BYTES_WRITTEN,
    /** Sent to hosts from the tape, so not by RECOVER BUFFERED DATA. */
    BYTES_READ,
    BLOCKS_WRITTEN,
    BLOCKS_READ,
    BLOCKS_TO_MEDIUM,
    /** With what was read ahead. */
    BLOCKS_FROM_MEDIUM,
    /** As stored, so after compression. */
    BYTES_TO_MEDIUM,
    /** As stored, and with what was read ahead. */
    BYTES_FROM_MEDIUM,
    /** The same blocks as {@link #BYTES_TO_MEDIUM}, as the host sent them. */
    BYTES_BEFORE_ENCODING,
    /** The same blocks as {@link #BYTES_FROM_MEDIUM}, as a host gets them. */
    BYTES_AFTER_DECODING,
    WRITE_ERRORS,
    READ_ERRORS,
    LOADS
}
