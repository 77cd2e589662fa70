package org.tapeloop.adapter.pci;

import io.netty.buffer.ByteBuf;

/** The machine as a device sees it: the guest's memory and its interrupts. Any thread may call it. */
public interface PciBus {
    /** Appends {@code bytes} of the guest's memory to {@code into}. */
    void read(long address, ByteBuf into, int bytes) throws DmaException;

    /** Copies the next {@code bytes} of {@code from} to the guest's memory, and moves its reader index past them. */
    void write(long address, ByteBuf from, int bytes) throws DmaException;

    /** Sends this MSI-X vector, or the one MSI, or asserts INTx: whichever the guest has turned on. */
    void raiseInterrupt(int vector);

    /** Ends the INTx that {@link #raiseInterrupt} asserted. */
    void lowerInterrupt();
}
