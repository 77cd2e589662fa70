package org.tapeloop.tape.image;

import java.io.IOException;

/** An image that cannot be read. The message is one line that names the offset and the cause. */
public final class ImageException extends IOException {
    public ImageException(String place, String cause) {
        super(place + ": " + cause);
    }

    ImageException(ImageException failure, String anotherSentence) {
        super(failure.getMessage() + ". " + anotherSentence, failure);
    }
}
