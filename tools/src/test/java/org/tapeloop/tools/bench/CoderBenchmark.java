package org.tapeloop.tools.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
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
import org.tapeloop.fc.coding.ByteStream;
import org.tapeloop.fc.coding.Fibre;
import org.tapeloop.fc.coding.OrderedSet;
import org.tapeloop.fc.coding.WordSink;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.VirtualScheduler;

/**
 * 8B/10B on one core: frames to a fibre's bytes with their CRC, and back with every check. An operation is a byte of
 * payload, so ops/us is MB/s.
 */
@State(Scope.Thread)
@Fork(3)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@OperationsPerInvocation(Burst.BYTES)
public class CoderBenchmark {
    private final VirtualScheduler scheduler = new VirtualScheduler();
    private final Counters<Drop> drops = new Counters<>(Drop.class);
    private final Burst burst = new Burst();
    private final ByteBuf coded = PooledByteBufAllocator.DEFAULT.directBuffer();
    private final End sent = new End();
    private final End received = new End();
    private Fibre sender;
    private long framesOwed;

    @Setup
    public void codeOneBurst() {
        sender = fibre(sent, WordSink.NOWHERE);
        fibre(received, new Counting());
        sent.onWrite = coded::writeBytes;
        sender.hold(OrderedSet.IDLE.word());
        encode();
        sent.onWrite = bytes -> {};
    }

    private Fibre fibre(End end, WordSink sink) {
        return new Fibre(
                scheduler, PooledByteBufAllocator.DEFAULT, end, new Counters<>(LinkError.class), drops, sink, error -> {
                    throw new AssertionError(error);
                });
    }

    @Benchmark
    public void encode() {
        for (int number = 0; number < Burst.FRAMES; number++) {
            sender.frame(burst.frame(number));
        }
        scheduler.settle();
    }

    @Benchmark
    public void decode() {
        framesOwed += Burst.FRAMES;
        received.listener.onBytes(coded.retainedDuplicate());
    }

    @TearDown
    public void check() {
        Burst.requireNoDrops(drops);
        assertThat(framesOwed).isZero();
    }

    private final class Counting implements WordSink {
        @Override
        public void hold(int word) {}

        @Override
        public void signal(int word) {}

        @Override
        public void ready(int count) {}

        @Override
        public void frame(Frame frame) {
            framesOwed--;
            frame.release();
        }
    }

    private static final class End implements ByteStream {
        ByteStream.Listener listener;
        Consumer<ByteBuf> onWrite = bytes -> {};

        @Override
        public void open(ByteStream.Listener newListener) {
            listener = newListener;
        }

        @Override
        public void write(ByteBuf bytes) {
            onWrite.accept(bytes);
            bytes.release();
        }

        @Override
        public boolean isWritable() {
            return true;
        }

        @Override
        public void setReading(boolean reading) {}

        @Override
        public void close() {}
    }
}
