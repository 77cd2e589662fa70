package org.tapeloop.changer.element;

/** What a bar code reader makes of a cartridge. The operator knows it by its barcode all the same. The names are stored. */
public enum LabelState {
    READABLE,
    UNREADABLE,
    MISSING
}
