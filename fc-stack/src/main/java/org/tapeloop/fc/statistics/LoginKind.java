package org.tapeloop.fc.statistics;

/** Logins that succeeded. */
public enum LoginKind {
    FLOGI,
    PLOGI,
    /** Each transaction, the repeated ones of a login too. */
    DH_CHAP,
    PRLI
}
