package org.tapeloop.tape.drive;

import org.tapeloop.scsi.sense.AdditionalSense;

/** The standard additional sense codes that only tape drives use, by their names in SPC. */
public enum TapeAsc implements AdditionalSense {
    PROGRAMMABLE_EARLY_WARNING_DETECTED(0x0007),
    AUXILIARY_MEMORY_WRITE_ERROR(0x0C0B),
    LOGICAL_BLOCK_GUARD_CHECK_FAILED(0x1001),
    ILLEGAL_COMMAND_WHEN_NOT_IN_APPEND_ONLY_MODE(0x200C),
    LOGICAL_UNIT_SOFTWARE_WRITE_PROTECTED(0x2702),
    TIMESTAMP_CHANGED(0x2A10),
    DATA_ENCRYPTION_PARAMETERS_CHANGED_BY_ANOTHER_I_T_NEXUS(0x2A11),
    DATA_ENCRYPTION_KEY_INSTANCE_COUNTER_HAS_CHANGED(0x2A13),
    CLEANING_FAILURE(0x3007),
    FORMAT_COMMAND_FAILED(0x3101),
    AUXILIARY_MEMORY_OUT_OF_SPACE(0x5506),
    OPERATOR_SELECTED_WRITE_PROTECT(0x5A02),
    UNABLE_TO_DECRYPT_DATA(0x7401),
    UNENCRYPTED_DATA_ENCOUNTERED_WHILE_DECRYPTING(0x7402),
    INCORRECT_DATA_ENCRYPTION_KEY(0x7403),
    CRYPTOGRAPHIC_INTEGRITY_VALIDATION_FAILED(0x7404);

    private final int code;

    TapeAsc(int code) {
        this.code = code;
    }

    @Override
    public int code() {
        return code;
    }
}
