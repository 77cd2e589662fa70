package org.tapeloop.scsi.sense;

/** An additional sense code with its qualifier. {@link Asc} has the standard ones; a model's own enum has the rest. */
public interface AdditionalSense {
    /** The ASC in the high byte and the ASCQ in the low one. */
    int code();

    /** That of the enum constant, from which messages take their words. Empty for a code that was only received or typed. */
    default String name() {
        return "";
    }

    default int asc() {
        return code() >> 8;
    }
}
