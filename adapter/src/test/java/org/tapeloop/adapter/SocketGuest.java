package org.tapeloop.adapter;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.IntStream;
import org.tapeloop.adapter.vfio.VirtualMachine;
import org.tapeloop.adapter.vfio.VirtualMachine.InterruptMode;

/** A machine at the adapter's real socket, which does as QEMU does but emulates nothing. */
final class SocketGuest implements Guest, AutoCloseable {
    private static final int REGISTERS = 1;

    private final VirtualMachine machine;
    private final InterruptMode mode;
    private final ByteBuf memory;

    SocketGuest(Path socket, InterruptMode mode, boolean sharedMemory) throws IOException {
        this.mode = mode;
        machine = new VirtualMachine(socket);
        memory = sharedMemory ? machine.mapMemory(BASE, MEMORY_BYTES) : machine.mapUnsharedMemory(BASE, MEMORY_BYTES);
        machine.enableInterrupts(mode, mode == InterruptMode.MSI_X ? 2 : 1);
    }

    /** Starts the driver, and returns the first tape drive, with the first cell's cartridge in it. */
    static Driver.Target findLoadedDrive(Driver driver, long changerName, long driveName) {
        Driver.Target changer = driver.start().find(changerName);
        Driver.Target drive = driver.find(driveName);
        assertThat(isReady(driver, changer)).isTrue();
        if (!isReady(driver, drive)) {
            driver.run(changer, "a5 00 00 00 03 e8 01 f4 00 00 00 00");
            assertThat(isReady(driver, drive)).isTrue();
        }
        assertThat(Rig.status(driver.run(drive, "01"))).isEqualTo(Rig.GOOD);
        return drive;
    }

    /** The first few answers may be unit attentions. */
    private static boolean isReady(Driver driver, Driver.Target target) {
        return IntStream.range(0, 5)
                .anyMatch(attempt -> Rig.status(driver.run(target, "00")).equals(Rig.GOOD));
    }

    @Override
    public int read(int register, int bytes) {
        try {
            return machine.read(REGISTERS, register, bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void write(int register, int bytes, int value) {
        try {
            machine.post(REGISTERS, register, bytes, value);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public ByteBuf memory() {
        return memory;
    }

    @Override
    public boolean awaitInterrupt(Duration limit) {
        try {
            if (mode == InterruptMode.INTX) {
                machine.unmaskIntx();
            }
            return machine.pollInterrupt((int) limit.toMillis()) >= 0;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        machine.close();
    }
}
