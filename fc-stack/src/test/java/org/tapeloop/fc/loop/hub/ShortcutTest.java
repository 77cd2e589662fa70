package org.tapeloop.fc.loop.hub;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.fc.coding.ByteStream;
import org.tapeloop.fc.loop.Rig;
import org.tapeloop.fc.loop.Station;

/** Which frames cross the FL_Port's fibre. TrafficSimTest holds their order. */
class ShortcutTest {
    private static final int FRAMES = 1000;
    private static final int BYTES = 2000;

    @ParameterizedTest
    @CsvSource({"false,true,0,15", "false,false,125,135", "true,true,125,135"})
    void framesAreCodedUnlessTheyOnlyPassOverAClearFibre(
            boolean toFabric, boolean clear, int leastPercent, int mostPercent) {
        Rig.forSeeds(3, rig -> {
            AtomicLong coded = new AtomicLong();
            Station host = rig.remote();
            Station fabric = rig.flPort(stream -> new Metered(stream, coded, clear));
            Station drive = rig.local();
            rig.settle();
            coded.set(0);

            host.stream((toFabric ? fabric : drive).alpa(), FRAMES, BYTES);
            rig.awaitIdle();

            rig.assertAllDelivered();
            assertThat(100 * coded.intValue() / (FRAMES * BYTES)).isBetween(leastPercent, mostPercent);
        });
    }

    private record Metered(ByteStream stream, AtomicLong bytesWritten, boolean mayBeClear) implements ByteStream {
        @Override
        public void open(ByteStream.Listener listener) {
            stream.open(listener);
        }

        @Override
        public void write(ByteBuf bytes) {
            bytesWritten.addAndGet(bytes.readableBytes());
            stream.write(bytes);
        }

        @Override
        public boolean isWritable() {
            return stream.isWritable();
        }

        @Override
        public void setReading(boolean reading) {
            stream.setReading(reading);
        }

        @Override
        public boolean isClear() {
            return mayBeClear && stream.isClear();
        }

        @Override
        public void close() {
            stream.close();
        }
    }
}
