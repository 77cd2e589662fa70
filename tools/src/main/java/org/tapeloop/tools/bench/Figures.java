package org.tapeloop.tools.bench;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.tapeloop.text.Plurals;

/**
 * The result. The first five keys are those that the comparison with tgt uses. A megabyte is 1,000,000 bytes.
 *
 * @param leastSharePercent when the first drive had written or read its blocks, how far the last was, against the mean
 * @param retransmissions how often the host had to ask for a frame again, or give a command up
 * @param libraryResidentMb the most that the library's process had resident; null where the system does not say
 */
record Figures(
        int blockBytes,
        @JsonProperty("write_mb_s") long writeRate,
        @JsonProperty("read_mb_s") long readRate,
        double spaceMs,
        @JsonProperty("commands_s") long commandRate,
        int drives,
        int leastSharePercent,
        long retransmissions,
        @Nullable Long libraryResidentMb) {

    List<String> lines() {
        List<String> lines = new ArrayList<>(List.of(
                line("Blocks of %,d bytes, %s", blockBytes, Plurals.count(drives, "drive")),
                line("Write and sync       %,9d MB/s", writeRate),
                line("Read and compare     %,9d MB/s", readRate),
                line("SPACE to last block  %,9.2f ms", spaceMs),
                line("TEST UNIT READY      %,9d a second", commandRate),
                line("Retransmissions      %,9d", retransmissions)));
        if (drives > 1) {
            lines.add(line("Slowest drive        %,9d %% of its share", leastSharePercent));
        }
        if (libraryResidentMb != null) {
            lines.add(line("Library resident     %,9d MB at most", libraryResidentMb));
        }
        return lines;
    }

    @SuppressWarnings("AnnotateFormatMethod") // the annotation is not on the class path
    private static String line(String format, Object... values) {
        return String.format(Locale.ROOT, format, values);
    }
}
