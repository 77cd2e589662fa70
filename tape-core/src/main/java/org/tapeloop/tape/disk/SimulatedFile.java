package org.tapeloop.tape.disk;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** A file of a {@link SimulatedDisk}: what a reader sees, what is durable, and the changes between the two. */
final class SimulatedFile {
    private static final int SECTOR_BYTES = 512;

    private final List<Change> unsynced = new ArrayList<>();
    private final Bytes durable = new Bytes();
    private Bytes visible = new Bytes();
    private long changes;

    /** A write, or with no data a truncation. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Change(int offset, byte @Nullable [] data) {
        void applyTo(Bytes bytes) {
            if (data == null) {
                bytes.truncate(offset);
            } else {
                bytes.put(offset, data, 0, data.length);
            }
        }
    }

    int size() {
        return visible.size;
    }

    /** Stands in for the modification time. */
    long changes() {
        return changes;
    }

    void read(int offset, ByteBuffer into) {
        into.put(visible.array, offset, into.remaining());
    }

    void write(int offset, byte[] data) {
        change(new Change(offset, data));
    }

    void truncate(int size) {
        change(new Change(size, null));
    }

    private void change(Change change) {
        changes++;
        change.applyTo(visible);
        unsynced.add(change);
    }

    void sync() {
        unsynced.forEach(change -> change.applyTo(durable));
        unsynced.clear();
    }

    /** As Linux does after a failed sync: the data can still be read from the cache, but will never be written. */
    void forgetUnsyncedWrites() {
        unsynced.removeIf(change -> change.data() != null);
    }

    void losePower(RandomGenerator random) {
        for (Change change : unsynced) {
            if (random.nextBoolean()) {
                change.applyTo(durable);
            } else if (change.data() != null && random.nextBoolean()) {
                tear(change.offset(), change.data(), random);
            }
        }
        unsynced.clear();
        visible = new Bytes();
        visible.put(0, durable.array, 0, durable.size);
    }

    /** Each sector's share of the write arrives whole, in part, as noise or not at all. */
    private void tear(int offset, byte[] data, RandomGenerator random) {
        int from = 0;
        while (from < data.length) {
            int length = Math.min(data.length - from, SECTOR_BYTES - (offset + from) % SECTOR_BYTES);
            if (random.nextBoolean()) {
                durable.put(offset + from, data, from, length);
            } else if (random.nextBoolean()) {
                durable.put(offset + from, data, from, random.nextInt(length));
            } else if (random.nextBoolean()) {
                byte[] noise = new byte[length];
                random.nextBytes(noise);
                durable.put(offset + from, noise, 0, length);
            }
            from += length;
        }
    }

    private static final class Bytes {
        private byte[] array = {};
        private int size;

        void put(int offset, byte[] data, int from, int length) {
            if (offset + length > array.length) {
                array = Arrays.copyOf(array, Math.max(offset + length, 2 * array.length));
            }
            System.arraycopy(data, from, array, offset, length);
            size = Math.max(size, offset + length);
        }

        void truncate(int newSize) {
            if (newSize < size) {
                Arrays.fill(array, newSize, size, (byte) 0);
                size = newSize;
            }
        }
    }
}
