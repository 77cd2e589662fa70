package org.tapeloop.fc.exchange;

/** How a port chooses the OX_ID of a new exchange. RX_IDs are always used in rotation. */
public enum OxIdPolicy {
    /** In rotation, so that a late frame of an old exchange does not land in a new one. */
    ROTATE,
    /** The lowest free one, so that a command has the OX_ID of the one before it, as with Linux. */
    REUSE
}
