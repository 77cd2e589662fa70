package org.tapeloop.adapter.vfio;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.tapeloop.transport.libc.Errno;

/** Sends whole messages to the client, for any thread. It owns the socket. */
final class Outbox implements AutoCloseable {
    private static final int MSG_DONTWAIT_NOSIGNAL = 0x40 | 0x4000;

    private final int socket;
    private final long limitNanos;
    private final NativeBuffer pollfd = NativeBuffer.allocate(8);

    /** Guards the socket's number, which another file may be given once it is closed. A send may hold the other lock for long. */
    private final Object closing = new Object();

    private boolean closed;

    Outbox(int socket, Duration limit) {
        this.socket = socket;
        this.limitNanos = limit.toNanos();
    }

    /** Starts a message. The caller appends the payload to the buffer that is returned. */
    static ByteBuf begin(NativeBuffer message, int id, int command, int flags, int errno) {
        return message.bytes()
                .clear()
                .writeShortLE(id)
                .writeShortLE(command)
                .writeIntLE(0)
                .writeIntLE(flags)
                .writeIntLE(errno);
    }

    /**
     * Returns false if the client has gone.
     *
     * @throws IOException if the client does not take the message in time. The connection ends, since half a message
     *     may have been sent
     */
    synchronized boolean send(NativeBuffer message) throws IOException {
        if (closed) {
            return false;
        }
        int size = message.bytes().writerIndex();
        message.bytes().setIntLE(Header.SIZE, size);
        long started = System.nanoTime();
        for (long sent = 0; sent < size; ) {
            long count = Libc.send(socket, message.address() + sent, size - sent, MSG_DONTWAIT_NOSIGNAL);
            if (count >= 0) {
                sent += count;
                continue;
            }
            if (Errno.last() != Libc.EAGAIN) {
                hangUp();
                return false;
            }
            long leftMillis = TimeUnit.NANOSECONDS.toMillis(limitNanos - (System.nanoTime() - started));
            if (leftMillis <= 0) {
                hangUp();
                throw new IOException("it has stopped reading");
            }
            Libc.awaitWritable(socket, pollfd, (int) leftMillis);
        }
        return true;
    }

    /** Ends the connection, which wakes each thread that waits to send or to receive. */
    void hangUp() {
        synchronized (closing) {
            if (!closed) {
                Libc.shutdown(socket, Libc.SHUT_RDWR);
            }
        }
    }

    @Override
    public void close() {
        hangUp();
        synchronized (this) {
            synchronized (closing) {
                closed = true;
                Libc.close(socket);
            }
        }
    }
}
