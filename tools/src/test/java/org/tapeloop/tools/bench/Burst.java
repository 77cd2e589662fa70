package org.tapeloop.tools.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.frame.Sof;
import org.tapeloop.runtime.Counters;

/** The frames of one block of random data, which the JMH benchmarks count in bytes. */
final class Burst {
    static final int FRAMES = 128;
    static final int FRAME_BYTES = 2048;
    static final int BYTES = FRAMES * FRAME_BYTES;

    private static final FrameHeader HEADER =
            new FrameHeader(RCtl.SOLICITED_DATA, 1, 0, 2, FcType.FCP, 0, 0, 0, 0, 1, 1, 0);

    private final ByteBuf data;

    Burst() {
        byte[] noise = new byte[BYTES];
        new SplittableRandom(1).nextBytes(noise);
        data = PooledByteBufAllocator.DEFAULT.directBuffer(BYTES).writeBytes(noise);
    }

    Frame frame(int number) {
        return new Frame(
                Sof.N3, HEADER, data.slice(number * FRAME_BYTES, FRAME_BYTES).retain(), Eof.N);
    }

    /** A figure is worth nothing if the frames were being thrown away. */
    static void requireNoDrops(Counters<Drop> drops) {
        assertThat(Stream.of(Drop.values()).filter(reason -> drops.get(reason) > 0))
                .isEmpty();
    }
}
