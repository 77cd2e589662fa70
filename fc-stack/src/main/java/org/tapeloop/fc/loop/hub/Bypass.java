package org.tapeloop.fc.loop.hub;

/** Why a hub keeps a slot out of the loop. */
public enum Bypass {
    OFFLINE("it is offline"),
    OPERATOR("the operator keeps it out"),
    NO_ANSWER("it does not answer a LIP"),
    NOISE("its signal has too many errors"),
    FLOOD("it sends without end"),
    LIP_STORM("it sends too many LIPs"),
    HOLDING("it keeps holding up the loop"),
    INITIALIZATION("the loop does not initialize with it");

    private final String cause;

    Bypass(String cause) {
        this.cause = cause;
    }

    /** A clause for a log line or a console. */
    public String cause() {
        return cause;
    }
}
