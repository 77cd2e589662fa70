package org.tapeloop.lab.observe;

/** Which way a frame goes. */
public enum Direction {
    FROM_HOST,
    TO_HOST
}
