package org.tapeloop.adapter.pci;

import java.util.List;

/**
 * What a function's configuration space says of it.
 *
 * @param classCode base class, subclass and programming interface, such as 0C0400h
 * @param msiXVectors the bus keeps the MSI-X table at {@code msiXOffset} of {@code msiXBar}, and the pending bits 4 KiB
 *     after it. The device sees no access to either
 */
public record PciDescription(
        int vendor,
        int device,
        int revision,
        int classCode,
        int subsystemVendor,
        int subsystem,
        List<Bar> bars,
        int msiXVectors,
        int msiXBar,
        int msiXOffset) {
    /** A base address register. One for memory is 64 bits wide, and so takes the next index too. */
    public record Bar(int index, boolean io, int bytes) {}
}
