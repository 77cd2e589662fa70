package org.tapeloop.tape.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assumptions.assumeThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DirectFileTest {
    private static final int[] EDGES = {
        1, 4096, DirectFile.MIN_BYTES, 1 << 20, DirectFile.STAGING_BYTES, 2 * DirectFile.STAGING_BYTES
    };

    private final UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(true);

    @TempDir
    Path folder;

    @AfterEach
    void everyBufferIsReleased() {
        assertThat(allocator.metric().usedDirectMemory()).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void holdsWhatAnArrayWould(int seed) throws IOException {
        SplittableRandom random = new SplittableRandom(seed);
        byte[] expected = new byte[0];
        try (DirectFile file = open()) {
            assumeThat(file.isDirect()).as("a file system with direct I/O").isTrue();
            for (int step = 0; step < 30; step++) {
                if (expected.length > 8 << 20 || random.nextInt(8) == 0) {
                    expected = Arrays.copyOf(
                            expected, random.nextInt(expected.length + 1) & (random.nextBoolean() ? -4096 : -1));
                    file.truncate(expected.length);
                }
                byte[] data = new byte[nearAnEdge(random)];
                random.nextBytes(data);
                int at = random.nextInt(6) == 0 ? random.nextInt(expected.length + 1) : expected.length;
                int cut = random.nextInt(data.length + 1);
                file.append(
                        at, allocator, ByteBuffer.wrap(data, 0, cut), ByteBuffer.wrap(data, cut, data.length - cut));
                expected = Arrays.copyOf(expected, Math.max(expected.length, at + data.length));
                System.arraycopy(data, 0, expected, at, data.length);

                assertThat(file.size()).isEqualTo(expected.length);
                if (random.nextBoolean()) {
                    continue; // so that appends also follow each other
                }
                int length = Math.min(nearAnEdge(random), expected.length);
                int from =
                        random.nextBoolean() ? expected.length - length : random.nextInt(expected.length - length + 1);
                ByteBuf read = file.read(from, length, allocator);
                assertThat(read.nioBuffer().mismatch(ByteBuffer.wrap(expected, from, length)))
                        .as("step %d", step)
                        .isEqualTo(-1);
                read.release();
            }
            assertThat(file.isDirect()).as("nothing was refused").isTrue();
        }
        assertThat(Arrays.mismatch(Files.readAllBytes(folder.resolve("file")), expected))
                .isEqualTo(-1);
    }

    @Test
    void aSyncLeavesNoPaddingBehindAnAppend() throws IOException {
        try (DirectFile file = open()) {
            file.append(0, allocator, ByteBuffer.allocate(DirectFile.MIN_BYTES + 1));
            file.sync();

            assertThat(folder.resolve("file")).hasSize(DirectFile.MIN_BYTES + 1);
        }
    }

    @Test
    void aReadPastTheEndFails() throws IOException {
        try (DirectFile file = open()) {
            file.append(0, allocator, ByteBuffer.allocate(DirectFile.MIN_BYTES + 1));

            assertThatThrownBy(() -> file.read(2, DirectFile.MIN_BYTES, allocator))
                    .isInstanceOf(EOFException.class);
        }
    }

    @Test
    void theCacheTakesOverWhenTheDirectWayIsRefused() throws IOException {
        byte[] data = new byte[DirectFile.MIN_BYTES + 1];
        new SplittableRandom(1).nextBytes(data);
        try (DirectFile file =
                new DirectFile(folder.resolve("absent"), new SimulatedDisk(1).open("file"), new Semaphore(1))) {
            file.append(0, allocator, ByteBuffer.wrap(data));
            ByteBuf read = file.read(0, data.length, allocator);

            assertThat(file.isDirect()).isFalse();
            assertThat(ByteBufUtil.getBytes(read)).isEqualTo(data);
            read.release();
        }
    }

    @Test
    void aFileThatHasTakenTheNameIsLeftAlone() throws IOException {
        try (DirectFile file = open()) {
            Files.move(folder.resolve("file"), folder.resolve("renamed"));
            Files.writeString(folder.resolve("file"), "another cartridge");

            file.append(0, allocator, ByteBuffer.allocate(DirectFile.MIN_BYTES));
        }
        assertThat(folder.resolve("file")).hasContent("another cartridge");
        assertThat(folder.resolve("renamed")).hasSize(DirectFile.MIN_BYTES);
    }

    private DirectFile open() throws IOException {
        return (DirectFile) new LocalDisk(folder).open("file");
    }

    private static int nearAnEdge(SplittableRandom random) {
        return Math.max(
                1, EDGES[random.nextInt(EDGES.length)] + (random.nextBoolean() ? 0 : random.nextInt(-4097, 4098)));
    }
}
