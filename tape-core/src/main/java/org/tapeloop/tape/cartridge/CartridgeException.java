package org.tapeloop.tape.cartridge;

import java.io.IOException;

/** A cartridge that cannot be opened or written. The message is one line that names it and the cause. */
public final class CartridgeException extends IOException {
    /** Why the cartridge cannot be used. */
    public enum Problem {
        MISSING,
        DAMAGED,
        NEWER_FORMAT,
        IN_USE,
        /** Somebody else has changed its files since it was opened. */
        CHANGED
    }

    private final Problem problem;

    CartridgeException(Problem problem, String label, String cause) {
        super("cartridge " + label + " " + cause);
        this.problem = problem;
    }

    public Problem problem() {
        return problem;
    }
}
