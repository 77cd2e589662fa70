package org.tapeloop.tape.cartridge;

import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.tape.cartridge.CartridgeFiles.Turn;
import org.tapeloop.text.FileErrors;

/**
 * The logical objects of one partition, for one thread at a time besides the {@link Backing}.
 *
 * <p>Two rules make it safe. The manifest names a position only after the records and the index are durable up to it.
 * And no byte is cut or overwritten before the manifest has moved to a new epoch, which disowns every record behind its
 * position, so it does not matter which of them a crash leaves on the disk.
 *
 * <p>When {@link #write}, {@link #erase} or {@link #sync} throws, {@link #end} says what is left.
 */
public final class Partition {
    /** Keeps the disk busy while more data arrives, so that a sync finds little left to do. */
    private static final long WRITEBACK_EVERY_BYTES = 8 << 20;

    private static final int REWRITE_BYTES = 1 << 20;
    private static final Logger LOG = LoggerFactory.getLogger(Partition.class);

    private final CartridgeFiles files;
    private final String label;
    private final int number;
    private final ManifestCopies manifest;
    private final HeldFile records;
    private final Index index;
    private final ByteBufAllocator allocator;
    private final long marker;
    private final BlockCodec codec;
    private final RecordReader reader;
    private final Surroundings surroundings;
    private final Locator locator;
    private Position end;
    private long writebackOffset;

    /** The last epoch that was tried, which is ahead of the manifest's if that failed. */
    private long epoch;

    /** Whether a write may append without a new epoch: we began this one, and it has no record behind {@link #end}. */
    private boolean appending;

    /** Whether a failed erase may have left a manifest that ends before {@link #end}. */
    private boolean cutInDoubt;

    /** {@link CartridgeFiles#touches} when the unsynced records were last read back. */
    private long checkedTouches;

    Partition(
            CartridgeFiles files,
            int number,
            ManifestCopies manifest,
            ByteBufAllocator allocator,
            Surroundings surroundings)
            throws IOException {
        this.files = files;
        this.surroundings = surroundings;
        label = files.label();
        this.number = number;
        this.manifest = manifest;
        records = files.open(CartridgeFiles.records(number));
        index = new Index(files.open(CartridgeFiles.index(number)));
        locator = new Locator(index, this::rebuildIndex, surroundings, number);
        this.allocator = allocator;
        marker = manifest.current().marker();
        codec = new BlockCodec(allocator);
        reader = new RecordReader(records, marker, codec, allocator);
        end = synced();
        epoch = extent().epoch();
    }

    /** How far {@link Position#offset} may go. Keeping to it is the drive's business. */
    public long capacityBytes() {
        return extent().capacityBytes();
    }

    /** End of data. */
    public Position end() {
        return end;
    }

    /** How far it is durable. */
    public Position synced() {
        return extent().synced();
    }

    /** The position behind that many objects, or the end if there are fewer. */
    public Position locate(long objects) throws IOException {
        try (Turn turn = files.takeTurn()) {
            return objects >= end.objects() ? end : locator.position(hole(), objects);
        }
    }

    /** The position right behind the filemark of that number, counted from 1. */
    public Position behindFilemark(long filemark) throws IOException {
        try (Turn turn = files.takeTurn()) {
            Objects.checkIndex(filemark - 1, end.filemarks());
            return locator.behindFilemark(hole(), filemark, end);
        }
    }

    /** The next object and as many more as fit in {@code maxBytes}; none at the end. The caller releases them. */
    public List<LogicalObject> read(long fromObjects, int maxBytes) throws IOException {
        return read(fromObjects, maxBytes, null);
    }

    /** As {@link #read(long, int)}, with a key for encrypted blocks. */
    public List<LogicalObject> read(long fromObjects, int maxBytes, @Nullable DataKey key) throws IOException {
        try (Turn turn = files.takeTurn()) {
            if (fromObjects >= end.objects()) {
                return List.of();
            }
            int budget = Math.min(maxBytes, RecordHeader.MAX_RECORD_BYTES);
            if (hole().has(fromObjects)) {
                try (Stretch missing = locator.fetch(hole(), fromObjects, fromObjects > 0)) {
                    return reader.read(missing, budget, key);
                }
            }
            Position from = locate(fromObjects);
            return reader.read(from, locator.following(hole(), from, end.objects(), Index.BATCH, budget), budget, key);
        }
    }

    /** Replaces everything behind that many objects with the runs, which stay the caller's. It need not sync. */
    public void write(long atObjects, List<Run> runs) throws IOException {
        if (!appending || atObjects != end.objects()) {
            erase(atObjects);
        }
        surroundings.makeRoom(); // outside the turn, which the backing needs to make room
        append(runs);
    }

