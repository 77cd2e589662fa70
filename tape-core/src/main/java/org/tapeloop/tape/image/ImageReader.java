package org.tapeloop.tape.image;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The records of an image, in order. It does not close its streams. */
public interface ImageReader {
    /**
     * The format's name, for a person. HET is told from AWSTAPE only once a compressed block has been read, and E11 from
     * SIMH only once a block of odd length has.
     */
    String format();

    /** Null at the end. */
    @Nullable
    ImageRecord next() throws IOException;

    /** Where the record that was read last begins, for a message. */
    String place();

    /** How much of the image's data has been read. */
    long bytesRead();

    /** How many of the blocks so far were marked as encrypted, though stored in the clear. */
    default long markedEncrypted() {
        return 0;
    }

    /** Once the end has been read: sentences for the user on what was left out, or may have been misread. */
    default List<String> warnings() {
        return List.of();
    }
}
