package org.tapeloop.adapter.vfio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.tapeloop.adapter.vfio.ClientSocket.hex;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.adapter.pci.DmaException;

class GuestMemoryTest extends ServerFixture {
    private static final int PAGE = 4096;

    @Test
    void aRangeSpansSealedUnsealedAndUnsharedMaps() throws Exception {
        int size = 1 << 18;
        ByteBuf guest = Unpooled.wrappedBuffer(
                machine.mapMemory(0, size), mapFile(size, size, 3, false), machine.mapUnsharedMemory(2L * size, size));
        byte[] noise = new byte[3 * size - 10];
        new Random(1).nextBytes(noise);
        ByteBuf source = Unpooled.wrappedBuffer(noise);
        FutureTask<ByteBuf> copy = onDeviceThread(() -> {
            server.write(5, source, noise.length);
            return read(5, noise.length);
        });
        while (!copy.isDone()) {
            machine.read(1, 0, 4);
        }
        assertThat(source.isReadable()).isFalse();
        assertThat(ByteBufUtil.getBytes(copy.get())).isEqualTo(noise);
        assertThat(ByteBufUtil.getBytes(guest, 5, noise.length)).isEqualTo(noise);
    }

    @Test
    void aMapMayExceedWhatOneBufferHoldsAndStartInsideItsFile() throws Exception {
        long high = 0xFFFF_FFFF_0000_0000L;
        int file = ClientSocket.memfd((4L << 30) + PAGE, true);
        machine.map(high, 4L << 30, 3, PAGE, file);
        ByteBuf seam = machine.view(file, 3L << 30, 2 * PAGE);
        Libc.close(file);
        server.write(high + (3L << 30) - 2, hex("01020304"), 4);
        assertThat(seam.getInt(PAGE - 2)).isEqualTo(0x01020304);

        machine.mapMemory(0, PAGE);
        assertThat(read(-4, 4).readInt()).isZero();
        assertUnreadable(-4, 5);
    }

    @Test
    void holesAndReadOnlyMapsAreHonoured() throws Exception {
        ByteBuf rom = mapFile(PAGE, PAGE, 1, true).setByte(0, 7);
        machine.map(4 * PAGE, PAGE, 1, 0);
        assertThat(read(PAGE, 1)).isEqualTo(hex("07"));
        assertUnreadable(PAGE - 1, 2);
        assertUnreadable(2 * PAGE - 1, 2);
        assertThatExceptionOfType(DmaException.class).isThrownBy(() -> server.write(PAGE, hex("09"), 1));
        assertThatExceptionOfType(DmaException.class).isThrownBy(() -> server.write(4 * PAGE, hex("09"), 1));
        assertThat(rom.getByte(0)).isEqualTo((byte) 7);
    }

    @Test
    void dmaNeedsBusMasteringAndAMachine() throws Exception {
        machine.mapMemory(0, PAGE);
        machine.reset();
        awaitReset();
        assertUnreadable(0, 1);
        machine.enableBusMaster();
        assertThat(read(0, 1)).isEqualTo(hex("00"));
        machine.close();
        awaitReset();
        assertUnreadable(0, 1);
    }

    @Test
    void badMapsAreRefused() throws Exception {
        machine.mapMemory(4 * PAGE, 2 * PAGE);
        int file = ClientSocket.memfd(2 * PAGE, true);
        int eventfd = ClientSocket.eventfd(0, 0);
        assertRefused(22, () -> machine.map(0, 3 * PAGE, 3, 0, file));
        assertRefused(22, () -> machine.map(0, 2 * PAGE, 3, PAGE, file));
        assertRefused(22, () -> machine.map(0, PAGE, 3, -PAGE, file));
        assertRefused(22, () -> machine.map(0, PAGE, 3, 1, file));
        assertRefused(22, () -> machine.map(0, PAGE, 3, 0, file, file));
        assertRefused(22, () -> machine.map(0, PAGE, 3, 0, eventfd));
        assertRefused(22, () -> machine.map(0, PAGE, 7, 0));
        assertRefused(22, () -> machine.map(0, 0, 3, 0));
        assertRefused(22, () -> machine.map(-PAGE, 2 * PAGE, 3, 0));
        assertRefused(28, () -> machine.map(1L << 40, Long.MIN_VALUE, 3, 0));
        assertRefused(17, () -> machine.map(3 * PAGE, PAGE + 1, 3, 0));
        assertRefused(17, () -> machine.map(6 * PAGE - 1, PAGE, 3, 0));
        assertRefused(17, () -> machine.map(0, 16 * PAGE, 3, 0));
        Libc.close(file);
        Libc.close(eventfd);
        assertUnreadable(0, 1);
    }

    @Test
    void theNumberOfMapsIsBounded() throws Exception {
        for (long i = 0; i < GuestMemory.MAX_MAPS; i++) {
            machine.map(i * PAGE, PAGE, 3, 0);
        }
        assertRefused(28, () -> machine.map(-PAGE, PAGE, 3, 0));
    }

    @Test
    void anUnmapTakesAnyNumberOfWholeMapsAndCutsNone() throws Exception {
        for (long i = 1; i <= 4; i++) {
            machine.mapMemory(i * PAGE, PAGE);
        }
        machine.unmap(1L << 40, 1L << 40);
        assertRefused(22, () -> machine.unmap(PAGE + 1, 2 * PAGE - 1));
        assertRefused(22, () -> machine.unmap(PAGE, 2 * PAGE - 1));
        assertThat(read(PAGE, 4 * PAGE).readableBytes()).isEqualTo(4 * PAGE);
        machine.unmap(2 * PAGE, 2 * PAGE);
        assertUnreadable(2 * PAGE, 1);
        assertUnreadable(4 * PAGE - 1, 1);
        assertThat(read(2 * PAGE - 1, 1)).isEqualTo(read(4 * PAGE, 1));
    }

