package org.tapeloop.text;

/** Numbers of things, as people read them. */
public final class Plurals {
    private Plurals() {}

    /** Such as {@code 1 frame} or {@code 2 frames}. The noun must be one whose plural adds an s. */
    public static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }
}
