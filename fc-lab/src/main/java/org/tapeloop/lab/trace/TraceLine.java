package org.tapeloop.lab.trace;

import java.util.List;
import java.util.Locale;

/**
 * One decoded frame.
 *
 * @param medium what carried it: {@link #ETHERNET}, {@link #LOOP}, {@link #FIBRE} or "?". A frame that the fabric
 *     passes from one medium to the other is seen on each
 * @param source a port address, or for a frame that has none, a MAC address
 * @param oxId four hexadecimal digits, or empty
 * @param data an FCP_DATA frame, of which there are many
 * @param sourceNames what a running library knew the source by when the frame passed; empty for a file's frame
 */
public record TraceLine(
        long number,
        long epochMicros,
        String medium,
        String source,
        String destination,
        String protocol,
        String oxId,
        String summary,
        boolean data,
        List<String> sourceNames,
        List<String> destinationNames) {
    public static final String ETHERNET = "ethernet";
    public static final String LOOP = "loop";

    /** Native Fibre Channel, in a capture that another program made. */
    public static final String FIBRE = "fibre";

    TraceLine(
            long number,
            long epochMicros,
            String medium,
            String source,
            String destination,
            String protocol,
            String oxId,
            String summary,
            boolean data) {
        this(number, epochMicros, medium, source, destination, protocol, oxId, summary, data, List.of(), List.of());
    }

    /** The same line, with the names of its two ports. */
    public TraceLine between(List<String> from, List<String> to) {
        return new TraceLine(number, epochMicros, medium, source, destination, protocol, oxId, summary, data, from, to);
    }

    /** For a terminal, with the time since {@code startMicros}. */
    public String format(long startMicros) {
        return String.format(
                Locale.ROOT,
                "%6d %11.6f  %-8s  %s > %s  %-4s %4s  %s",
                number,
                (epochMicros - startMicros) / 1e6,
                medium,
                source,
                destination,
                protocol,
                oxId,
                summary);
    }
}
