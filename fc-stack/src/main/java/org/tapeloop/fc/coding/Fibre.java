package org.tapeloop.fc.coding;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.ArrayDeque;
import java.util.OptionalInt;
import java.util.Queue;
import java.util.function.Consumer;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.Scheduler;

/**
 * One end of a coded link: what it is given goes out as 8B/10B on a byte stream, and what comes in is checked and
 * passed to a sink. It writes once a turn of the scheduler, or sooner when a burst is long.
 */
public final class Fibre implements WordSink {
    /** Lets the peer decode one part of a burst while the next is encoded. */
    private static final int WRITE_BYTES = 48 * 1024;

    /**
     * What may wait for a stream that is not writable. Credit keeps honest traffic below half of this, so past it frames
     * and signals are dropped.
     */
    static final int MAX_BACKLOG_BYTES = 2 << 20;

    /** What a fibre tells besides the words that it receives. */
    public interface Listener {
        /** An error that has been counted. After {@link LinkError#LOSS_OF_SIGNAL} the fibre is closed. */
        void onError(LinkError error);

        /** So many bytes have been read, whatever they held. */
        default void onRead(int bytes) {}
    }

    private final Scheduler scheduler;
    private final ByteBufAllocator allocator;
    private final ByteStream stream;
    private final Counters<Drop> drops;
    private final Transmitter transmitter = new Transmitter();
    private final Receiver receiver;
    private final Queue<ByteBuf> backlog = new ArrayDeque<>();
    private int backlogBytes;
    private OptionalInt unsentHold = OptionalInt.empty();
    private boolean flushDue;
    private boolean closed;

    /** Opens the stream. Errors and dropped frames go to the counters, which several fibres may share. */
    public Fibre(
            Scheduler scheduler,
            ByteBufAllocator allocator,
            ByteStream stream,
            Counters<LinkError> errors,
            Counters<Drop> drops,
            WordSink sink,
            Listener listener) {
        this.scheduler = scheduler;
        this.allocator = allocator;
        this.stream = stream;
        this.drops = drops;
        Consumer<LinkError> report = error -> {
            errors.increment(error);
            listener.onError(error);
        };
        receiver = new Receiver(scheduler, allocator, drops, sink, report);
        stream.open(new ByteStream.Listener() {
            @Override
            public void onBytes(ByteBuf bytes) {
                int length = bytes.readableBytes();
                try {
                    receiver.receive(bytes);
                } finally {
                    bytes.release();
                }
                if (!closed) {
                    listener.onRead(length);
                }
            }

            @Override
            public void onWritable() {
                writeBacklog();
            }

            @Override
            public void onClosed() {
                close();
                report.accept(LinkError.LOSS_OF_SIGNAL);
            }
        });
    }

    @Override
    public void hold(int word) {
        if (hasRoom()) {
            unsentHold = OptionalInt.empty();
            transmitter.hold(word);
            flushSoon();
        } else {
            unsentHold = OptionalInt.of(word);
        }
    }

    @Override
    public void signal(int word) {
        if (hasRoom()) {
            transmitter.signal(word);
            flushSoon();
        }
    }

    @Override
    public void ready(int count) {
        if (hasRoom()) {
            transmitter.ready(count);
            flushSoon();
        }
    }

    @Override
    public void frame(Frame frame) {
        if (hasRoom()) {
            transmitter.frame(frame);
            flushSoon();
        } else {
            drops.increment(closed ? Drop.LINK_DOWN : Drop.QUEUE_FULL);
            frame.release();
        }
    }

    /** Whether this end has nothing left to send, and the stream {@linkplain ByteStream#isClear is clear}. */
    public boolean isClear() {
        return stream.isClear() && transmitter.pendingBytes() == 0 && backlog.isEmpty();
    }

    /** See {@link ByteStream#setReading}. */
    public void setReading(boolean reading) {
        stream.setReading(reading);
    }

    /** Closes the stream. The listener hears nothing more. */
    public void close() {
        closed = true;
        receiver.close();
        stream.close();
        backlog.forEach(ByteBuf::release);
        backlog.clear();
    }

    private boolean hasRoom() {
        return !closed && backlogBytes < MAX_BACKLOG_BYTES;
    }

    private void flushSoon() {
        if (transmitter.pendingBytes() >= WRITE_BYTES) {
            flush();
        } else if (!flushDue) {
            flushDue = true;
            scheduler.execute(() -> {
                flushDue = false;
                // Small writes gather while the stream is behind, so the backlog holds few buffers.
                if (backlog.isEmpty()) {
                    flush();
                }
            });
        }
    }

    private void flush() {
        if (closed || transmitter.pendingBytes() == 0) {
            return;
        }
        ByteBuf bytes = transmitter.take(allocator);
        if (backlog.isEmpty() && stream.isWritable()) {
            stream.write(bytes);
        } else {
            backlogBytes += bytes.readableBytes();
            backlog.add(bytes);
        }
    }

    private void writeBacklog() {
        while (!backlog.isEmpty() && stream.isWritable()) {
            ByteBuf bytes = backlog.remove();
            backlogBytes -= bytes.readableBytes();
            stream.write(bytes);
        }
        unsentHold.ifPresent(this::hold);
        if (backlog.isEmpty()) {
            flush();
        }
    }
}
