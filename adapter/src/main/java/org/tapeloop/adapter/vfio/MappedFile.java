package org.tapeloop.adapter.vfio;

import com.sun.jna.Pointer;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.tapeloop.transport.libc.Errno;

/** Part of the client's memory, mapped into this process from a descriptor. It is for one thread at a time. */
final class MappedFile {
    private static final int PROT_READ = 1;
    private static final int PROT_WRITE = 2;
    private static final int MAP_SHARED = 1;
    private static final int F_GET_SEALS = 1034;
    private static final int F_SEAL_SHRINK = 2;

    private static final int AT_EMPTY_PATH = 0x1000;
    private static final int STATX_SIZE = 0x200;
    private static final int STATX_BYTES = 256;
    private static final int STX_SIZE = 40;

    /** A buffer's index is an int, so a large map is seen through several. */
    private static final int WINDOW_BYTES = 1 << 30;

    private final long base;
    private final long size;
    private final ByteBuf[] windows;
    private final boolean mayShrink;

    MappedFile(int fd, long offset, long size, boolean writable) throws Refusal {
        // The seal is read first, or the file could shrink between being measured and being sealed.
        int seals = Libc.fcntl(fd, F_GET_SEALS);
        mayShrink = seals < 0 || (seals & F_SEAL_SHRINK) == 0;
        Refusal.require(offset >= 0 && offset <= length(fd) - size, "the file is shorter than its map");
        base = Libc.mmap(0, size, writable ? PROT_READ | PROT_WRITE : PROT_READ, MAP_SHARED, fd, offset);
        if (base == -1) {
            int errno = Errno.last();
            throw new Refusal(errno, "cannot map the file: " + Errno.strerror(errno));
        }
        this.size = size;
        windows = new ByteBuf[(int) ((size - 1) / WINDOW_BYTES) + 1];
        for (int i = 0; i < windows.length; i++) {
            long at = (long) i * WINDOW_BYTES;
            windows[i] = Unpooled.wrappedBuffer(new Pointer(base).getByteBuffer(at, Math.min(WINDOW_BYTES, size - at)));
        }
    }

    /** Sockets, pipes and devices have none. */
    private static long length(int fd) {
        ByteBuffer status = ByteBuffer.allocate(STATX_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        return Libc.statx(fd, "", AT_EMPTY_PATH, STATX_SIZE, status.array()) == 0 ? status.getLong(STX_SIZE) : 0;
    }

    /** Copies some of the bytes, all of which lie inside the map, and returns how many: 0 if it failed. */
    int copy(long offset, ByteBuf data, int wanted, boolean toGuest, CheckedCopy checked) {
        if (mayShrink) {
            return checked.copy(base + offset, data, wanted, toGuest);
        }
        ByteBuf window = windows[(int) (offset / WINDOW_BYTES)];
        int index = (int) (offset % WINDOW_BYTES);
        int bytes = Math.min(wanted, WINDOW_BYTES - index);
        if (toGuest) {
            data.readBytes(window, index, bytes);
        } else {
            data.writeBytes(window, index, bytes);
        }
        return bytes;
    }

    void unmap() {
        Libc.munmap(base, size);
    }
}
