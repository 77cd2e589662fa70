package org.tapeloop.scsi.sense;

/** How a model lays out its sense data. It runs when the condition is reported, so it may add the device's state. */
@FunctionalInterface
public interface SenseFormat {
    /** The fixed format with no vendor bytes. */
    SenseFormat SHORTEST = fixed(FixedSense.MIN_BYTES);

    byte[] encode(Sense sense);

    /** The fixed format (70h and 71h), {@code length} bytes in all. Vendor bytes beyond them are left out. */
    static SenseFormat fixed(int length) {
        if (length < FixedSense.MIN_BYTES || length > FixedSense.MAX_BYTES) {
            throw new IllegalArgumentException("fixed sense data has 18 to 252 bytes, not " + length);
        }
        return sense -> FixedSense.encode(sense, length);
    }

    /** How encoded sense data goes with the status, for a model whose REQUEST SENSE has another length. */
    default byte[] withStatus(byte[] encoded) {
        return encoded;
    }
}