    @Test
    void aFileThatShrinksUnderItsMapFailsTheCopyAndNotTheProcess() throws Exception {
        int file = ClientSocket.memfd(2 * PAGE, false);
        machine.map(0, 2 * PAGE, 3, 0, file);
        ClientSocket.ftruncate(file, PAGE);
        Libc.close(file);
        assertThat(read(PAGE - 1, 1)).isEqualTo(hex("00"));
        assertUnreadable(PAGE - 1, 2);
        assertThatExceptionOfType(DmaException.class).isThrownBy(() -> server.write(PAGE, hex("09"), 1));
    }

    @Test
    void anUnmapWaitsForACopyInProgress() throws Exception {
        int size = 1 << 20;
        int file = ClientSocket.memfd(size, true);
        machine.view(file, 0, size).setByte(size - 1, 7);
        AtomicBoolean done = new AtomicBoolean();
        AtomicInteger copies = new AtomicInteger();
        FutureTask<Boolean> copier = onDeviceThread(() -> {
            ByteBuf into = Unpooled.buffer(size);
            while (!done.get()) {
                try {
                    server.read(0, into.clear().setByte(size - 1, 0), size);
                    assertThat(into.getByte(size - 1)).isEqualTo((byte) 7);
                    copies.incrementAndGet();
                } catch (DmaException e) {
                    Thread.onSpinWait();
                }
            }
            return true;
        });
        while (copies.get() < 100 && !copier.isDone()) {
            machine.map(0, size, 3, 0, file);
            machine.unmap(0, size);
        }
        done.set(true);
        Libc.close(file);
        assertThat(copier.get()).isTrue();
    }

    @Test
    void dmaMessagesKeepToTheClientsSizeWhileOtherCommandsAreServed() throws Exception {
        machine.close();
        machine = new VirtualMachine(path, 3);
        machine.map(PAGE, PAGE, 3, 0);
        ClientSocket socket = machine.socket();
        FutureTask<ByteBuf> copy = onDeviceThread(() -> {
            server.write(PAGE + 8, hex("AABB"), 2);
            return read(PAGE, 4);
        });
        assertThat(socket.receive())
                .isEqualTo(hex("0100 0C00 22000000 00000000 00000000 0810000000000000 0200000000000000 AABB"));
        socket.send(hex("0100 0C00 20000000 01000000 00000000 0810000000000000 0200000000000000"));
        assertThat(socket.receive())
                .isEqualTo(hex("0200 0B00 20000000 00000000 00000000 0010000000000000 0300000000000000"));
        machine.mapMemory(0, PAGE);
        socket.send(hex("0900 0B00 23000000 01000000 00000000 0010000000000000 0300000000000000 EEEEEE"));
        socket.send(hex("0200 0B00 23000000 01000000 00000000 0010000000000000 0300000000000000 010203"));
        assertThat(socket.receive())
                .isEqualTo(hex("0300 0B00 20000000 00000000 00000000 0310000000000000 0100000000000000"));
        socket.send(hex("0300 0B00 21000000 01000000 00000000 0310000000000000 0100000000000000 04"));
        assertThat(copy.get()).isEqualTo(hex("01020304"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0100 0B00 10000000 21000000 0E000000",
                "0100 0B00 10000000 01000000 00000000",
                "0100 0B00 21000000 01000000 00000000 0000000000000000 0100000000000000 01",
                "0100 0B00 23000000 01000000 00000000 0000000000000000 0200000000000000 010203",
                "0100 0B00 22000000 01000000 00000000 0100000000000000 0200000000000000 0102",
                "0100 0B00 00000000 01000000 00000000"
            })
    void aBadReplyFailsTheCopy(String reply) throws Exception {
        machine.map(0, PAGE, 3, 0);
        FutureTask<ByteBuf> copy = onDeviceThread(() -> read(0, 2));
        machine.socket().receive();
        machine.socket().send(hex(reply));
        assertThatExceptionOfType(Exception.class).isThrownBy(copy::get).withCauseInstanceOf(DmaException.class);
    }

    @Test
    void aClientThatNeverAnswersFailsTheCopyAndIsStillServed() throws Exception {
        restartImpatient();
        machine.mapUnsharedMemory(0, PAGE);
        assertUnreadable(0, 1);
        assertThat(machine.read(VirtualMachine.CONFIG, 0, 2)).isEqualTo(0x1234);
    }

    private ByteBuf mapFile(long address, int bytes, int access, boolean sealed) throws IOException {
        int file = ClientSocket.memfd(bytes, sealed);
        machine.map(address, bytes, access, 0, file);
        ByteBuf view = machine.view(file, 0, bytes);
        Libc.close(file);
        return view;
    }

    private ByteBuf read(long address, int bytes) throws DmaException {
        ByteBuf into = Unpooled.buffer(0);
        server.read(address, into, bytes);
        return into;
    }

    private void assertUnreadable(long address, int bytes) {
        assertThatExceptionOfType(DmaException.class).isThrownBy(() -> read(address, bytes));
    }

    private static <T> FutureTask<T> onDeviceThread(Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(work);
        new Thread(task, "device").start();
        return task;
    }
}
