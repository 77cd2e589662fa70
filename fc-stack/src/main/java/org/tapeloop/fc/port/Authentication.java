package org.tapeloop.fc.port;

/** What DH-CHAP has shown of a port login. */
public enum Authentication {
    /** It is not used: the port is taken at its word. */
    NONE,
    /** It has yet to succeed, for the first time or again. */
    PENDING,
    ONE_WAY,
    MUTUAL
}
