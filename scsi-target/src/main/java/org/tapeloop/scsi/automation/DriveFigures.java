package org.tapeloop.scsi.automation;

import java.util.Optional;

/** The figures that an LTO drive offers its library. */
@FunctionalInterface
public interface DriveFigures {
    /** All but the first two are about the loaded cartridge. The ratios are percentages. */
    enum Figure {
        /** Flag 1 is the lowest bit. Reading them here does not clear them. */
        TAPE_ALERTS,
        CLEANINGS,
        CARTRIDGE_LOADS,
        READ_ERRORS,
        WRITE_ERRORS,
        READ_RATIO,
        WRITE_RATIO,
        PARTITION_0_CAPACITY_BYTES,
        PARTITION_0_REMAINING_BYTES,
        PARTITION_1_CAPACITY_BYTES,
        PARTITION_1_REMAINING_BYTES
    }

    /** Empty if the figure is about a cartridge or a partition that is not there. */
    Optional<Long> get(Figure figure);
}
