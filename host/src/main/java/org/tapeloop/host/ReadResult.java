package org.tapeloop.host;

import io.netty.buffer.ByteBuf;

/** What a READ met on the tape. */
public sealed interface ReadResult {
    /** A whole block. The receiver releases the data. */
    record Block(ByteBuf data) implements ReadResult {}

    /** A block of more bytes than were asked for. The tape has passed it. */
    record LongerBlock(int bytes) implements ReadResult {}

    /** No block. */
    enum Boundary implements ReadResult {
        FILEMARK,
        END_OF_DATA
    }
}
