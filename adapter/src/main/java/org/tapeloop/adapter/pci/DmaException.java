package org.tapeloop.adapter.pci;

/** The guest named an address that is not mapped for this access. Part of the range may have been copied. */
public final class DmaException extends Exception {
    public DmaException(long address, int bytes) {
        super("%d bytes at %Xh are outside the guest's memory".formatted(bytes, address));
    }
}
