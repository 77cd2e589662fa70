package org.tapeloop.scsi.sense;

/** An additional sense code with its qualifier. {@link Asc} has the standard ones; a model's own enum has the rest. */
public interface AdditionalSense {
    /** The ASC in the high byte and the ASCQ in the low one. */
    int code();

    default int asc() {
        return code() >> 8;
    }
}
