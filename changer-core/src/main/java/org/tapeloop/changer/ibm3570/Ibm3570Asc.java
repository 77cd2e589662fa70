package org.tapeloop.changer.ibm3570;

import org.tapeloop.scsi.sense.AdditionalSense;

/** The library's own codes, from appendix B and the element descriptors. */
enum Ibm3570Asc implements AdditionalSense {
    OPEN_DOOR(0x0485),
    IN_MANUAL_MODE(0x048D),
    IN_AUTOMATIC_MODE(0x048E),
    UNABLE_TO_READ_LABEL(0x1100),
    CHANGER_HAS_BECOME_READY(0x2880),
    MAGAZINE_INSERTED(0x3B13),
    MAGAZINE_LOCKED(0x3B14),
    MAGAZINE_UNLOCKED(0x3B15),
    TRANSPORT_FULL(0x3B80),
    OPERATOR_MEDIUM_REMOVAL_REQUEST(0x5A01),
    STATUS_IS_QUESTIONABLE(0x8100),
    DRIVE_NOT_PRESENT(0x8200),
    MEDIUM_IN_DRIVE(0x8300);

    private final int code;

    Ibm3570Asc(int code) {
        this.code = code;
    }

    @Override
    public int code() {
        return code;
    }
}
