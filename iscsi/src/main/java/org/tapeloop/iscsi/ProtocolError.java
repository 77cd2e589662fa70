package org.tapeloop.iscsi;

import org.jspecify.annotations.Nullable;

/** Input that a session cannot go on from. At error recovery level 0, the connection then closes. */
final class ProtocolError extends Exception {
    /** Null if the header itself cannot be trusted, so that there is no PDU to reject. */
    final @Nullable RejectReason reason;

    ProtocolError(@Nullable RejectReason reason, String why) {
        super(why, null, false, false);
        this.reason = reason;
    }

    ProtocolError(String why) {
        this(RejectReason.PROTOCOL_ERROR, why);
    }
}
