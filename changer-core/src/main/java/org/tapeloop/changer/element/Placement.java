package org.tapeloop.changer.element;

import org.jspecify.annotations.Nullable;

/**
 * Where a cartridge is.
 *
 * @param source where the robot last took it from; null if it has not moved since an operator put it in. On the shelf it is
 *     null, or the cell from which it was {@link #setAside set aside}
 * @param writeProtected whether it was mounted with write protection; false outside a drive
 * @param exported whether the robot left it in its cell's export position, for the operator
 */
public record Placement(
        String barcode,
        CartridgeKind kind,
        Element place,
        @Nullable Element source,
        boolean writeProtected,
        boolean exported,
        LabelState label) {
    /** A new cartridge as an operator leaves it. */
    public Placement(String barcode, CartridgeKind kind, Element place) {
        this(barcode, kind, place, null, false, false);
    }

    public Placement(
            String barcode,
            CartridgeKind kind,
            Element place,
            @Nullable Element source,
            boolean writeProtected,
            boolean exported) {
        this(barcode, kind, place, source, writeProtected, exported, LabelState.READABLE);
    }

    /** The same cartridge as an operator leaves it. */
    public Placement putAt(Element cell) {
        return new Placement(barcode, kind, cell, null, false, false, label);
    }

    /** The same cartridge on the shelf, remembering the cell to which it is to go back. */
    public Placement setAside() {
        return new Placement(
                barcode,
                kind,
                Element.SHELF,
                place.isDrive() || place.type() == ElementType.TRANSPORT ? source : place,
                false,
                false,
                label);
    }

    public Placement with(LabelState changed) {
        return new Placement(barcode, kind, place, source, writeProtected, exported, changed);
    }

    public boolean hasReadableLabel() {
        return label == LabelState.READABLE;
    }

    public boolean isShelved() {
        return place.equals(Element.SHELF);
    }
}
