package org.tapeloop.tools.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.ethernet.Station;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.VirtualScheduler;

/**
 * An FCoE frame's way from its payload through the bridge into a socket's buffer, and from there back to a checked
 * frame. An operation is a byte of payload, so ops/us is MB/s.
 */
@State(Scope.Thread)
@Fork(3)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@OperationsPerInvocation(Burst.BYTES)
public class FramePathBenchmark {
    private static final MacAddress NEAR = new MacAddress(0x0EFD_0000_0001L);
    private static final MacAddress FAR = new MacAddress(0x0EFD_0000_0002L);

    private final Counters<Drop> drops = new Counters<>(Drop.class);
    private final EthernetSegment segment = new EthernetSegment(new VirtualScheduler(), drops);
    private final Burst burst = new Burst();
    private final ByteBuf outgoing = PooledByteBufAllocator.DEFAULT.directBuffer(2 * Burst.BYTES);
    private final ByteBuf incoming = PooledByteBufAllocator.DEFAULT.directBuffer(2 * Burst.BYTES);
    private final EthernetSegment.Port local = segment.plugLocal((header, frame) -> decode(frame));
    private final EthernetSegment.Port remote = segment.plugRemote(new Station() {
        @Override
        public void receive(EthernetHeader header, ByteBuf frame) {
            outgoing.writeBytes(frame, frame.readerIndex(), frame.readableBytes());
        }

        @Override
        public ByteBuf roomFor(int frameBytes) {
            return outgoing;
        }
    });
    private long framesOwed;

    @Setup
    public void learnAddresses() {
        for (int number = 0; number < Burst.FRAMES; number++) {
            Frame frame = burst.frame(number);
            ByteBuf ethernet = FcoeFraming.encode(PooledByteBufAllocator.DEFAULT, NEAR, FAR, frame);
            incoming.writeBytes(ethernet);
            ethernet.release();
            frame.release();
        }
        send();
        receive();
    }

    @Benchmark
    public int send() {
        outgoing.clear();
        for (int number = 0; number < Burst.FRAMES; number++) {
            Frame frame = burst.frame(number);
            FcoeFraming.transmit(local, PooledByteBufAllocator.DEFAULT, FAR, NEAR, frame);
            frame.release();
        }
        return outgoing.readableBytes();
    }

    @Benchmark
    public void receive() {
        framesOwed += Burst.FRAMES;
        int frameBytes = incoming.readableBytes() / Burst.FRAMES;
        for (int number = 0; number < Burst.FRAMES; number++) {
            remote.transmit(incoming.slice(number * frameBytes, frameBytes));
        }
    }

    private void decode(ByteBuf ethernet) {
        try {
            FcoeFraming.decode(ethernet).release();
            framesOwed--;
        } catch (MalformedFrameException e) {
            throw new AssertionError(e);
        }
    }

    @TearDown
    public void check() {
        Burst.requireNoDrops(drops);
        assertThat(framesOwed).isZero();
        assertThat(outgoing.readableBytes()).isEqualTo(incoming.readableBytes());
    }
}
