package org.tapeloop.adapter.vfio;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import org.tapeloop.transport.libc.Errno;

/** A listening Unix socket that only its owner may connect to. Java's own sockets cannot receive descriptors. */
final class Listener {
    private static final int AF_UNIX = 1;
    private static final int SOCK_STREAM = 1;
    private static final int SOCK_NONBLOCK = 0x800;
    private static final int SOCK_CLOEXEC = 0x80000;
    private static final int MAX_PATH_BYTES = 107;
    private static final int S_IFMT = 0xF000;
    private static final int S_IFSOCK = 0xC000;
    private static final int OWNER_READ_WRITE = 0x180;
    private static final int BACKLOG = 4;

    private final Path path;
    private final int fd;

    Listener(Path path) throws IOException {
        this.path = path;
        String what = "cannot listen on " + path;
        byte[] name = path.toString().getBytes(StandardCharsets.UTF_8);
        if (name.length == 0 || name.length > MAX_PATH_BYTES) {
            throw new IOException(what + ": a socket's path has 1 to " + MAX_PATH_BYTES + " bytes");
        }
        byte[] address = ByteBuffer.allocate(2 + name.length + 1)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putShort((short) AF_UNIX)
                .put(name)
                .array();
        if (Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
            removeStale(path, address, what);
        }
        fd = Errno.check(Libc.socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0), what);
        try {
            // The file takes its mode from the socket, so it is never open to others, even for a moment.
            Errno.check(Libc.fchmod(fd, OWNER_READ_WRITE), what);
            Errno.check(Libc.bind(fd, address, address.length), what);
            Errno.check(Libc.listen(fd, BACKLOG), what);
        } catch (IOException e) {
            Libc.close(fd);
            throw e;
        }
    }

    private static void removeStale(Path path, byte[] address, String what) throws IOException {
        if (((int) Files.getAttribute(path, "unix:mode", LinkOption.NOFOLLOW_LINKS) & S_IFMT) != S_IFSOCK) {
            throw new IOException(what + ": it exists and is not a socket");
        }
        int probe = Errno.check(Libc.socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), what);
        int errno = Libc.connect(probe, address, address.length) == 0 ? 0 : Errno.last();
        Libc.close(probe);
        if (errno != Libc.ECONNREFUSED) {
            boolean live = errno == 0 || errno == Libc.EAGAIN;
            throw new IOException(what + ": " + (live ? "another process listens there" : Errno.strerror(errno)));
        }
        Files.delete(path);
    }

    /** Waits for a client, and returns its socket. */
    int accept() throws IOException {
        int client;
        do {
            client = Libc.accept4(fd, 0, 0, SOCK_CLOEXEC);
        } while (client < 0 && Errno.last() == Libc.EINTR);
        return Errno.check(client, "cannot accept a client on " + path);
    }

    /** Removes the socket's file, and makes {@link #accept} fail from now on. */
    void stop() {
        path.toFile().delete();
        Libc.shutdown(fd, Libc.SHUT_RDWR);
    }

    /** Only once no thread is in {@link #accept}. */
    void close() {
        Libc.close(fd);
    }
}
