package org.tapeloop.changer.plan;

import java.time.Duration;
import java.util.Map;

/**
 * How fast a library's drives are with {@code timing=realistic}.
 *
 * @param bytesPerSecond the native data rate
 * @param search the mean time from the beginning of the tape to a block
 * @param fastestBytesPerSecond the rate for data that compresses best
 * @param slowerMedia the native rates that differ, by the medium's name
 */
public record DriveTimes(
        long bytesPerSecond,
        Duration load,
        Duration unload,
        Duration search,
        long fastestBytesPerSecond,
        Map<String, Long> slowerMedia) {
    /** From the 3582's SCSI Reference. They also serve the libraries whose manuals give no figures. */
    public static final DriveTimes ULTRIUM_2 = new DriveTimes(
            35_000_000,
            Duration.ofSeconds(15),
            Duration.ofSeconds(15),
            Duration.ofSeconds(49),
            107_000_000,
            Map.of("LTO-1", 20_000_000L));

    /** One rate for all data and media. */
    public DriveTimes(long bytesPerSecond, Duration load, Duration unload, Duration search) {
        this(bytesPerSecond, load, unload, search, bytesPerSecond, Map.of());
    }

    /** The bytes per second for data that a host sees {@code ratio} times as large as it is on a medium. */
    public double rate(String medium, double ratio) {
        return Math.min(
                (double) fastestBytesPerSecond, slowerMedia.getOrDefault(medium, bytesPerSecond) * Math.max(1, ratio));
    }
}
