package org.tapeloop.fc.coding;

import io.netty.buffer.ByteBuf;

/**
 * What a {@link Fibre} runs over: a TCP connection or one end of a {@link Pipe}. An open stream stands for light on the
 * fibre. To flip, slip or delay bits, wrap the stream. Everything happens on the owner's scheduler, and no method calls
 * the listener from inside itself.
 */
public interface ByteStream {
    /** Starts reading. Called once, before anything is written. */
    void open(Listener listener);

    /** Takes the bytes and sends them at once. */
    void write(ByteBuf bytes);

    /** False while the peer is behind; {@link Listener#onWritable} follows. */
    boolean isWritable();

    /** While false, the stream stops reading, and the peer finds it unwritable before long. */
    void setReading(boolean reading);

    /** Whether it is known that nothing is on its way in either direction, and that what is sent will arrive unchanged. */
    default boolean isClear() {
        return false;
    }

    /** Discards what is unsent. The listener hears nothing more. */
    void close();

    /** What comes from a stream. */
    interface Listener {
        /** Hands over bytes, cut anywhere. */
        void onBytes(ByteBuf bytes);

        void onWritable();

        /** The other end has closed, or the connection has broken. */
        void onClosed();
    }
}
