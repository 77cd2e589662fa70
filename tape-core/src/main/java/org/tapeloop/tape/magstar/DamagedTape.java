package org.tapeloop.tape.magstar;

import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.tapeloop.scsi.sam.DeviceState;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.Nexus;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.DriveListener;
import org.tapeloop.tape.drive.TapeSense;

/**
 * The column MFC of table 4. A cartridge whose format is corrupted is never opened, but to hosts it is loaded until
 * they unload it.
 */
final class DamagedTape implements DriveListener {
    private static final int SHORT_FORM_BYTES = 20;
    private static final int LONG_FORM_BYTES = 32;
    private static final int BPU = 0x04;
    private static final int MPU = 0x08;

    private final DriveCore drive;
    private final LogicalUnit unit;
    private final Set<Nexus> told = new HashSet<>();

    DamagedTape(DriveCore drive, LogicalUnit unit) {
        this.drive = drive;
        this.unit = unit;
        unit.onClear(DeviceState.PENDING_CONDITIONS, told::clear, told::remove);
        unit.addListener((command, status, sense) -> {
            if (sense != null && sense.is(Asc.MEDIUM_FORMAT_CORRUPTED) && !command.isAborted()) {
                told.add(command.nexus());
            }
        });
    }

    /** Whether hosts see a cartridge loaded, sound or damaged. */
    static boolean isAnyLoaded(DriveCore drive) {
        return drive.tape().isPresent() || isIn(drive);
    }

    /** READ POSITION, when there is none to give. */
    static void positionUnknown(Command command) {
        boolean isLong = command.cdb().bit(1, 1);
        byte[] data = new byte[isLong ? LONG_FORM_BYTES : SHORT_FORM_BYTES];
        data[0] = (byte) (isLong ? MPU | BPU : BPU);
        command.reply(data, data.length);
    }

    @Override
    public void loadFailed(Sense why) {
        told.clear();
        if (why.equals(TapeSense.FORMAT_CORRUPTED)) {
            unit.raise(Sense.unitAttention(Asc.NOT_READY_TO_READY_CHANGE));
        } else if (why.equals(TapeSense.INCOMPATIBLE_MEDIUM) || why.equals(TapeSense.CLEANING_FAILURE)) {
            unit.raise(Sense.unitAttention(Asc.INCOMPATIBLE_MEDIUM_INSTALLED));
        }
    }

    boolean isPresent() {
        return isIn(drive);
    }

    static boolean isIn(DriveCore drive) {
        return drive.obstacle().filter(TapeSense.FORMAT_CORRUPTED::equals).isPresent();
    }

    /** Note 5: REWIND and LOAD UNLOAD work for an initiator that has been told. */
    Consumer<Command> onceTold(Consumer<Command> handler) {
        return command -> {
            if (!isPresent()) {
                handler.accept(command);
            } else if (!told.contains(command.nexus())) {
                throw new CheckCondition(TapeSense.FORMAT_CORRUPTED);
            } else if (Work.of(command.cdb()) == Work.UNLOAD) {
                handler.accept(command);
            } else {
                command.good();
            }
        };
    }
}
