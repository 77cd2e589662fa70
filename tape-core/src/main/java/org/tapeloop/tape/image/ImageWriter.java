package org.tapeloop.tape.image;

import java.io.IOException;

/** Writes an image, record by record. */
public interface ImageWriter {
    /** A block's data, or no bytes for a filemark. */
    void write(byte[] record) throws IOException;

    /** A block that is flagged as bad, with what was recovered of it. */
    default void writeBad(byte[] data) throws IOException {
        throw new IOException("a block is flagged as bad, and only a SIMH image can say so");
    }
}
