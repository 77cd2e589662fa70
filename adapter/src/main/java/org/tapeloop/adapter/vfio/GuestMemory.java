package org.tapeloop.adapter.vfio;

import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The ranges that the client has opened to DMA. Addresses are unsigned. A copy from a mapped file holds the lock, so an
 * unmap waits for it. A copy by message does not, since the server's thread has to go on to read the reply.
 */
final class GuestMemory {
    // Both stay well below what would leave the JVM without mappings or addresses of its own.
    static final int MAX_MAPS = 16_384;
    private static final long MAX_MAPPED_BYTES = 1L << 44;

    private static final int READABLE = 1;
    private static final int WRITABLE = 2;
    private static final int UNMAP_ALL = 2;

    private final DmaMessages messages;
    private final CheckedCopy checked = new CheckedCopy();

    /** In order of address. */
    private final List<Range> ranges = new ArrayList<>();

    private long mappedBytes;

    private record Range(
            long address, long size, int access, @Nullable MappedFile file) {
        long last() {
            return address + size - 1;
        }

        boolean holds(long other) {
            return Long.compareUnsigned(other - address, size) < 0;
        }
    }

    GuestMemory(DmaMessages messages) {
        this.messages = messages;
    }

    /** VFIO_USER_DMA_MAP. */
    synchronized void map(Inbox command) throws Refusal {
        ByteBuf payload = command.payload();
        Refusal.require(payload.readableBytes() == 32, "a map has 32 bytes");
        int access = payload.skipBytes(4).readIntLE();
        long offset = payload.readLongLE();
        long address = payload.readLongLE();
        long size = payload.readLongLE();
        Refusal.require((access & ~(READABLE | WRITABLE)) == 0, "the map has unknown flags");
        Refusal.require(command.descriptorCount() <= 1, "the map has more than one file");
        int index = lastStartingBy(lastAddress(address, size));
        if (index >= 0 && Long.compareUnsigned(ranges.get(index).last(), address) >= 0) {
            throw new Refusal(Libc.EEXIST, "the map overlaps another");
        }
        if (ranges.size() == MAX_MAPS || Long.compareUnsigned(size, MAX_MAPPED_BYTES - mappedBytes) > 0) {
            throw new Refusal(Libc.ENOSPC, "too much is mapped");
        }
        MappedFile file = command.descriptorCount() == 0
                ? null
                : new MappedFile(command.descriptor(0), offset, size, (access & WRITABLE) != 0);
        ranges.add(index + 1, new Range(address, size, access, file));
        mappedBytes += size;
    }

    /**
     * VFIO_USER_DMA_UNMAP. The protocol wants the range to be exactly one map. But for a guest with an IOMMU, QEMU names
     * ranges that hold any number of maps, or none, as the kernel's VFIO allows.
     */
    synchronized void unmap(ByteBuf payload, ByteBuf reply) throws Refusal {
        Refusal.require(payload.readableBytes() == 24, "an unmap has 24 bytes");
        reply.writeBytes(payload, payload.readerIndex(), 24);
        int flags = payload.skipBytes(4).readIntLE();
        long address = payload.readLongLE();
        long size = payload.readLongLE();
        if (flags == UNMAP_ALL && address == 0 && size == 0) {
            unmapAll();
            return;
        }
        Refusal.require(flags == 0, "the unmap has unknown flags");
        long last = lastAddress(address, size);
        int first = lastStartingBy(address);
        boolean cutsFirst = first >= 0
                && ranges.get(first).holds(address)
                && ranges.get(first).address() != address;
        int index = lastStartingBy(last);
        boolean cutsLast = index >= 0 && Long.compareUnsigned(ranges.get(index).last(), last) > 0;
        Refusal.require(!cutsFirst && !cutsLast, "the unmap would cut a map in two");
        while (index >= 0 && Long.compareUnsigned(ranges.get(index).address(), address) >= 0) {
            remove(index--);
        }
    }

    private static long lastAddress(long address, long size) throws Refusal {
        long last = address + size - 1;
        Refusal.require(
                size != 0 && Long.compareUnsigned(last, address) >= 0,
                "the range is empty, or runs past the last address");
        return last;
    }

    synchronized void unmapAll() {
        while (!ranges.isEmpty()) {
            remove(ranges.size() - 1);
        }
    }

    private void remove(int index) {
        Range range = ranges.remove(index);
        mappedBytes -= range.size();
        if (range.file() != null) {
            range.file().unmap();
        }
    }

    /** Returns false if any of the bytes could not be copied. */
    boolean copy(long address, ByteBuf data, int bytes, boolean toGuest) {
        if (bytes > 0 && Long.compareUnsigned(address + bytes - 1, address) < 0) {
            return false;
        }
        for (int done = 0; done < bytes; ) {
            int copied = copySome(address + done, data, bytes - done, toGuest);
            if (copied == 0) {
                return false;
            }
            done += copied;
        }
        return true;
    }

    private int copySome(long address, ByteBuf data, int wanted, boolean toGuest) {
        int bytes;
        synchronized (this) {
            int index = lastStartingBy(address);
            Range range = index < 0 ? null : ranges.get(index);
            if (range == null || !range.holds(address) || (range.access() & (toGuest ? WRITABLE : READABLE)) == 0) {
                return 0;
            }
            long offset = address - range.address();
            bytes = (int) Math.min(wanted, range.size() - offset);
            if (range.file() != null) {
                return range.file().copy(offset, data, bytes, toGuest, checked);
            }
        }
        return messages.copy(address, data, bytes, toGuest);
    }

    /** The index of the last range that starts at or below the address, or -1. */
    private int lastStartingBy(long address) {
        int low = 0;
        int high = ranges.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (Long.compareUnsigned(ranges.get(middle).address(), address) <= 0) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low - 1;
    }
}
