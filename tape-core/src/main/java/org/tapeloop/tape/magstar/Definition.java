package org.tapeloop.tape.magstar;

import java.util.Arrays;
import java.util.List;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.SavedState;
import org.tapeloop.tape.drive.DriveCore;

/** CHANGE DEFINITION. The manual does not describe a 3575's drive; here it is one that no longer hears the 3570. */
final class Definition {
    /** One byte: the last definition parameter that asked for a conversion. */
    private static final String SAVED = "definition.v1";

    private static final int PARAMETER = 3;
    private static final int CURRENT = 0x00;
    private static final int SCSI_3 = 0x03;
    private static final int FOR_3570 = 0x49;
    private static final int FOR_3575 = 0x4A;

    private final SavedState memory;
    private final Scheduler scheduler;
    private boolean converted;
    private boolean convertedAfterReset;
    private List<LogicalUnit> units = List.of();

    Definition(DriveCore drive, LogicalUnit unit) {
        memory = drive.services().memory();
        scheduler = drive.services().scheduler();
        converted = memory.load(SAVED)
                .filter(saved -> Arrays.equals(saved, new byte[] {FOR_3575}))
                .isPresent();
        convertedAfterReset = converted;
        unit.onReset(this::reset);
    }

    boolean isConverted() {
        return converted;
    }

    void change(Command command) {
        int wanted = command.cdb().u8(PARAMETER);
        if (wanted == CURRENT || wanted == SCSI_3) {
            command.good();
        } else if (wanted != FOR_3570 && wanted != FOR_3575) {
            throw CheckCondition.invalidCdbField(PARAMETER, 6);
        } else if (!command.cdb().bit(2, 0)) {
            throw CheckCondition.invalidCdbField(2, 0);
        } else {
            command.save(memory, SAVED, new byte[] {(byte) wanted}, () -> {
                convertedAfterReset = wanted == FOR_3575;
                units = Download.unitsOf(command).toList();
                command.good();
            });
        }
    }

    private void reset(Reset kind) {
        if (kind != Reset.LOGICAL_UNIT && converted != convertedAfterReset) {
            converted = convertedAfterReset;
            // Later, since the reset has yet to reach the changer and clear its attentions
            scheduler.execute(() -> units.forEach(unit -> {
                unit.raise(Sense.unitAttention(MagstarAsc.CHANGED_OPERATING_DEFINITION));
                unit.raise(Sense.unitAttention(MagstarAsc.INQUIRY_DATA_HAS_CHANGED));
            }));
        }
    }
}
