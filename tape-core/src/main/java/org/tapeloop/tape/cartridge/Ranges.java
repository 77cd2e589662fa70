package org.tapeloop.tape.cartridge;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.disk.DiskFile;

/**
 * An open cartridge as its {@link Backing} sees it: the finished ranges, which are synced and can be copied, and the
 * missing ones. It is used only inside {@link CartridgeStore#visit} or a call to the backing, while no drive can change it.
 */
public final class Ranges {
    private final CartridgeFiles files;
    private final ManifestCopies manifest;
    private final List<Partition> partitions;

    private @Nullable Object attachment;

    Ranges(CartridgeFiles files, ManifestCopies manifest, List<Partition> partitions) {
        this.files = files;
        this.manifest = manifest;
        this.partitions = partitions;
    }

    public String label() {
        return files.label();
    }

    public Holding holding() throws IOException {
        return Holding.of(files, manifest.current());
    }

    /** The state to copy. Unlike that of {@link #holding}, it is certain to survive a power cut. */
    public Snapshot durableSnapshot() throws IOException {
        manifest.settle();
        return new Snapshot(manifest.current());
    }

    /** Whether this can be the same cartridge as {@code earlier}, then or later. */
    public boolean follows(Snapshot earlier) {
        Manifest now = manifest.current();
        return now.marker() == earlier.manifest.marker() && now.sequence() >= earlier.sequence();
    }

    /**
     * For each partition, how far it is still as it was in a state that this cartridge {@link #follows}. Whatever has
     * been written since in place of older records has a higher epoch than that state knew.
     */
    public List<Position> unchangedSince(Snapshot earlier) throws IOException {
        List<Manifest.Extent> before = earlier.manifest.partitions();
        List<Position> unchanged = new ArrayList<>();
        // A format may drop a partition and bring it back with a low epoch. It always empties partition 0.
        boolean maybeFormatted = false;
        for (int number = 0; number < partitions.size(); number++) {
            Manifest.Extent now = manifest.current().partitions().get(number);
            if (number >= before.size()
                    || maybeFormatted
                    || now.epoch() < before.get(number).epoch()) {
                unchanged.add(now.hole().to());
                continue;
            }
            Manifest.Extent then = before.get(number);
            Position end = now.synced().objects() < then.synced().objects() ? now.synced() : then.synced();
            Partition partition = partitions.get(number);
            unchanged.add(now.epoch() == then.epoch() ? end : partition.lastOfEpoch(then.epoch(), end.objects()));
            maybeFormatted = number == 0
                    && now.epoch() != then.epoch()
                    && unchanged.get(0).objects() == 0;
        }
        return unchanged;
    }

    /**
     * The synced objects from one position towards another: the first, and as many more as fit in {@code maxBytes}. Those
     * that the backing has lost come as {@link Stretch#lost}.
     */
    public Stretch finished(int partition, Position from, Position limit, int maxBytes) throws IOException {
        return partitions.get(partition).stretch(from, limit.objects(), maxBytes);
    }

    /** Stores a receipt, durably. */
    public void keep(Receipt receipt) throws IOException {
        attachment = null;
        String name = Receipt.NAMES.get(receipt.slot());
        try (DiskFile file = files.openBriefly(name)) {
            file.write(0, receipt.encode(manifest.current().marker()));
        }
        files.syncNames(List.of(name));
    }

    /**
     * Frees about that much of the disk, from the front of what has not changed since a state that the backing has.
     *
     * @param keptBytes how much of the start of each partition stays, unless that has gone before
     * @return how much it has freed
     */
    public long evict(Snapshot copied, long wantedBytes, long keptBytes) throws IOException {
        List<Position> safe = unchangedSince(copied);
        long freed = 0;
        for (int number = 0; number < partitions.size() && freed < wantedBytes; number++) {
            Partition partition = partitions.get(number);
            Hole old = partition.hole();
            Position limit = safe.get(number);
            Position from = old.from();
            if (keptBytes == 0) {
                from = Position.BEGINNING;
            } else if (old.isEmpty()) {
                from = partition.firstFrom(Position.BEGINNING, limit, keptBytes);
            }
            Position start = old.isEmpty() ? from : old.to();
            Position to = partition.firstFrom(start, limit, start.offset() + wantedBytes - freed);
            long gained = DiskSpace.cost(from, to) - DiskSpace.cost(old.from(), old.to());
            if (gained > 0) {
                partition.evict(new Hole(from, to, Math.max(old.sequence(), copied.sequence())));
                freed += gained;
            }
        }
        return freed;
    }

    /** What the backing keeps with the open cartridge. It is dropped whenever a receipt is stored. */
    public @Nullable Object attachment() {
        return attachment;
    }

    public void attach(Object value) {
        attachment = value;
    }

    /** Empties the receipts of later states, which are left over when older files have been copied into the folder. */
    void dropLaterReceipts() throws IOException {
        for (Receipt receipt : Receipt.in(files, manifest.current().marker())) {
            if (receipt.sequence() > manifest.current().sequence()) {
                try (DiskFile file = files.openBriefly(Receipt.NAMES.get(receipt.slot()))) {
                    file.truncate(0);
                    file.sync();
                }
            }
        }
    }
}
