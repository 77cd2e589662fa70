package org.tapeloop.adapter.vfio;

/** The client's command is answered with an error number, and the connection goes on. */
final class Refusal extends Exception {
    private final int errno;

    Refusal(int errno, String reason) {
        super(reason, null, false, false);
        this.errno = errno;
    }

    static void require(boolean condition, String reason) throws Refusal {
        if (!condition) {
            throw new Refusal(Libc.EINVAL, reason);
        }
    }

    int errno() {
        return errno;
    }
}
