package org.tapeloop.fc.coding;

import io.netty.buffer.ByteBuf;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.tapeloop.runtime.Scheduler;

/** Two byte streams joined back to back inside one process: the coded fibre of the FL_Port. */
public final class Pipe {
    /** Unread bytes at which the writing end stops being writable. */
    private static final int WINDOW_BYTES = 256 * 1024;

    private final Scheduler scheduler;
    private final End near = new End();
    private final End far = new End();

    public Pipe(Scheduler scheduler) {
        this.scheduler = scheduler;
    }

    public ByteStream near() {
        return near;
    }

    public ByteStream far() {
        return far;
    }

    private final class End implements ByteStream {
        private final Queue<ByteBuf> unread = new ArrayDeque<>();
        private int unreadBytes;
        private @Nullable Listener listener;
        private boolean reading = true;
        private boolean delivering;
        private boolean closed;

        private End other() {
            return this == near ? far : near;
        }

        @Override
        public void open(Listener newListener) {
            listener = newListener;
            scheduler.execute(this::deliver);
        }

        @Override
        public void write(ByteBuf bytes) {
            End other = other();
            if (closed || other.closed) {
                bytes.release();
                return;
            }
            other.unreadBytes += bytes.readableBytes();
            other.unread.add(bytes);
            scheduler.execute(other::deliver);
        }

        @Override
        public boolean isWritable() {
            return other().unreadBytes < WINDOW_BYTES;
        }

        @Override
        public void setReading(boolean nowReading) {
            reading = nowReading;
            scheduler.execute(this::deliver);
        }

        @Override
        public boolean isClear() {
            return near.hasReadAll() && far.hasReadAll();
        }

        private boolean hasReadAll() {
            return !closed && !delivering && unread.isEmpty();
        }

        @Override
        public void close() {
            closed = true;
            listener = null;
            unread.forEach(ByteBuf::release);
            unread.clear();
            scheduler.execute(other()::deliver);
        }

        private void deliver() {
            End other = other();
            boolean wasFull = !other.isWritable();
            while (listener != null && reading && !unread.isEmpty()) {
                ByteBuf bytes = unread.remove();
                unreadBytes -= bytes.readableBytes();
                delivering = true;
                listener.onBytes(bytes);
                delivering = false;
            }
            if (listener != null && other.closed && unread.isEmpty()) {
                Listener last = listener;
                close();
                last.onClosed();
            } else if (wasFull && other.listener != null && other.isWritable()) {
                other.listener.onWritable();
            }
        }
    }
}
