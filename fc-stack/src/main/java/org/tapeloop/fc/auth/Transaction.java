package org.tapeloop.fc.auth;

/** One end of one DH-CHAP transaction, from AUTH_Negotiate to its success or its end. */
sealed interface Transaction permits ChapInitiator, ChapResponder {
    /** Goes on with the transaction, or returns false if that is not the message that is due. */
    boolean take(AuthMessage.Body body);
}
