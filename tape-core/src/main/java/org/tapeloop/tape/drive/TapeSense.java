package org.tapeloop.tape.drive;

import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.Sense.Flag;
import org.tapeloop.scsi.sense.SenseKey;

/** The conditions of a tape drive. */
public final class TapeSense {
    public static final Sense FILEMARK =
            SenseKey.NO_SENSE.with(Asc.FILEMARK_DETECTED).with(Flag.FILEMARK);
    public static final Sense INCORRECT_LENGTH = Sense.NONE.with(Flag.ILI);
    public static final Sense END_OF_DATA = SenseKey.BLANK_CHECK.with(Asc.END_OF_DATA_DETECTED);
    public static final Sense BEGINNING_OF_PARTITION = SenseKey.NO_SENSE
            .with(Asc.BEGINNING_OF_PARTITION_OR_MEDIUM_DETECTED)
            .with(Flag.EOM);
    public static final Sense EARLY_WARNING =
            SenseKey.NO_SENSE.with(Asc.END_OF_PARTITION_OR_MEDIUM_DETECTED).with(Flag.EOM);
    public static final Sense PROGRAMMABLE_EARLY_WARNING =
            SenseKey.NO_SENSE.with(TapeAsc.PROGRAMMABLE_EARLY_WARNING_DETECTED).with(Flag.EOM);
    public static final Sense VOLUME_OVERFLOW = SenseKey.VOLUME_OVERFLOW
            .with(Asc.END_OF_PARTITION_OR_MEDIUM_DETECTED)
            .with(Flag.EOM);
    public static final Sense WRITE_PROTECTED = SenseKey.DATA_PROTECT.with(Asc.WRITE_PROTECTED);

    public static final Sense WRITE_ERROR = SenseKey.MEDIUM_ERROR.with(Asc.WRITE_ERROR);
    public static final Sense READ_ERROR = SenseKey.MEDIUM_ERROR.with(Asc.UNRECOVERED_READ_ERROR);
    public static final Sense POSITIONING_ERROR = SenseKey.MEDIUM_ERROR.with(Asc.RECORDED_ENTITY_NOT_FOUND);
    public static final Sense ERASE_FAILURE = SenseKey.MEDIUM_ERROR.with(Asc.ERASE_FAILURE);
    public static final Sense SELF_TEST_FAILURE = SenseKey.HARDWARE_ERROR.with(Asc.LOGICAL_UNIT_FAILED_SELF_TEST);

    public static final Sense NO_MEDIUM = SenseKey.NOT_READY.with(Asc.MEDIUM_NOT_PRESENT);
    public static final Sense LOADING = SenseKey.NOT_READY.with(Asc.BECOMING_READY);
    public static final Sense UNLOADING = SenseKey.NOT_READY.with(Asc.NOT_READY_CAUSE_NOT_REPORTABLE);
    public static final Sense HELD = SenseKey.NOT_READY.with(Asc.INITIALIZING_COMMAND_REQUIRED);
    public static final Sense LOAD_FAILED = SenseKey.MEDIUM_ERROR.with(Asc.MEDIA_LOAD_OR_EJECT_FAILED);
    public static final Sense INCOMPATIBLE_MEDIUM = SenseKey.MEDIUM_ERROR.with(Asc.INCOMPATIBLE_MEDIUM_INSTALLED);
    public static final Sense UNKNOWN_FORMAT = SenseKey.MEDIUM_ERROR.with(Asc.CANNOT_READ_MEDIUM_UNKNOWN_FORMAT);
    public static final Sense FORMAT_CORRUPTED = SenseKey.MEDIUM_ERROR.with(Asc.MEDIUM_FORMAT_CORRUPTED);

    public static final Sense SOFTWARE_WRITE_PROTECTED =
            SenseKey.DATA_PROTECT.with(TapeAsc.LOGICAL_UNIT_SOFTWARE_WRITE_PROTECTED);
    public static final Sense READ_ONLY_FORMAT =
            SenseKey.DATA_PROTECT.with(Asc.CANNOT_WRITE_MEDIUM_INCOMPATIBLE_FORMAT);
    public static final Sense WORM_OVERWRITE = SenseKey.DATA_PROTECT.with(Asc.WORM_MEDIUM_OVERWRITE_ATTEMPTED);
    public static final Sense APPEND_ONLY = SenseKey.DATA_PROTECT.with(TapeAsc.OPERATOR_SELECTED_WRITE_PROTECT);
    public static final Sense REMOVAL_PREVENTED = Sense.illegalRequest(Asc.MEDIUM_REMOVAL_PREVENTED);
    public static final Sense CLEANING_CARTRIDGE = SenseKey.NOT_READY.with(Asc.CLEANING_CARTRIDGE_INSTALLED);
    public static final Sense CLEANING_FAILURE = SenseKey.MEDIUM_ERROR.with(TapeAsc.CLEANING_FAILURE);
    public static final Sense FORMAT_FAILURE = SenseKey.MEDIUM_ERROR.with(TapeAsc.FORMAT_COMMAND_FAILED);
    public static final Sense MEMORY_WRITE_ERROR = SenseKey.MEDIUM_ERROR.with(TapeAsc.AUXILIARY_MEMORY_WRITE_ERROR);
    public static final Sense GUARD_CHECK_FAILED =
            SenseKey.HARDWARE_ERROR.with(TapeAsc.LOGICAL_BLOCK_GUARD_CHECK_FAILED);

    /** RECOVER BUFFERED DATA has nothing more to give. */
    public static final Sense BUFFER_EMPTY = Sense.NONE.with(Flag.EOM);

    public static final Sense NO_KEY = SenseKey.DATA_PROTECT.with(TapeAsc.UNABLE_TO_DECRYPT_DATA);
    public static final Sense NOT_ENCRYPTED =
            SenseKey.DATA_PROTECT.with(TapeAsc.UNENCRYPTED_DATA_ENCOUNTERED_WHILE_DECRYPTING);
    public static final Sense WRONG_KEY = SenseKey.DATA_PROTECT.with(TapeAsc.INCORRECT_DATA_ENCRYPTION_KEY);
    public static final Sense INTEGRITY_FAILURE =
            SenseKey.DATA_PROTECT.with(TapeAsc.CRYPTOGRAPHIC_INTEGRITY_VALIDATION_FAILED);

    private TapeSense() {}

    /** Adds EOM to end of data that lies beyond early warning. */
    static Sense qualify(Sense sense, Head head) {
        return sense.is(Asc.END_OF_DATA_DETECTED) && head.isPastEarlyWarning() ? sense.with(Flag.EOM) : sense;
    }
}
