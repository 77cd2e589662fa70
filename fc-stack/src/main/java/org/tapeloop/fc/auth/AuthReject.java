package org.tapeloop.fc.auth;

/** The reason codes and explanations of AUTH_Reject. */
enum AuthReject {
    MECHANISM_NOT_USABLE(2, 0x01),
    GROUP_NOT_USABLE(2, 0x02),
    HASH_NOT_USABLE(2, 0x03),
    /** Both ends have sent AUTH_Negotiate, and the transaction of the one that says this goes on. */
    ALREADY_STARTED(2, 0x04),
    AUTHENTICATION_FAILED(1, 0x05),
    INCORRECT_PAYLOAD(1, 0x06),
    INCORRECT_MESSAGE(1, 0x07),
    /** Asks the other port to begin a new transaction. */
    RESTART(2, 0x08),
    UNSUPPORTED_VERSION(2, 0x0A);

    private final int reason;
    private final int explanation;

    AuthReject(int reason, int explanation) {
        this.reason = reason;
        this.explanation = explanation;
    }

    AuthMessage.Reject body() {
        return new AuthMessage.Reject(reason, explanation);
    }
}
