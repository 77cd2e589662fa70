package org.tapeloop.adapter;

import io.netty.buffer.ByteBuf;
import java.time.Duration;

/** The machine that a {@link Driver} runs in. */
interface Guest {
    /** Where its memory begins. It is above 4 GiB, so that a lost high word shows. */
    long BASE = 0x2_0000_0000L;

    int MEMORY_BYTES = 20 << 20;

    int read(int register, int bytes);

    void write(int register, int bytes, int value);

    ByteBuf memory();

    /** False if none has come within the limit. */
    boolean awaitInterrupt(Duration limit);
}
