package org.tapeloop.adapter.vfio;

import com.sun.jna.Native;
import com.sun.jna.Platform;

/** The C library's calls, each of which returns -1 and sets errno when it fails. A long may be a pointer. */
final class Libc {
    static final int EINTR = 4;
    static final int EAGAIN = 11;
    static final int EEXIST = 17;
    static final int EINVAL = 22;
    static final int ENOSPC = 28;
    static final int ENOTSUP = 95;
    static final int ECONNRESET = 104;
    static final int ECONNREFUSED = 111;

    static final int SHUT_RDWR = 2;
    private static final int POLLOUT = 4;

    static {
        Native.register(Platform.C_LIBRARY_NAME);
    }

    private Libc() {}

    /** Waits until a write would not block. {@code pollfd} is 8 bytes of scratch space. */
    static boolean awaitWritable(int fd, NativeBuffer pollfd, int millis) {
        pollfd.bytes().setIntLE(0, fd).setIntLE(4, POLLOUT);
        return poll(pollfd.address(), 1, millis) > 0;
    }

    static native int socket(int domain, int type, int protocol);

    static native int fchmod(int fd, int mode);

    static native int bind(int fd, byte[] address, int length);

    static native int connect(int fd, byte[] address, int length);

    static native int listen(int fd, int backlog);

    static native int accept4(int fd, long address, long length, int flags);

    static native long recvmsg(int fd, long message, int flags);

    static native long send(int fd, long buffer, long length, int flags);

    static native int shutdown(int fd, int how);

    private static native int poll(long fds, long count, int timeoutMillis);

    static native int eventfd_write(int fd, long value);

    static native int fcntl(int fd, int command);

    static native int statx(int fd, String path, int flags, int mask, byte[] result);

    static native long mmap(long address, long length, int protection, int flags, int fd, long offset);

    static native int munmap(long address, long length);

    static native int getpid();

    static native long process_vm_readv(int pid, long to, long toCount, long from, long fromCount, long flags);

    static native int close(int fd);
}
