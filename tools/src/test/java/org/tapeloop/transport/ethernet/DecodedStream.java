package org.tapeloop.transport.ethernet;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.function.Consumer;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.runtime.Counters;

/** Lends the stream decoder, which is private to its package, to the fuzz targets. */
public final class DecodedStream {
    private final StreamDecoder decoder;

    public DecodedStream(ByteBufAllocator allocator, Counters<Drop> drops, Consumer<ByteBuf> onFrame) {
        decoder = new StreamDecoder(allocator, drops, onFrame);
    }

    /** False if the stream is garbage. */
    public boolean decode(ByteBuf bytes) {
        return decoder.decode(bytes);
    }

    public void end() {
        decoder.endOfStream();
    }
}
