package org.tapeloop.host;

import java.io.IOException;

/** A device has answered ILLEGAL REQUEST, and so has done nothing. */
final class IllegalRequestException extends IOException {
    IllegalRequestException(String message) {
        super(message);
    }
}
