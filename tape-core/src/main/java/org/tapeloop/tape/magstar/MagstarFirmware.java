package org.tapeloop.tape.magstar;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.CommandSpec;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.UnitRules;
import org.tapeloop.tape.drive.CoreCommands;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.DriveListener;
import org.tapeloop.tape.drive.Firmware;

/** The drive's rules, and what LOAD UNLOAD says of cleaning (table 109). */
final class MagstarFirmware implements Firmware, DriveListener {
    private final DriveCore drive;
    private @Nullable MagstarCommands commands;
    private boolean cleaningUntold;

    MagstarFirmware(DriveCore drive) {
        this.drive = drive;
    }

    /** The warning threshold of table 109. That it is twice the normal interval is our figure. */
    static boolean isOverdue(DriveCore drive, Faults faults) {
        return drive.cleaning().isDue()
                && (faults.has(Fault.CLEANING_OVERDUE)
                        || drive.cleaning().wearBytes() >= 2 * Magstar.CLEANING_INTERVAL);
    }

    /** The order of the checks is that of the columns of table 4. */
    @Override
    public UnitRules rules() {
        return new UnitRules(Magstar.SENSE)
                .preventionOutlastsLogins()
                .senseFormatFor(command -> sense -> parts().sense().encode(command, sense))
                .checks(
                        UnitRules.Check.RESERVATION,
                        UnitRules.Check.UNIT_ATTENTION,
                        UnitRules.Check.RESERVED_BITS,
                        UnitRules.Check.DEFERRED_ERROR)
                .onEveryReset(Asc.POWER_ON_OR_RESET_OCCURRED)
                .keepSense();
    }

    @Override
    public List<CommandSpec> commands(LogicalUnit unit, CoreCommands core) {
        drive.addListener(this);
        commands = new MagstarCommands(drive, unit, core);
        return commands.table();
    }

    @Override
    public void cleaned() {
        cleaningUntold = true;
    }

    @Override
    public Optional<Sense> afterLoadUnload() {
        if (cleaningUntold) {
            cleaningUntold = false;
            return Optional.of(SenseKey.RECOVERED_ERROR.with(MagstarAsc.DRIVE_HAS_BEEN_CLEANED));
        }
        if (isOverdue(drive, parts().sense().faults())) {
            return Optional.of(Fault.CLEANING_OVERDUE.sense());
        }
        return drive.cleaning().isDue() ? Optional.of(Fault.DIRTY_HEAD.sense()) : Optional.empty();
    }

    MagstarCommands parts() {
        return requireNonNull(commands);
    }
}
