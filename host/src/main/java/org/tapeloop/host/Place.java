package org.tapeloop.host;

import java.util.Optional;
import java.util.OptionalInt;

/**
 * An element, as READ ELEMENT STATUS has described it.
 *
 * @param accessible the hand can reach it; a drive that holds a cartridge is so only when it has ejected it
 * @param barcode empty if there is no cartridge, or its label cannot be read
 * @param source the address of the element that the cartridge came from
 * @param exception the ASC and ASCQ of an abnormal state, such as {@code 83/00}
 */
public record Place(
        PlaceKind kind,
        int number,
        int address,
        boolean full,
        boolean accessible,
        String barcode,
        OptionalInt source,
        Optional<String> exception) {
    /** What to call the cartridge in a sentence. */
    public String cartridge() {
        return barcode.isEmpty() ? "a cartridge with no label" : barcode;
    }

    /** As a user types it. */
    @Override
    public String toString() {
        return kind + ":" + number;
    }
}
