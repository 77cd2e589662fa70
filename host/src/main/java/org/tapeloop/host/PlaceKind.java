package org.tapeloop.host;

import org.tapeloop.text.Choices;

/** The types of element, as a user names and counts them. Drives count from 0 and slots from 1, as in mtx. */
public enum PlaceKind {
    HAND(1, 0),
    SLOT(2, 1),
    CAP(3, 1),
    DRIVE(4, 0),

    /** A cell of a pass-thru port: an import/export element that leads to another changer, and not to the operator. */
    PTP(3, 1);

    final int typeCode;
    final int firstNumber;

    PlaceKind(int typeCode, int firstNumber) {
        this.typeCode = typeCode;
        this.firstNumber = firstNumber;
    }

    @Override
    public String toString() {
        return Choices.nameOf(this);
    }
}
