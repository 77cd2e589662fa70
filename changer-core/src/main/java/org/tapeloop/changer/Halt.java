package org.tapeloop.changer;

import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Asc;

/** Why a changer moves nothing. When there are several reasons, hosts hear the first. */
public enum Halt {
    STARTING("the library is starting"),
    DOOR_OPEN("a door is open"),
    OFFLINE("the library is offline");

    private final String reason;

    Halt(String reason) {
        this.reason = reason;
    }

    /** The code that goes with NOT READY, in a model that has these two of its own. */
    public AdditionalSense code(AdditionalSense doorOpen, AdditionalSense offline) {
        return switch (this) {
            case STARTING -> Asc.BECOMING_READY;
            case DOOR_OPEN -> doorOpen;
            case OFFLINE -> offline;
        };
    }

    public String reason() {
        return reason;
    }
}
