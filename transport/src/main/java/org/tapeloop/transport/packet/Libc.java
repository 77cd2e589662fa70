package org.tapeloop.transport.packet;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import org.jspecify.annotations.Nullable;

/** The C library's calls, each of which returns -1 and sets errno when it fails. */
final class Libc {
    static final int EPERM = 1;
    static final int EINTR = 4;
    static final int ENXIO = 6;
    static final int EAGAIN = 11;
    static final int ENODEV = 19;
    static final int EMSGSIZE = 90;
    static final int ENETDOWN = 100;

    /** For sockets and eventfd alike. */
    static final int NONBLOCK_CLOEXEC = 0x800 | 0x80000;

    static {
        Native.register(Platform.C_LIBRARY_NAME);
    }

    private Libc() {}

    static native int socket(int domain, int type, int protocol);

    static native int bind(int fd, byte[] address, int length);

    static native int ioctl(int fd, long request, byte[] argument);

    static native int setsockopt(int fd, int level, int option, byte[] value, int length);

    static native int getsockopt(int fd, int level, int option, int[] value, int[] length);

    static native int recvmmsg(int fd, Pointer messages, int count, int flags, @Nullable Pointer timeout);

    static native int sendmmsg(int fd, Pointer messages, int count, int flags);

    static native int poll(Pointer fds, long count, int timeoutMillis);

    static native int eventfd(int initial, int flags);

    static native int eventfd_read(int fd, long[] value);

    static native int eventfd_write(int fd, long value);

    static native int close(int fd);

    /** Zero for an unknown name. */
    static native int if_nametoindex(String name);
}
