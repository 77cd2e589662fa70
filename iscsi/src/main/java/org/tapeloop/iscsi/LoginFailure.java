package org.tapeloop.iscsi;

/** Ends a login with a status. The message is for the log, and repeats no text that has not been checked. */
final class LoginFailure extends Exception {
    final LoginStatus status;

    LoginFailure(LoginStatus status, String why) {
        super(why, null, false, false);
        this.status = status;
    }
}
