package org.tapeloop.appliance.capture;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import org.junit.jupiter.api.Test;
import org.tapeloop.runtime.VirtualScheduler;

class RecentFramesTest {
    @Test
    void aFloodOfDataLeavesTheShortFrames() {
        RecentFrames recent = new RecentFrames(new VirtualScheduler());
        for (int number = 1; number <= 50_000; number++) {
            recent.add(0, Unpooled.wrappedBuffer(new byte[number == 2 || number == 49_999 ? 60 : 2100]));
        }
        RecentFrames.Batch batch = recent.take();
        assertThat(batch.next()).isEqualTo(50_001);
        assertThat(batch.frames().stream().map(RecentFrames.Numbered::number).toList())
                .hasSize(16_384)
                .isSorted()
                .startsWith(2L)
                .endsWith(49_998L, 49_999L, 50_000L);
        assertThat(recent.take().frames()).isEmpty();
    }
}
