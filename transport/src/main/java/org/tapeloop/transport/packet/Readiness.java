package org.tapeloop.transport.packet;

import com.sun.jna.Memory;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.tapeloop.transport.libc.Errno;

/**
 * Waits for a file descriptor on a thread of its own, since Java's selector takes none that it did not open. The thread
 * only waits: reading and writing stay on the event loop.
 */
final class Readiness implements AutoCloseable {
    static final int READABLE = 0x001;
    static final int WRITABLE = 0x004;

    /** A pollfd is a descriptor, the events asked for, and those that have happened. */
    private static final int POLLFD_BYTES = 8;

    private static final int EVENTS = 4;
    private static final int RETURNED_EVENTS = 6;

    private final int fd;
    private final int wakeFd;
    private final IntConsumer onReady;
    private final AtomicInteger awaited = new AtomicInteger();
    private final Thread thread = new Thread(this::run, "packet-poll");
    private volatile boolean closed;

    /** {@code onReady} hears, on the waiting thread, of each event once for each time that it was awaited. */
    Readiness(int fd, IntConsumer onReady) throws IOException {
        this.fd = fd;
        this.onReady = onReady;
        wakeFd = Errno.check(Libc.eventfd(0, Libc.NONBLOCK_CLOEXEC), "cannot make an eventfd");
        thread.setDaemon(true);
        thread.start();
    }

    void await(int event) {
        if ((awaited.getAndUpdate(events -> events | event) & event) == 0) {
            Libc.eventfd_write(wakeFd, 1);
        }
    }

    private void run() {
        try (Memory fds = new Memory(2 * POLLFD_BYTES)) {
            fds.setInt(POLLFD_BYTES, wakeFd);
            fds.setShort(POLLFD_BYTES + EVENTS, (short) READABLE);
            while (!closed) {
                int events = awaited.get();
                fds.setInt(0, events == 0 ? -1 : fd);
                fds.setShort(EVENTS, (short) events);
                if (Libc.poll(fds, 2, -1) > 0) {
                    Libc.eventfd_read(wakeFd, new long[1]);
                    report(events, fds.getShort(RETURNED_EVENTS));
                }
            }
        }
    }

    /**
     * Reports the ready events. An error is reported as every awaited event, so that the next read or write meets it.
     */
    private void report(int asked, int returned) {
        int ready = (returned & ~(READABLE | WRITABLE)) != 0 ? asked : returned;
        if (ready != 0) {
            awaited.updateAndGet(events -> events & ~ready);
            onReady.accept(ready);
        }
    }

    /** Returns once the descriptor is no longer in use here. */
    @Override
    public void close() {
        closed = true;
        Libc.eventfd_write(wakeFd, 1);
        try {
            thread.join();
            Libc.close(wakeFd);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
