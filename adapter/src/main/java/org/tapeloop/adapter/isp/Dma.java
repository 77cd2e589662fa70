package org.tapeloop.adapter.isp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.tapeloop.adapter.pci.DmaException;
import org.tapeloop.adapter.pci.PciBus;

/** The firmware's way to the guest's memory. A driver shuts it down before it resets the chip and frees its buffers. */
final class Dma {
    private final PciBus bus;
    private volatile boolean shutDown;
    private volatile boolean active;

    Dma(PciBus bus) {
        this.bus = bus;
    }

    /** Any thread may call it. No copy starts afterwards, and {@link #isActive} tells of one that is under way. */
    void shutDown() {
        shutDown = true;
    }

    boolean isActive() {
        return active;
    }

    ByteBuf read(long address, int bytes) throws DmaException {
        ByteBuf into = Unpooled.wrappedBuffer(new byte[bytes]).clear();
        read(address, into, bytes);
        return into;
    }

    void read(long address, ByteBuf into, int bytes) throws DmaException {
        try {
            begin(address, bytes);
            bus.read(address, into, bytes);
        } finally {
            active = false;
        }
    }

    void write(long address, ByteBuf from) throws DmaException {
        write(address, from, from.readableBytes());
    }

    void write(long address, ByteBuf from, int bytes) throws DmaException {
        try {
            begin(address, bytes);
            bus.write(address, from, bytes);
        } finally {
            active = false;
        }
    }

    private void begin(long address, int bytes) throws DmaException {
        active = true;
        if (shutDown) {
            throw new DmaException(address, bytes);
        }
    }
}
