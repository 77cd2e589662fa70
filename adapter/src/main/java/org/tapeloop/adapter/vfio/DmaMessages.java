package org.tapeloop.adapter.vfio;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reaches memory that came without a descriptor, by asking the client with VFIO_USER_DMA_READ and VFIO_USER_DMA_WRITE.
 * The caller's thread sends one request and waits, and the server's thread hands it the reply.
 */
final class DmaMessages {
    private static final Logger LOG = LoggerFactory.getLogger(DmaMessages.class);
    private static final int DMA_READ = 11;
    private static final int DMA_WRITE = 12;

    private final Outbox outbox;
    private final Duration limit;
    private final Thread serverThread = Thread.currentThread();

    /** Also the lock that callers take turns on. The server's thread never waits for it. */
    private final NativeBuffer message = NativeBuffer.allocate(Header.MAX_MESSAGE_BYTES);

    private volatile int maxDataBytes = Header.MAX_DATA_BYTES;
    private int lastId;

    private @Nullable Request waiting;
    private boolean succeeded;
    private boolean closed;
    private boolean failureLogged;

    private record Request(int id, int command, long address, ByteBuf data, int bytes) {}

    DmaMessages(Outbox outbox, Duration limit) {
        this.outbox = outbox;
        this.limit = limit;
    }

    void limitDataTo(int bytes) {
        maxDataBytes = bytes;
    }

    /** Copies as much as one message holds, and returns how much that was: 0 if it failed. */
    int copy(long address, ByteBuf data, int wanted, boolean toGuest) {
        if (Thread.currentThread().equals(serverThread)) {
            throw new IllegalStateException("a device may not touch the guest's memory during a register access");
        }
        int bytes = Math.min(wanted, maxDataBytes);
        synchronized (message) {
            lastId = (lastId + 1) & 0xFFFF;
            Request request = new Request(lastId, toGuest ? DMA_WRITE : DMA_READ, address, data, bytes);
            ByteBuf payload = Outbox.begin(message, lastId, request.command(), Header.TYPE_COMMAND, 0)
                    .writeLongLE(address)
                    .writeLongLE(bytes);
            if (toGuest) {
                payload.writeBytes(data, bytes);
            }
            expect(request);
            try {
                return outbox.send(message) && awaitReply() ? bytes : 0;
            } catch (IOException e) {
                LOG.warn("Dropped the virtual machine: {}", e.getMessage());
                return 0;
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                return 0;
            } finally {
                expect(null);
            }
        }
    }

    private synchronized void expect(@Nullable Request request) {
        waiting = request;
        succeeded = false;
    }

    private synchronized boolean awaitReply() throws InterruptedException {
        long deadline = System.nanoTime() + limit.toNanos();
        while (waiting != null && !closed && deadline - System.nanoTime() > 0) {
            TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        }
        if (!succeeded && !closed && !failureLogged) {
            failureLogged = true;
            LOG.warn("The virtual machine failed a DMA request. It needs none if its memory has share=on");
        }
        return succeeded;
    }

    /** A reply that nobody waits for has come too late, and is dropped. */
    synchronized void onReply(Inbox reply) {
        Request request = waiting;
        if (request == null || reply.id() != request.id() || reply.command() != request.command()) {
            return;
        }
        succeeded = (reply.flags() & Header.ERROR) == 0 && accept(reply.payload(), request);
        waiting = null;
        notifyAll();
    }

    /** A reply that counts fewer bytes than were asked for is a failure. */
    private static boolean accept(ByteBuf payload, Request request) {
        if (payload.readableBytes() < 12 || payload.readLongLE() != request.address()) {
            return false;
        }
        if (request.command() == DMA_WRITE) {
            return payload.readIntLE() == request.bytes();
        }
        if (payload.readableBytes() != 8 + request.bytes() || payload.readLongLE() != request.bytes()) {
            return false;
        }
        request.data().writeBytes(payload, request.bytes());
        return true;
    }

    synchronized void close() {
        closed = true;
        notifyAll();
    }
}
