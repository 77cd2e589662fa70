package org.tapeloop.tape.cartridge;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.disk.DiskFile;

/** What a load does with a partition, by how its records file compares with the manifest. */
enum Recovery {
    /** The file ends at the synced position. */
    CLEAN(null),
    /**
     * The file goes past it. Keep the whole records of the current epoch that follow without a gap, and cut the rest.
     */
    UNSYNCED_TAIL(null),
    RECORDS_MISSING("has lost its records file"),
    RECORDS_SHORT("has a records file that is shorter than what was synced"),
    FOREIGN_RECORDS("has the records file of another cartridge"),
    RECORDS_OF_ANOTHER_COPY("has records that do not end where its manifest says"),
    MANIFEST_BEHIND("has records that are newer than its manifest");

    /** The size of a file that is not there. */
    static final long ABSENT = -1;

    private final @Nullable String refusal;

    Recovery(@Nullable String refusal) {
        this.refusal = refusal;
    }

    /**
     * The decision table.
     *
     * @param tailEpoch that of the first record behind the synced position, or 0 if there is none
     */
    static Recovery decide(Manifest.Extent extent, long recordsSize, long tailEpoch) {
        boolean everWritten = extent.epoch() > 0;
        long syncedSize = extent.synced().offset();
        if (recordsSize == ABSENT) {
            return everWritten ? RECORDS_MISSING : CLEAN;
        }
        if (recordsSize < syncedSize) {
            return RECORDS_SHORT;
        }
        if (recordsSize == syncedSize) {
            return CLEAN;
        }
        return everWritten && tailEpoch <= extent.epoch() ? UNSYNCED_TAIL : MANIFEST_BEHIND;
    }

    /** Looks at a partition's records file, and changes nothing. */
    static Recovery of(CartridgeFiles files, Manifest manifest, int partition) throws IOException {
        Manifest.Extent extent = manifest.partitions().get(partition);
        String name = CartridgeFiles.records(partition);
        if (!files.exists(name)) {
            return decide(extent, ABSENT, 0);
        }
        DiskFile records = files.open(name);
        if (RecordHeader.firstMarker(records).orElse(manifest.marker()) != manifest.marker()) {
            return FOREIGN_RECORDS;
        }
        // Check the first record too. If the tape was overwritten after this manifest was copied, there may be no
        // header at the manifest's position to show it.
        RecordHeader first = RecordHeader.read(records, manifest.marker(), 0);
        if (first != null && first.epoch() > extent.epoch()) {
            return MANIFEST_BEHIND;
        }
        RecordScanner scanner = new RecordScanner(records, manifest.marker());
        RecordHeader tail = scanner.headerFrom(extent.synced().offset());
        Recovery recovery = decide(extent, records.size(), tail == null ? 0 : tail.epoch());
        // Recovering a tail cuts the file, so first make sure that these are the manifest's records, and not an older
        // copy from before a host overwrote the tape.
        return recovery == UNSYNCED_TAIL && scanner.contradicts(extent.synced()) ? RECORDS_OF_ANOTHER_COPY : recovery;
    }

    /** As {@link #of}, but throws if the cartridge cannot be loaded. */
    static Recovery require(CartridgeFiles files, Manifest manifest, int partition) throws IOException {
        Recovery recovery = of(files, manifest, partition);
        if (recovery.refusal != null) {
            throw files.damaged(recovery.refusal, CartridgeFiles.records(partition));
        }
        return recovery;
    }

    /** Why the cartridge cannot be loaded; null if it can. */
    @Nullable
    String refusal() {
        return refusal;
    }
}
