package org.tapeloop.tape.cartridge;

import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** What a read finds. */
public sealed interface LogicalObject {
    /** The position behind it. */
    Position next();

    /** Gives up the data, if there is any. */
    default void release() {}

    /**
     * Whoever holds a block releases it.
     *
     * @param keyLabels those of the key that opened it; null if it was not encrypted
     */
    record Block(ByteBuf data, Position next, @Nullable ByteBuffer keyLabels) implements LogicalObject {
        @Override
        public void release() {
            data.release();
        }
    }

    /** An encrypted block that is intact on the disk, and that the reader's key does not open. */
    record Locked(Reason reason, ByteBuffer keyLabels, Position next) implements LogicalObject {
        /** Why the block cannot be decrypted. */
        public enum Reason {
            NO_KEY,
            WRONG_KEY,
            /** The key is right, but the record is not what was written at this place. */
            ALTERED
        }
    }

    record Filemark(Position next) implements LogicalObject {}

    /**
     * A block that a host cannot read.
     *
     * @param recovered for a block that was imported as flagged bad, the data that came with it; otherwise null
     */
    record Unreadable(String cause, Position next, @Nullable ByteBuffer recovered) implements LogicalObject {
        public Unreadable(String cause, Position next) {
            this(cause, next, null);
        }
    }
}
