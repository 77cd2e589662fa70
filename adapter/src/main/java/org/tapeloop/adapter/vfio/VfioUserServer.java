package org.tapeloop.adapter.vfio;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.adapter.pci.DmaException;
import org.tapeloop.adapter.pci.PciBus;
import org.tapeloop.adapter.pci.PciDevice;

/**
 * Offers one PCI device on a Unix socket, to one virtual machine at a time. DMA fails while there is no machine, and
 * while its guest has bus mastering off.
 *
 * <p>Memory that the machine does not share is reached by messages, whose replies come through the thread that calls
 * the device. So during DMA a device must hold no lock that its registers or its reset wait for.
 */
public final class VfioUserServer implements PciBus, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(VfioUserServer.class);

    /** How long a client may take to accept a message, or to answer one. */
    private static final Duration CLIENT_LIMIT = Duration.ofSeconds(10);

    private static final Duration ACCEPT_RETRY = Duration.ofSeconds(1);

    private final Listener listener;
    private final Duration limit;
    private final SynchronousQueue<Integer> clients = new SynchronousQueue<>();
    private final List<Thread> threads = new ArrayList<>();
    private volatile @Nullable Session session;
    private volatile boolean closed;

    /** Listens at once, for this user alone. A socket that no process listens on is replaced. */
    public VfioUserServer(Path socket) throws IOException {
        this(socket, CLIENT_LIMIT);
    }

    VfioUserServer(Path socket, Duration limit) throws IOException {
        this.listener = new Listener(socket);
        this.limit = limit;
    }

    /** Starts to serve, on daemon threads. */
    public synchronized void start(PciDevice device) {
        if (closed || !threads.isEmpty()) {
            throw new IllegalStateException("the server has been started or closed");
        }
        threads.add(new Thread(this::acceptClients, "vfio-user-accept"));
        threads.add(new Thread(() -> serveClients(device), "vfio-user"));
        for (Thread thread : threads) {
            thread.setDaemon(true);
            thread.start();
        }
    }

    private void acceptClients() {
        try {
            while (!closed) {
                try {
                    handOver(listener.accept());
                } catch (IOException e) {
                    if (!closed) {
                        LOG.warn("{}", e.getMessage());
                        Thread.sleep(ACCEPT_RETRY.toMillis());
                    }
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** A machine that has been restarted may connect before its last connection has ended, so it gets time to wait. */
    private void handOver(int socket) throws InterruptedException {
        boolean taken = false;
        try {
            taken = clients.offer(socket, limit.toNanos(), TimeUnit.NANOSECONDS);
            if (!taken) {
                LOG.warn("Turned a second client away: a virtual machine has this device already");
            }
        } finally {
            if (!taken) {
                Libc.close(socket);
            }
        }
    }

    private void serveClients(PciDevice device) {
        try {
            while (!closed) {
                serve(new Session(clients.take(), device, limit));
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void serve(Session client) {
        session = client;
        // close() may have looked for a session just before this one was set.
        if (closed) {
            client.hangUp();
        }
        try {
            client.run();
        } catch (RuntimeException e) {
            LOG.error("Dropped the virtual machine, because the device failed", e);
        } finally {
            session = null;
        }
    }

    @Override
    public void read(long address, ByteBuf into, int bytes) throws DmaException {
        copy(address, into.ensureWritable(bytes), bytes, false);
    }

    @Override
    public void write(long address, ByteBuf from, int bytes) throws DmaException {
        Objects.checkFromIndexSize(0, bytes, from.readableBytes());
        copy(address, from, bytes, true);
    }

    private void copy(long address, ByteBuf data, int bytes, boolean toGuest) throws DmaException {
        Session client = session;
        if (client == null || !client.copy(address, data, bytes, toGuest)) {
            throw new DmaException(address, bytes);
        }
    }

    @Override
    public void raiseInterrupt(int vector) {
        Session client = session;
        if (client != null) {
            client.interrupts().raise(vector);
        }
    }

    @Override
    public void lowerInterrupt() {
        Session client = session;
        if (client != null) {
            client.interrupts().lower();
        }
    }

    /** Drops the client, removes the socket's file, and waits until the device has had its last call. */
    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        closed = true;
        listener.stop();
        Session client = session;
        if (client != null) {
            client.hangUp();
        }
        try {
            threads.forEach(Thread::interrupt);
            for (Thread thread : threads) {
                thread.join();
            }
            listener.close();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
