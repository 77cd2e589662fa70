package org.tapeloop.tape.magstar;

import java.util.List;
import java.util.Locale;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.tape.drive.TapeAsc;

/** A condition of appendix B that the operator can cause at a drive. Users type the names, with hyphens. */
@SuppressWarnings("ImmutableEnumChecker") // a Sense copies its collections, and the list is a copy
enum Fault {
    CORRECTED_ERRORS(
            "Each read and write needs error correction",
            SenseKey.RECOVERED_ERROR,
            MagstarAsc.RECOVERED_WITH_CORRECTION),
    RETRIED_ERRORS("Each read and write needs a retry", SenseKey.RECOVERED_ERROR, MagstarAsc.RECOVERED_WITH_RETRIES),
    VCR_ERROR(
            "The volume control region cannot be read or written",
            SenseKey.RECOVERED_ERROR,
            Asc.NO_ADDITIONAL_SENSE_INFORMATION),
    DIRTY_HEAD("The drive asks for cleaning", SenseKey.RECOVERED_ERROR, Asc.CLEANING_REQUESTED),
    CLEANING_OVERDUE(
            "The drive asks for cleaning, and is past its warning threshold",
            SenseKey.HARDWARE_ERROR,
            Asc.INTERNAL_TARGET_FAILURE),
    DISPLAY_FAILURE("The operator panel has failed", SenseKey.NO_SENSE, Asc.NO_ADDITIONAL_SENSE_INFORMATION),
    SELF_TEST_FAILURE("The self-test, POST A and POST B fail", SenseKey.HARDWARE_ERROR, MagstarAsc.DIAGNOSTIC_FAILURE),
    FORMAT_FAILURE("Capacity scaling fails", SenseKey.MEDIUM_ERROR, TapeAsc.FORMAT_COMMAND_FAILED, Work.FORMAT),
    NEEDS_OPERATOR("The drive is not ready", SenseKey.NOT_READY, Asc.MANUAL_INTERVENTION_REQUIRED, Work.ANY),
    NOT_CONFIGURED(
            "The drive has failed its self-configuration",
            SenseKey.HARDWARE_ERROR,
            MagstarAsc.FAILED_SELF_CONFIGURATION,
            Work.ANY),
    EQUIPMENT_CHECK(
            "The drive's logic fails reads and writes",
            SenseKey.HARDWARE_ERROR,
            Asc.INTERNAL_TARGET_FAILURE,
            Work.READ,
            Work.WRITE),
    INTERNAL_ABORT(
            "The drive gives up reads and writes",
            SenseKey.ABORTED_COMMAND,
            Asc.INTERNAL_TARGET_FAILURE,
            Work.READ,
            Work.WRITE),
    SERVO_TRACK_DAMAGE(
            "The tape's servo tracks cannot be followed",
            SenseKey.MEDIUM_ERROR,
            MagstarAsc.TRACK_FOLLOWING_ERROR,
            Work.READ,
            Work.WRITE),
    SERVO_FAILURE(
            "The head cannot follow a track",
            SenseKey.HARDWARE_ERROR,
            MagstarAsc.TRACK_FOLLOWING_ERROR,
            Work.READ,
            Work.WRITE),
    REPOSITION_ERROR(
            "The tape does not back up for a read or write",
            SenseKey.HARDWARE_ERROR,
            MagstarAsc.REPOSITION_ERROR,
            Work.READ,
            Work.WRITE),
    WRITE_ERROR("Writes fail", SenseKey.MEDIUM_ERROR, Asc.WRITE_ERROR, Work.WRITE),
    EXCESSIVE_WRITE_ERRORS(
            "Writes fail after too many errors", SenseKey.MEDIUM_ERROR, MagstarAsc.EXCESSIVE_WRITE_ERRORS, Work.WRITE),
    WRITE_FENCE(
            "The drive refuses to write, for a fault of the tape or its own",
            SenseKey.MEDIUM_ERROR,
            MagstarAsc.PROTECTED_FOR_TAPE_OR_DRIVE_FAILURE,
            Work.WRITE,
            Work.ERASE),
    TAPE_WRITE_FENCE(
            "The drive refuses to write, for a fault of the tape",
            SenseKey.MEDIUM_ERROR,
            MagstarAsc.PROTECTED_FOR_TAPE_FAILURE,
            Work.WRITE,
            Work.ERASE),
    DRIVE_WRITE_FENCE(
            "The drive refuses to write, for a fault of its own",
            SenseKey.MEDIUM_ERROR,
            MagstarAsc.PROTECTED_FOR_DRIVE_FAILURE,
            Work.WRITE,
            Work.ERASE),
    POSITION_WRITE_FENCE(
            "The drive refuses to write where the tape stands",
            SenseKey.ILLEGAL_REQUEST,
            MagstarAsc.PROTECTED_FOR_TAPE_POSITION,
            Work.WRITE,
            Work.ERASE),
    ERASE_FAILURE("ERASE fails", SenseKey.MEDIUM_ERROR, Asc.ERASE_FAILURE, Work.ERASE),
    DATA_CHECK(
            "Blocks cannot be read, nor passed unless mode page 25h allows it",
            SenseKey.MEDIUM_ERROR,
            Asc.UNRECOVERED_READ_ERROR,
            Work.READ,
            Work.LOCATE,
            Work.SPACE_BLOCKS,
            Work.SPACE_FILEMARKS),
    SEQUENCE_ERROR(
            "Blocks are out of sequence, and cannot be passed unless mode page 25h allows it",
            SenseKey.MEDIUM_ERROR,
            MagstarAsc.BLOCK_SEQUENCE_ERROR,
            Work.READ,
            Work.LOCATE,
            Work.SPACE_BLOCKS,
            Work.SPACE_FILEMARKS),
    RETRIES_EXHAUSTED(
            "Reads fail after every retry", SenseKey.MEDIUM_ERROR, MagstarAsc.READ_RETRIES_EXHAUSTED, Work.READ),
    INCOMPLETE_BLOCK(
            "Reads find a block without its end", SenseKey.MEDIUM_ERROR, MagstarAsc.INCOMPLETE_BLOCK_READ, Work.READ),
    END_OF_MEDIUM(
            "Reads run into the end of the tape",
            SenseKey.MEDIUM_ERROR,
            Asc.END_OF_PARTITION_OR_MEDIUM_DETECTED,
            Work.READ),
    NOTHING_FOUND("Reads find nothing recorded", SenseKey.MEDIUM_ERROR, Asc.RECORDED_ENTITY_NOT_FOUND, Work.READ),
    RECORD_NOT_FOUND(
            "A search for a block fails",
            SenseKey.MEDIUM_ERROR,
            MagstarAsc.RECORD_NOT_FOUND,
            Work.LOCATE,
            Work.SPACE_BLOCKS),
    FILEMARK_NOT_FOUND(
            "A search for a filemark fails",
            SenseKey.MEDIUM_ERROR,
            MagstarAsc.FILEMARK_NOT_FOUND,
            Work.SPACE_FILEMARKS),
    END_NOT_FOUND(
            "A search for the end of data fails", SenseKey.MEDIUM_ERROR, Asc.END_OF_DATA_NOT_FOUND, Work.SPACE_TO_END),
    READ_ABORTED(
            "The drive gives up looking for something to read",
            SenseKey.ABORTED_COMMAND,
            Asc.RECORDED_ENTITY_NOT_FOUND,
            Work.READ),
    RECORD_SEARCH_ABORTED(
            "The drive gives up a search for a block",
            SenseKey.ABORTED_COMMAND,
            MagstarAsc.RECORD_NOT_FOUND,
            Work.LOCATE,
            Work.SPACE_BLOCKS),
    FILEMARK_SEARCH_ABORTED(
            "The drive gives up a search for a filemark",
            SenseKey.ABORTED_COMMAND,
            MagstarAsc.FILEMARK_NOT_FOUND,
            Work.SPACE_FILEMARKS),
    POSITION_LOST(
            "The drive does not know where the tape stands",
            SenseKey.HARDWARE_ERROR,
            Asc.SEQUENTIAL_POSITIONING_ERROR,
            Work.READ,
            Work.WRITE,
            Work.ERASE,
            Work.LOCATE,
            Work.SPACE_BLOCKS,
            Work.SPACE_FILEMARKS,
            Work.SPACE_TO_END),
    REEL_FAILURE(
            "The tape cannot be wound",
            SenseKey.HARDWARE_ERROR,
            Asc.MECHANICAL_POSITIONING_ERROR,
            Work.REWIND,
            Work.LOCATE,
            Work.SPACE_BLOCKS,
            Work.SPACE_FILEMARKS,
            Work.SPACE_TO_END),
    UNLOAD_FAILURE("A host's unload fails", SenseKey.HARDWARE_ERROR, MagstarAsc.UNLOAD_TAPE_FAILURE, Work.UNLOAD),
    LOADER_FAILURE("No data cartridge loads", SenseKey.HARDWARE_ERROR, Asc.MEDIA_LOAD_OR_EJECT_FAILED, Work.LOAD),
    CARTRIDGE_FAULT("Data cartridges jam as they load", SenseKey.HARDWARE_ERROR, Asc.CARTRIDGE_FAULT, Work.LOAD),
    TAPE_LENGTH_ERROR(
            "Tapes are found to have the wrong length as they load",
            SenseKey.MEDIUM_ERROR,
            MagstarAsc.TAPE_LENGTH_ERROR,
            Work.LOAD),
    DEGAUSSED(
            "Tapes are found to need initialization as they load",
            SenseKey.MEDIUM_ERROR,
            Asc.CANNOT_READ_MEDIUM_UNKNOWN_FORMAT,
            Work.LOAD),
    FOREIGN_FORMAT(
            "Tapes are found to have another format as they load",
            SenseKey.MEDIUM_ERROR,
            Asc.CANNOT_READ_MEDIUM_INCOMPATIBLE_FORMAT,
            Work.LOAD),
    FORMAT_CORRUPTED(
            "Tapes are found to be damaged as they load",
            SenseKey.MEDIUM_ERROR,
            Asc.MEDIUM_FORMAT_CORRUPTED,
            Work.LOAD);

    private final String description;
    private final Sense sense;
    private final List<Work> fails;

    Fault(String description, SenseKey key, AdditionalSense code, Work... fails) {
        this.description = description;
        this.sense = key.with(code);
        this.fails = List.of(fails);
    }

    String typed() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    String description() {
        return description;
    }

    Sense sense() {
        return sense;
    }

    boolean fails(Work work) {
        return fails.contains(work);
    }
}
