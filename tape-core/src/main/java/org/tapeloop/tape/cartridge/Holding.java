package org.tapeloop.tape.cartridge;

import java.io.IOException;
import java.util.List;

/**
 * What a cartridge's folder holds at one moment, as of its last sync.
 *
 * @param missingBytes of the records, those that are only in the {@link Backing}
 * @param evictedTo for each partition, the position from which on the folder has all records
 * @param receipts those of an earlier or the same state that has every missing range
 */
public record Holding(Snapshot snapshot, long missingBytes, List<Position> evictedTo, List<Receipt> receipts) {
    static Holding of(CartridgeFiles files, Manifest manifest) throws IOException {
        List<Hole> holes =
                manifest.partitions().stream().map(Manifest.Extent::hole).toList();
        return new Holding(
                new Snapshot(manifest),
                holes.stream()
                        .mapToLong(hole -> hole.to().offset() - hole.from().offset())
                        .sum(),
                holes.stream().map(Hole::to).toList(),
                Receipt.in(files, manifest.marker()).stream()
                        .filter(receipt -> receipt.sequence() <= manifest.sequence()
                                && holes.stream().allMatch(hole -> hole.sequence() <= receipt.sequence()))
                        .toList());
    }
}
