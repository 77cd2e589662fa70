package org.tapeloop.appliance;

/** The library could not start or stop. The message is one line for a user, and names the cause. */
public final class ApplianceException extends Exception {
    public ApplianceException(String message, Throwable cause) {
        super(message, cause);
    }
}
