package org.tapeloop.transport.ethernet;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.runtime.Counters;
import org.tapeloop.transport.Endpoint;
import org.tapeloop.transport.PortThread;

/** Back-pressure on a real socket, in both directions. */
class HeldSocketTest {
    private static final MacAddress HOST = new MacAddress(0x52_54_00_FC_00_01L);
    private static final MacAddress OWN = new MacAddress(0x02_00_00_00_00_01L);
    private static final int FRAME_BYTES = 2108;

    /** Far more than the kernel buffers for one connection. */
    private static final int FLOOD = 20_000;

    private final PortThread thread = new PortThread("test");
    private final Counters<Drop> drops = new Counters<>(Drop.class);
    private final EthernetSegment segment = new EthernetSegment(thread, drops);
    private final BlockingQueue<MacAddress> heard = new LinkedBlockingQueue<>();
    private final EthernetSegment.Port own = segment.plugLocal((header, frame) -> heard.add(header.source()));
    private SocketChannel host;

    @BeforeEach
    void connect() throws Exception {
        host = SocketChannel.open(new EthernetStreams(segment, drops, thread)
                .listen(Endpoint.socket("127.0.0.1:0"))
                .localAddress());
        host.write(fromHost());
        assertThat(heard.poll(1, TimeUnit.MINUTES)).isEqualTo(HOST);
    }

    @AfterEach
    void close() throws IOException {
        host.close();
        thread.close();
    }

    private static ByteBuf frame(MacAddress to, MacAddress from) {
        ByteBuf frame = Unpooled.buffer(FRAME_BYTES);
        new EthernetHeader(to, from, FcoeFraming.ETHER_TYPE).write(frame);
        return frame.writerIndex(FRAME_BYTES);
    }

    private static ByteBuffer fromHost() {
        return Unpooled.buffer()
                .writeInt(FRAME_BYTES)
                .writeBytes(frame(OWN, HOST))
                .nioBuffer();
    }

    @Test
    void aHeldHostIsNotReadAndLosesNothing() throws Exception {
        Runnable release = thread.call(() -> segment.hold(HOST));
        host.configureBlocking(false);
        ByteBuffer last;
        int sent = 0;
        do {
            last = fromHost();
            host.write(last);
        } while (++sent < FLOOD && !last.hasRemaining());
        assertThat(sent).isLessThan(FLOOD);
        assertThat(thread.call(heard::size)).isZero();

        thread.run(release);
        host.configureBlocking(true);
        host.write(last);
        for (int n = 0; n < sent; n++) {
            assertThat(heard.poll(1, TimeUnit.MINUTES)).isNotNull();
        }
    }

    @Test
    void aHostThatDoesNotReadGetsABoundedQueueAndTheRestIsCounted() throws Exception {
        ByteBuf frame = frame(HOST, OWN);
        thread.run(() -> IntStream.range(0, FLOOD).forEach(n -> own.transmit(frame)));
        long kept = FLOOD - drops.get(Drop.QUEUE_FULL);

        assertThat(thread.call(() -> own.isWritable(HOST))).isFalse();
        assertThat(kept).isLessThan(FLOOD / 2);
        host.socket().setSoTimeout(60_000);
        host.socket().getInputStream().skipNBytes(kept * (Integer.BYTES + FRAME_BYTES));
    }
}
