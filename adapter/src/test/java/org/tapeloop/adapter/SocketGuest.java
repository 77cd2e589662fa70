package org.tapeloop.adapter;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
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
        for (int attentions = 0; attentions < 3; attentions++) {
            driver.run(changer, "00");
        }
        // This fails if an earlier guest has left the drive loaded.
        driver.run(changer, "a5 00 00 00 03 e8 01 f4 00 00 00 00");
        for (int tries = 0; !Rig.status(driver.run(drive, "01")).equals(Rig.GOOD); tries++) {
            assertThat(tries).isLessThan(5);
        }
        return drive;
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
