package org.tapeloop.fc.statistics;

/** Why another port was not let in. The lower-case names are the {@code reason} label of a metric. */
public enum Refusal {
    NOT_ALLOWED("it is not allowed here"),
    NO_DH_CHAP("it does not offer DH-CHAP, which is required"),
    /** A request or a command that came before DH-CHAP had succeeded. */
    NOT_AUTHENTICATED("it has not authenticated"),
    WRONG_SECRET("its DH-CHAP response is wrong, so it has another secret"),
    OWN_SECRET("it responded with this port's DH-CHAP secret instead of its own, so it must log in again"),
    NO_LIBRARY_SECRET("it asks for mutual DH-CHAP, and the library has no secret for it"),
    NO_COMMON_ALGORITHM("it has no DH-CHAP hash or group in common with this port"),
    BAD_MESSAGE("it sent a DH-CHAP message that is malformed, unsafe or out of turn"),
    TIMED_OUT("it did not finish DH-CHAP in time"),
    /** The other port ended the transaction. */
    REJECTED("it rejected DH-CHAP, as a port does that has another secret");

    private final String clause;

    Refusal(String clause) {
        this.clause = clause;
    }

    /** About the other port, for a log or an error. */
    public String clause() {
        return clause;
    }
}
