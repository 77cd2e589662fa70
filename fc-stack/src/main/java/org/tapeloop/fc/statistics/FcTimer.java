package org.tapeloop.fc.statistics;

/** The timers that can expire above the link. */
public enum FcTimer {
    /** The next frame of a sequence, the answer to ABTS, or FAN. */
    E_D_TOV,
    /** The reply to a link service. */
    R_A_TOV,
    /** Authentication after a LIP, or the confirmation of a status. */
    RR_TOV,
    /** Silence in a command, after which the initiator sends REC. */
    REC_TOV,
    /** A whole command, at the initiator. */
    ULP_TOV,
    /** Write data that the target has asked for. */
    DATA_TOV,
    /** The initiator's ABTS, after the target has said that it cannot tell what became of a command. */
    ABTS_TOV
}
