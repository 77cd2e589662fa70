package org.tapeloop.fc.loop.hub;

/** Why a hub needs a LIP. */
enum RingChange {
    /** A fibre joins, after the loop has drained. */
    FIBRE_IN,
    /** A fibre has gone. If it gave no warning, the other ports are still told to keep their queued frames. */
    FIBRE_OUT,
    /** A port of this process has stopped or has been bypassed. Frames are lost, as they are on a real loop. */
    PORT_OUT
}
