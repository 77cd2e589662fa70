package org.tapeloop.transport.ethernet;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.runtime.Counters;

class StreamDecoderTest {
    private final UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(true);
    private final Counters<Drop> drops = new Counters<>(Drop.class);
    private final List<String> frames = new ArrayList<>();
    private final StreamDecoder decoder =
            new StreamDecoder(allocator, drops, frame -> frames.add(ByteBufUtil.hexDump(frame)));

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 5, 7, 4096, 100_000})
    void framesAreFoundHoweverTheStreamIsCut(int readBytes) {
        byte[] stream = HexFormat.of()
                .parseHex("00000003aabbcc" + "00002401" + "ff".repeat(9217) + "00000001dd" + "00000005ee");
        for (int at = 0; at < stream.length; at += readBytes) {
            assertThat(decoder.decode(Unpooled.wrappedBuffer(stream, at, Math.min(readBytes, stream.length - at))))
                    .isTrue();
        }
        decoder.endOfStream();
        assertThat(frames).containsExactly("aabbcc", "dd");
        assertThat(drops.get(Drop.OVERSIZED)).isEqualTo(1);
        assertThat(drops.get(Drop.TRUNCATED)).isEqualTo(1);
        assertThat(allocator.metric().usedDirectMemory()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"ffffffff", "80000000", "00011001"})
    void anImplausibleLengthIsGarbage(String length) {
        assertThat(decoder.decode(Unpooled.wrappedBuffer(HexFormat.of().parseHex(length))))
                .isFalse();
        assertThat(drops.get(Drop.GARBAGE)).isEqualTo(1);
    }
}
