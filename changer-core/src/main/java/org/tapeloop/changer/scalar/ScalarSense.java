package org.tapeloop.changer.scalar;

import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.FieldPointer;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseFormat;

/** The library's own additional sense codes (tables 10-1, 13-3, 16-2 and 20-3), and its sense data (figure 16-2). */
enum ScalarSense implements AdditionalSense {
    AISLE_POWER_DISABLED(0x0483),
    OFFLINE(0x048D),
    NEEDS_TEACHING(0x0490),
    CARTRIDGE_DROPPED(0x1580),
    CANNOT_PICK(0x1581),
    CANNOT_PUT(0x1583),
    INVALID_INVERT_FIELD(0x2401),
    READ_ONLY_BUFFER(0x2480),
    /** The one error in a parameter list that comes with a bit pointer. */
    INVALID_MODE_PAGE_CODE(0x2600),
    CHECKSUM_FAILURE(0x2680),
    RESET_FOR_PERMANENT_ERROR(0x2980),
    RESET_INTO_DEGRADED_MODE(0x2981),
    DESTINATION_IS_ACCESSOR(0x3B85),
    SOURCE_IS_ACCESSOR(0x3B86),
    CARTRIDGE_STUCK_IN_DRIVE(0x3B87),
    SOURCE_STILL_LOADED(0x3B90),
    MEDIA_TYPE_MISMATCH(0x3BA0),
    CANNOT_ERASE(0x3F80),
    CANNOT_PROGRAM(0x3F84),
    CARTRIDGE_IN_GRIPPER_AT_POWER_ON(0x4001),
    COMPONENT_FAILURE(0x4080),
    GRIPPER_ERROR(0x4091),
    CANNOT_MOVE_Y(0x40A0),
    CANNOT_HOME_Y(0x40A1),
    CANNOT_MOVE_X(0x40B0),
    CANNOT_HOME_X(0x40B1),
    ACCESSOR_CANNOT_MOVE(0x40C0),
    ACCESSOR_LOST_POWER(0x40E0),
    DRIVE_STATUS_ERROR(0x4200),
    DRIVE_DID_NOT_UNLOAD(0x5301),
    CARTRIDGE_REJECTED_IN_STATION(0x5380),
    STATION_OPEN(0x5381),
    CANNOT_LOCK(0x5382),
    CANNOT_UNLOCK(0x5383),
    ACCESSOR_HOLDS_CARTRIDGE(0x8001),
    LABEL_QUESTIONABLE(0x8300),
    SCANNER_FAILURE(0x8301),
    LABEL_AND_FULL_STATUS_QUESTIONABLE(0x8303),
    UNABLE_TO_CALIBRATE_OFFSET(0x830A),
    FIRMWARE_ERROR(0x8400);

    static final SenseFormat FORMAT = ScalarSense::encode;

    private final int code;

    ScalarSense(int code) {
        this.code = code;
    }

    @Override
    public int code() {
        return code;
    }

    private static byte[] encode(Sense sense) {
        FieldPointer pointer = sense.pointer();
        if (pointer == null || pointer.inCdb() || sense.additional() == INVALID_MODE_PAGE_CODE) {
            return SenseFormat.SHORTEST.encode(sense);
        }
        return SenseFormat.SHORTEST.encode(sense.at(pointer.withoutBit()));
    }
}