    private void append(List<Run> runs) throws IOException {
        try (Turn turn = files.takeTurn()) {
            try (RecordWriter writer = new RecordWriter(records, index, marker, epoch, end, codec, allocator)) {
                appending = false;
                for (Run run : runs) {
                    writer.add(run);
                }
                end = writer.flush();
                appending = true;
            } catch (IOException e) {
                throw afterDiscardingTail(e);
            } catch (OutOfMemoryError e) {
                throw afterDiscardingTail(new IOException("out of memory", e));
            }
            surroundings.resized(runs.stream().mapToLong(DiskSpace::cost).sum());
            if (end.offset() - synced().offset() >= surroundings.maxUnsyncedBytes()) {
                sync();
            } else if (end.offset() - writebackOffset >= WRITEBACK_EVERY_BYTES) {
                writebackOffset = end.offset();
                records.startWriteback();
            }
        }
    }

    /** Drops everything behind that many objects, and makes what is left durable. */
    public void erase(long atObjects) throws IOException {
        try (Turn turn = files.takeTurn()) {
            Objects.checkIndex(atObjects, end.objects() + 1);
            sync();
            locator.requireExact(hole(), atObjects);
            beginEpoch(locate(atObjects));
        }
    }

    /** Makes everything durable. If that fails, whatever was written since the last sync is dropped. */
    public void sync() throws IOException {
        try (Turn turn = files.takeTurn()) {
            if (cutInDoubt) {
                beginEpoch(end);
            }
            if (end.equals(synced())) {
                return;
            }
            try {
                records.sync();
                requireUnsyncedRecords();
                index.sync();
                manifest.advance(number, extent().endingAt(epoch, end));
            } catch (IOException e) {
                // The kernel may have thrown the data away, and would then let a second sync succeed.
                end = synced();
                appending = false;
                throw afterDiscardingTail(e);
            }
        }
    }

    /**
     * Throws if another program has overwritten the records that are about to be declared durable. If a file's
     * modification time has changed, they are all read back. Otherwise only the first header is, because a file that
     * was emptied just before one of our writes has the expected length and time again afterwards.
     */
    private void requireUnsyncedRecords() throws IOException {
        long touches = files.touches();
        boolean intact = touches == checkedTouches
                ? RecordHeader.read(records, marker, synced().offset()) != null
                : new RecordScanner(records, marker)
                        .indexTail(index, synced(), epoch, end.objects())
                        .equals(end);
        if (!intact) {
            throw records.changed();
        }
        checkedTouches = touches;
    }

    /** Throws if somebody else has removed, replaced or changed one of the cartridge's files since it was opened. */
    public void requireOwnFiles() throws IOException {
        try (Turn turn = files.takeTurn()) {
            files.requireUnchanged();
        }
    }

    /** Rebuilds an index that does not end where the manifest does. */
    void checkIndex() throws IOException {
        if (!synced().equals(hole().to()) && !index.endsAt(synced())) {
            rebuildIndex();
        }
    }

    /** Makes the index again from the records. */
    public void rebuildIndex() throws IOException {
        try (Turn turn = files.takeTurn()) {
            LOG.warn("Rebuilding the index of cartridge {} from its records", label);
            RecordScanner scanner = new RecordScanner(records, marker);
            if (!hole().isEmpty()) {
                scanner.rebuild(index, Position.BEGINNING, hole().from());
            }
            scanner.rebuild(index, hole().to(), end);
        }
    }

    Hole hole() {
        return extent().hole();
    }

    /** What it takes of the disk. */
    long bytesOnDisk() {
        return DiskSpace.cost(Position.BEGINNING, end) - DiskSpace.cost(hole().from(), hole().to());
    }

    /** The first position with at least that offset, among those from {@code start} to {@code limit}; or else the limit. */
    Position firstFrom(Position start, Position limit, long offset) throws IOException {
        return locator.search(hole(), start.objects(), limit, position -> position.offset() >= offset);
    }

    /** The end of the records, among that many, of an epoch no higher than this. The hole is taken to be of such. */
    Position lastOfEpoch(long highest, long objects) throws IOException {
        Locator.Test laterFollows = position -> {
            RecordHeader header = RecordHeader.read(records, marker, position.offset());
            return header == null || header.epoch() > highest;
        };
        Position start = hole().to();
        return start.objects() >= objects || laterFollows.holdsAt(start)
                ? start
                : locator.search(hole(), start.objects(), locate(objects), laterFollows);
    }

