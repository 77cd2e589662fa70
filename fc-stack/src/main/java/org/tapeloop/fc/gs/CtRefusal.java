package org.tapeloop.fc.gs;

/** Ends the work on a common transport request that a server must reject. */
public final class CtRefusal extends Exception {
    private final CtReject reject;

    public CtRefusal(CtReject reject) {
        super(reject.name(), null, false, false);
        this.reject = reject;
    }

    public static void require(boolean condition, CtReject otherwise) throws CtRefusal {
        if (!condition) {
            throw new CtRefusal(otherwise);
        }
    }

    public CtReject reject() {
        return reject;
    }
}
