package org.tapeloop.lab.fault;

import io.netty.buffer.ByteBuf;
import java.util.function.BooleanSupplier;
import org.tapeloop.fc.coding.ByteStream;
import org.tapeloop.lab.observe.Direction;

/** A fibre of the hub, on which bits can be flipped in either direction. */
final class NoisyFibre implements ByteStream {
    /** The distance between two flips. It is wide enough for the receiver to keep its word synchronization. */
    private static final int SPACING_BYTES = 1000;

    private final ByteStream stream;
    private final Runnable onClosed;
    private final Noise out = new Noise();
    private final Noise in = new Noise();

    NoisyFibre(ByteStream stream, Runnable onClosed) {
        this.stream = stream;
        this.onClosed = onClosed;
    }

    /** Flips this many bits in the coming traffic. It replaces any earlier request in the same direction. */
    void flip(Direction direction, long bits, BooleanSupplier cancelled) {
        Noise noise = direction == Direction.TO_HOST ? out : in;
        noise.bitsLeft = bits;
        noise.cancelled = cancelled;
        noise.cleanBytes = SPACING_BYTES;
    }

    @Override
    public void open(Listener listener) {
        stream.open(new Listener() {
            @Override
            public void onBytes(ByteBuf bytes) {
                listener.onBytes(in.spoil(bytes));
            }

            @Override
            public void onWritable() {
                listener.onWritable();
            }

            @Override
            public void onClosed() {
                onClosed.run();
                listener.onClosed();
            }
        });
    }

    @Override
    public void write(ByteBuf bytes) {
        stream.write(out.spoil(bytes));
    }

    @Override
    public boolean isWritable() {
        return stream.isWritable();
    }

    @Override
    public void setReading(boolean reading) {
        stream.setReading(reading);
    }

    @Override
    public boolean isClear() {
        return !in.isDue() && !out.isDue() && stream.isClear();
    }

    @Override
    public void close() {
        onClosed.run();
        stream.close();
    }

    private static final class Noise {
        private long bitsLeft;
        private int cleanBytes;
        private BooleanSupplier cancelled = () -> false;

        boolean isDue() {
            return bitsLeft > 0 && !cancelled.getAsBoolean();
        }

        /** Flips bits in place. The sender has given up the buffer, so nobody else sees the change. */
        ByteBuf spoil(ByteBuf bytes) {
            if (!isDue()) {
                return bytes;
            }
            int at = bytes.readerIndex() + cleanBytes;
            for (; at < bytes.writerIndex() && bitsLeft > 0; at += SPACING_BYTES) {
                bytes.setByte(at, bytes.getByte(at) ^ (1 << (int) (bitsLeft-- % Byte.SIZE)));
            }
            cleanBytes = at - bytes.writerIndex();
            return bytes;
        }
    }
}
