package org.tapeloop.adapter.vfio;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import org.tapeloop.adapter.pci.PciDescription;
import org.tapeloop.adapter.pci.PciDevice;

/** Registers that keep what is written to them. */
final class ToyDevice implements PciDevice {
    private static final PciDescription DESCRIPTION = new PciDescription(
            0x1234,
            0x5678,
            2,
            0x0C0400,
            0xABCD,
            0x015C,
            List.of(new PciDescription.Bar(0, true, 256), new PciDescription.Bar(1, false, 0x4000)),
            4,
            1,
            0x2000);

    volatile boolean broken;
    final Semaphore resets = new Semaphore(0);
    final BlockingQueue<String> writes = new LinkedBlockingQueue<>();
    private final ByteBuf[] bars = {Unpooled.wrappedBuffer(new byte[256]), Unpooled.wrappedBuffer(new byte[0x4000])};

    @Override
    public PciDescription description() {
        return DESCRIPTION;
    }

    @Override
    public int read(int bar, int offset, int bytes) {
        if (broken) {
            throw new IllegalStateException("a bug in the device");
        }
        int value = 0;
        for (int i = bytes - 1; i >= 0; i--) {
            value = value << 8 | bars[bar].getUnsignedByte(offset + i);
        }
        return value;
    }

    @Override
    public void write(int bar, int offset, int bytes, int value) {
        writes.add("%d:%x+%d=%x".formatted(bar, offset, bytes, value));
        for (int i = 0; i < bytes; i++) {
            bars[bar].setByte(offset + i, value >> (8 * i));
        }
    }

    @Override
    public void reset() {
        for (ByteBuf bar : bars) {
            bar.setZero(0, bar.capacity());
        }
        resets.release();
    }
}
