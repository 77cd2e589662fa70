package org.tapeloop.tape.drive;

import java.util.List;
import java.util.Set;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.unit.LogicalUnit;

/** What sets a kind of drive apart from the core. */
public interface DriveFamily {
    /** Where a family's data path departs from SSC's. */
    enum Quirk {
        /** After a write has failed, what was still buffered stays for RECOVER BUFFERED DATA until the tape moves. */
        KEEPS_UNWRITTEN_DATA,
        /** Beyond early warning, a WRITE or WRITE FILEMARKS writes one object and reports the rest as its residue. */
        ONE_OBJECT_PAST_EARLY_WARNING,
        /** Beyond early warning, a write gets its status only when all is durable: SEW of the device configuration page. */
        SYNCS_PAST_EARLY_WARNING,
        /** Each nexus has its own block length and buffered mode. */
        MODE_HEADER_PER_NEXUS,
        /** Buffered mode 2 is taken, and works as mode 1. */
        BUFFERED_MODE_2,
        /** MODE SELECT does not look at the density code. */
        IGNORES_DENSITY,
        /** A load reads the first block, for {@link LoadedTape#volumeLabel}. */
        READS_VOLUME_LABEL,
        SPACES_SEQUENTIAL_FILEMARKS
    }

    /** The T10 vendor identification of the logical unit, without its header. */
    byte[] identifier(DriveModel model, String serialNumber);

    /** What answers for the LUNs that the drive's port lacks. */
    LogicalUnit absentUnit(DriveModel model, String name);

    Cleaning.Rules cleaning();

    default Set<Quirk> quirks() {
        return Set.of();
    }

    /** The additional sense codes that the family adds to the common ones, so that the built-in host can name them. */
    default List<AdditionalSense> senseCodes() {
        return List.of(TapeAsc.values());
    }

    /** Called once for each drive. */
    Firmware newFirmware(DriveCore drive);
}
