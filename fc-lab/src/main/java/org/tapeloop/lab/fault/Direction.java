package org.tapeloop.lab.fault;

/** Which way a frame goes. */
public enum Direction {
    FROM_HOST,
    TO_HOST
}
