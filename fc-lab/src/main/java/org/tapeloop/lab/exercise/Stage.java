package org.tapeloop.lab.exercise;

/**
 * What a running scenario waits for. It goes through its faults and then through its steps.
 *
 * @param number from 1
 * @param count of the faults and the steps together
 * @param awaited a clause for a person, such as "the host sends REC within 30s"
 */
public record Stage(int number, int count, String awaited, double secondsLeft) {}
