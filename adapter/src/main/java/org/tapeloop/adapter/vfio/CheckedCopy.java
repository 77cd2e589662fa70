package org.tapeloop.adapter.vfio;

import io.netty.buffer.ByteBuf;

/**
 * Has the kernel copy to or from a mapped file that is not sealed against shrinking. Touching a page that has been cut
 * off would kill this process with SIGBUS, while the kernel reports an error. It is for one thread at a time.
 */
final class CheckedCopy {
    private static final int IOVEC_BYTES = 16;

    private final int pid = Libc.getpid();
    private final NativeBuffer iovecs = NativeBuffer.allocate(2 * IOVEC_BYTES);

    /** The caller's buffer may be on the heap or in pieces, and then has no address to give the kernel. */
    private final NativeBuffer stage = NativeBuffer.allocate(64 << 10);

    /** Copies some of the bytes, and returns how many: 0 if it failed. */
    int copy(long pointer, ByteBuf data, int wanted, boolean toGuest) {
        int bytes = Math.min(wanted, stage.bytes().capacity());
        if (toGuest) {
            data.readBytes(stage.bytes(), 0, bytes);
            return move(stage.address(), pointer, bytes) ? bytes : 0;
        }
        if (!move(pointer, stage.address(), bytes)) {
            return 0;
        }
        data.writeBytes(stage.bytes(), 0, bytes);
        return bytes;
    }

    private boolean move(long from, long to, int bytes) {
        iovecs.bytes()
                .clear()
                .writeLongLE(to)
                .writeLongLE(bytes)
                .writeLongLE(from)
                .writeLongLE(bytes);
        return Libc.process_vm_readv(pid, iovecs.address(), 1, iovecs.address() + IOVEC_BYTES, 1, 0) == bytes;
    }
}
