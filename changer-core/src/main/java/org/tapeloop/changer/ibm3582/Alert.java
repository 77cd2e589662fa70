package org.tapeloop.changer.ibm3582;

import java.util.Optional;
import org.tapeloop.changer.robot.MoveOutcome;
import org.tapeloop.scsi.sense.Sense;

/** The TapeAlert flags that table 29 lists, by their names in the TapeAlert specification. */
final class Alert {
    /** In the record of a failure that has no flag. */
    static final int NONE = 0;

    /** The library cannot talk to a drive. */
    static final int HARDWARE_A = 1;

    /** The mechanism has a fault. */
    static final int HARDWARE_B = 2;

    /** A fault that needs a reset. */
    static final int HARDWARE_C = 3;

    /** A fault that is not the mechanism's, or needs a power cycle. */
    static final int HARDWARE_D = 4;

    static final int PREDICTIVE_FAILURE = 7;
    static final int MAINTENANCE = 8;
    static final int PICK_RETRY = 13;
    static final int PLACE_RETRY = 14;
    static final int LOAD_RETRY = 15;
    static final int DOOR = 16;
    static final int MAILSLOT = 17;
    static final int SECURITY = 19;
    static final int SECURITY_MODE = 20;
    static final int OFFLINE = 21;
    static final int SCAN_RETRY = 23;
    static final int INVENTORY = 24;
    static final int POWER_SUPPLY = 28;
    static final int UNREADABLE_LABEL = 32;

    private static final int SERVICE_ACTION_CODE = 14;

    private Alert() {}

    /** The manual lists no service action codes, so a failure has the number of its flag for one. */
    static Sense sense(Sense failure, int flag) {
        return failure.withVendorByte(SERVICE_ACTION_CODE, flag);
    }

    /** The flag of an outcome that is a real failure. */
    static Optional<Integer> of(MoveOutcome outcome) {
        return switch (outcome) {
            case LOAD_FAILED -> Optional.of(LOAD_RETRY);
            case UNLOAD_FAILED -> Optional.of(PICK_RETRY);
            case NOT_RECORDED -> Optional.of(HARDWARE_D);
            default -> Optional.empty();
        };
    }
}
