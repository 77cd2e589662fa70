package org.tapeloop.lab.capture;

import java.util.List;

/**
 * A frame in the history.
 *
 * @param number its place among all the frames that were collected, from 1
 * @param sourceNames those of the port that had its S_ID when it passed, as far as they were known
 */
public record KeptFrame(
        long number, Pcapng.Medium medium, Packet packet, List<String> sourceNames, List<String> destinationNames) {}
