package org.tapeloop.tape.magstar;

import org.tapeloop.scsi.sense.AdditionalSense;

/** The codes of appendix B that no other drive has. */
enum MagstarAsc implements AdditionalSense {
    EXCESSIVE_WRITE_ERRORS(0x0302),
    FORMAT_IN_PROGRESS(0x0404),
    TRACK_FOLLOWING_ERROR(0x0900),
    READ_RETRIES_EXHAUSTED(0x1101),
    INCOMPLETE_BLOCK_READ(0x1108),
    RECORD_NOT_FOUND(0x1401),
    FILEMARK_NOT_FOUND(0x1402),
    BLOCK_SEQUENCE_ERROR(0x1404),
    RECOVERED_WITH_RETRIES(0x1701),
    RECOVERED_WITH_CORRECTION(0x1800),
    TAPE_LENGTH_ERROR(0x3300),
    REPOSITION_ERROR(0x3B08),
    CHANGED_OPERATING_DEFINITION(0x3F02),
    FAILED_SELF_CONFIGURATION(0x4C00),
    UNLOAD_TAPE_FAILURE(0x5301),
    PROTECTED_FOR_TAPE_OR_DRIVE_FAILURE(0x8500),
    PROTECTED_FOR_TAPE_FAILURE(0x8501),
    PROTECTED_FOR_DRIVE_FAILURE(0x8502),
    PROTECTED_FOR_TAPE_POSITION(0x8503),
    DIAGNOSTIC_FAILURE(0x4000),
    LOG_COUNTER_AT_MAXIMUM(0x5B02),
    DRIVE_HAS_BEEN_CLEANED(0x8383),
    INQUIRY_DATA_HAS_CHANGED(0x3F03);

    private final int code;

    MagstarAsc(int code) {
        this.code = code;
    }

    @Override
    public int code() {
        return code;
    }
}