    /** See {@link Ranges#finished}. */
    Stretch stretch(Position from, long limit, int maxBytes) throws IOException {
        if (hole().has(from.objects())) {
            try (Stretch missing = locator.fetch(hole(), from.objects(), true)) {
                if (missing.loss() != null) {
                    // Positions within a lost stretch are guessed, and the hole may begin or end there.
                    return Stretch.lost(
                            from,
                            missing.to().objects() == hole().to().objects() ? hole().to() : missing.to(),
                            missing.loss());
                }
                return missing.part(from.objects(), Math.min(limit, missing.to().objects()));
            }
        }
        List<Position> ends = locator.following(hole(), from, limit, Stretch.MAX_OBJECTS, maxBytes);
        long length = ends.get(ends.size() - 1).offset() - from.offset();
        if (length > Stretch.MAX_BYTES) {
            throw new CartridgeException(
                    CartridgeException.Problem.DAMAGED,
                    label,
                    "cannot be copied: object " + from.objects() + " and those behind it are damaged");
        }
        return Stretch.of(from, ends, records.read(from.offset(), (int) length, allocator));
    }

    /** Gives up the records of a hole that takes in the present one. */
    void evict(Hole larger) throws IOException {
        records.punch(records.size(), 1); // frees nothing, but fails where there can be no holes
        manifest.setHole(number, larger);
        surroundings.resized(0);
        // All of it, since a crash may have kept an earlier eviction from getting this far.
        records.punch(
                larger.from().offset(), larger.to().offset() - larger.from().offset());
        index.punch(larger);
        surroundings.resized(0);
    }

    /** Makes the next write begin a new epoch. */
    void endEpoch() {
        appending = false;
    }

    /** Ends this epoch for a format, and returns the next. The format may reach the disk even if it fails. */
    long epochForFormat() {
        appending = false;
        cutInDoubt = true;
        return ++epoch;
    }

    void recoverTail() throws IOException {
        long syncedObjects = end.objects();
        try {
            Position recovered = new RecordScanner(records, marker).indexTail(index, end, epoch, Long.MAX_VALUE);
            if (manifest.bothIntact()) {
                writeAgain(end.offset(), recovered.offset());
            }
            syncTail();
            index.sync();
            // One commit, so that the tail never becomes part of the tape under the old change reference.
            beginEpoch(recovered);
            LOG.info("Cartridge {} was not closed; kept {} unsynced objects", label, end.objects() - syncedObjects);
        } catch (IOException e) {
            cutInDoubt = false; // a manifest that names the tail does no harm
            if (!manifest.bothIntact()) {
                throw e;
            }
            // No host was told that the tail is durable, so go on without it. A full disk must not keep the cartridge
            // from being read.
            LOG.warn(
                    "Cartridge {} was not closed, and its unsynced end cannot be kept: {}",
                    label,
                    FileErrors.describe(e));
        }
    }

    /**
     * After a failed sync, Linux keeps the data in its cache but never writes it. If the process died before it could drop
     * such a tail, only writing it again gets it onto the disk.
     */
    private void writeAgain(long from, long to) throws IOException {
        ByteBuffer piece = ByteBuffer.allocate((int) Math.min(REWRITE_BYTES, to - from));
        for (long at = from; at < to; at += piece.limit()) {
            records.read(at, piece.clear().limit((int) Math.min(piece.capacity(), to - at)));
            records.write(at, piece.flip());
        }
    }

    private void syncTail() throws IOException {
        try {
            records.sync();
        } catch (IOException e) {
            // The kernel may have thrown the data away, and would let the next load read it and sync it all the same.
            throw manifest.bothIntact() ? afterDiscardingTail(e) : e;
        }
    }

    private void beginEpoch(Position at) throws IOException {
        appending = false;
        cutInDoubt |= !at.equals(end);
        Manifest.Extent extent = extent().endingAt(++epoch, at);
        manifest.replace(old -> old.with(number, extent));
        cutInDoubt = false;
        end = at;
        writebackOffset = at.offset();
        records.truncate(at.offset());
        index.truncate(at);
        surroundings.resized(0);
        appending = true;
    }

    /**
     * Erases what a failed write left behind {@link #end}, so that no recovery brings it back and its space is free.
     */
    private IOException afterDiscardingTail(IOException cause) {
        try {
            erase(end.objects());
        } catch (IOException e) {
            cause.addSuppressed(e);
        }
        return cause;
    }

    private Manifest.Extent extent() {
        return manifest.current().partitions().get(number);
    }
}
