package org.tapeloop.vault;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How far a vault is behind its library.
 *
 * @param contents null until the vault has been reached, and holds a library
 * @param problem why the last attempt to use it failed, if it did
 * @param takenOver whether another library writes to it now, so that waiting will not help
 * @param missingObjects those of the cartridges' present states that the store lacked when it was last listed, and
 *     that the disk cannot replace
 * @param backlogBytes the records that hosts have synced and the vault has not confirmed
 * @param backlogAgeSeconds since the oldest change that it has not confirmed
 * @param safeThrough a sync is over once this has reached its ticket
 * @param unsafe the cartridges of the backlog
 */
public record VaultStatus(
        String location,
        @Nullable Summary contents,
        @Nullable String problem,
        boolean takenOver,
        long missingObjects,
        long backlogBytes,
        long backlogAgeSeconds,
        long safeThrough,
        List<Unsafe> unsafe) {
    /**
     * What the vault holds.
     *
     * @param writer the data folder that writes to it, or wrote last
     * @param recordBytes of the cartridges as they are now, before compression
     * @param oldestEpochMillis how far a restore can go back
     */
    public record Summary(
            String writer,
            int cartridges,
            long recordBytes,
            long newestEpochMillis,
            long oldestEpochMillis,
            long retentionSeconds) {}

    /** A cartridge with changes that are only on this machine, and why it cannot be uploaded if the fault is its own. */
    public record Unsafe(
            String label,
            long bytes,
            long ageSeconds,
            @Nullable String problem) {}

    /**
     * Where the records of one cartridge are.
     *
     * @param localBytes those on this machine's disk
     * @param unsafeBytes those that are not in the vault
     * @param safe whether the vault has the cartridge just as it is
     */
    public record Whereabouts(String label, long usedBytes, long localBytes, long unsafeBytes, boolean safe) {}
}
