package org.tapeloop.fc.port;

/** How far DH-CHAP has authenticated a port login. */
public enum Authentication {
    /** The login does not use DH-CHAP, so the port's name is not verified. */
    NONE,
    /** DH-CHAP has yet to succeed, either for the first time or after a suspension. */
    PENDING,
    ONE_WAY,
    MUTUAL
}
