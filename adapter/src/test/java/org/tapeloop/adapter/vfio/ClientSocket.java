package org.tapeloop.adapter.vfio;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.EOFException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.tapeloop.transport.libc.Errno;

/** A client's end of the socket, which sends any bytes and descriptors, and the calls that make those descriptors. */
final class ClientSocket implements AutoCloseable {
    static final int PATIENCE_MILLIS = 60_000;

    static {
        Native.register(Platform.C_LIBRARY_NAME);
    }

    private final int fd;
    private final NativeBuffer buffer = NativeBuffer.allocate(1 << 17);
    private final NativeBuffer structs = NativeBuffer.allocate(1024);

    ClientSocket(Path path) throws IOException {
        fd = Errno.check(Libc.socket(1, 1 | 0x80000, 0), "socket");
        byte[] address = ("\1\0" + path + "\0").getBytes(StandardCharsets.UTF_8);
        Errno.check(Libc.connect(fd, address, address.length), "connect");
        // SO_RCVTIMEO, so that a server that hangs fails its test.
        structs.bytes().clear().writeLongLE(PATIENCE_MILLIS / 1000).writeLongLE(0);
        Errno.check(setsockopt(fd, 1, 20, structs.address(), 16), "setsockopt");
    }

    static ByteBuf hex(String digits) {
        return Unpooled.wrappedBuffer(ByteBufUtil.decodeHexDump(digits.replaceAll("\\s", "")));
    }

    /** Memory as QEMU makes it: sealed against shrinking, unless told otherwise. */
    static int memfd(long bytes, boolean sealed) throws IOException {
        int memfd = Errno.check(memfd_create("guest", 3), "memfd_create");
        Errno.check(ftruncate(memfd, bytes), "ftruncate");
        Errno.check(fcntl(memfd, 1033, sealed ? 2 : 0), "F_ADD_SEALS");
        return memfd;
    }

    void send(ByteBuf bytes, int... descriptors) throws IOException {
        int size = bytes.readableBytes();
        buffer.bytes().clear().writeBytes(bytes);
        // A struct msghdr, a struct iovec at 56, and a struct cmsghdr for SCM_RIGHTS at 72.
        ByteBuf message = structs.bytes().clear().writeZero(16);
        message.writeLongLE(structs.address() + 56).writeLongLE(1).writeLongLE(structs.address() + 72);
        message.writeLongLE(descriptors.length == 0 ? 0 : 16 + 4L * descriptors.length)
                .writeLongLE(0);
        message.writeLongLE(buffer.address()).writeLongLE(size);
        message.writeLongLE(16 + 4L * descriptors.length).writeIntLE(1).writeIntLE(1);
        for (int descriptor : descriptors) {
            message.writeIntLE(descriptor);
        }
        Errno.check((int) sendmsg(fd, structs.address(), 0x4000), "sendmsg");
    }

    /** The next message, with its header, in a buffer that the next call of any kind reuses. */
    ByteBuf receive() throws IOException {
        receive(0, 16);
        int size = buffer.bytes().getIntLE(4);
        receive(16, size);
        return buffer.bytes().setIndex(0, size);
    }

    private void receive(int from, int to) throws IOException {
        for (int at = from; at < to; ) {
            int count = (int) recv(fd, buffer.address() + at, to - at, 0);
            if (count == 0 || (count < 0 && Errno.last() == Libc.ECONNRESET)) {
                throw new EOFException("the server has closed the connection");
            }
            at += count < 0 && Errno.last() == Libc.EINTR ? 0 : Errno.check(count, "recv");
        }
    }

    /** Returns the index of an eventfd that is signalled, their count if a message waits, or else -1. */
    int await(int[] eventfds, int millis) {
        ByteBuf pollfds = structs.bytes().clear();
        for (int eventfd : eventfds) {
            pollfds.writeIntLE(eventfd).writeIntLE(1);
        }
        pollfds.writeIntLE(fd).writeIntLE(1);
        int ready;
        do {
            ready = poll(structs.address(), eventfds.length + 1L, millis);
        } while (ready < 0 && Errno.last() == Libc.EINTR);
        for (int i = 0; i <= eventfds.length; i++) {
            if (pollfds.getShortLE(8 * i + 6) != 0) {
                if (i < eventfds.length) {
                    eventfd_read(eventfds[i], structs.address());
                }
                return i;
            }
        }
        return -1;
    }

    @Override
    public void close() {
        Libc.close(fd);
    }

    static native int eventfd(int initial, int flags);

    static native int ftruncate(int fd, long bytes);

    private static native int eventfd_read(int fd, long value);

    private static native int memfd_create(String name, int flags);

    private static native int fcntl(int fd, int command, int argument);

    private static native int setsockopt(int fd, int level, int option, long value, int length);

    private static native long sendmsg(int fd, long message, int flags);

    private static native long recv(int fd, long buffer, long length, int flags);

    private static native int poll(long fds, long count, int millis);
}
