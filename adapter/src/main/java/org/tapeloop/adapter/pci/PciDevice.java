package org.tapeloop.adapter.pci;

/**
 * A PCI function's registers. The bus calls it from one thread of its own, and the guest's processor waits meanwhile.
 * So a device does its real work on another thread, and never touches the guest's memory inside these calls.
 */
public interface PciDevice {
    PciDescription description();

    /** Reads 1, 2 or 4 bytes, little-endian. The bus has checked that they lie inside the BAR. */
    int read(int bar, int offset, int bytes);

    /** Writes 1, 2 or 4 bytes. The bus has checked that they lie inside the BAR. */
    void write(int bar, int offset, int bytes, int value);

    /** The function or the machine has been reset, or the machine has gone. */
    void reset();
}
