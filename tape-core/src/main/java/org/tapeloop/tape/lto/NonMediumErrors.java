package org.tapeloop.tape.lto;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tapeloop.scsi.log.LogPage;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.CommandListener;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.DriveListener;
import org.tapeloop.tape.drive.LoadedTape;

/** The non-medium error log page: the commands that ended in HARDWARE ERROR or ABORTED COMMAND since the load. */
final class NonMediumErrors implements DriveListener, CommandListener {
    static final int CODE = 0x06;

    private long count;

    private NonMediumErrors() {}

    static LogPage pageFor(DriveCore drive, LogicalUnit unit) {
        NonMediumErrors errors = new NonMediumErrors();
        drive.addListener(errors);
        unit.addListener(errors);
        return LogPage.resettable(
                command -> List.of(LtoLogPages.counter(0, Integer.BYTES, errors.count)), () -> errors.count = 0);
    }

    @Override
    public void loaded(LoadedTape tape) {
        count = 0;
    }

    @Override
    public void finished(Command command, Status status, @Nullable Sense sense) {
        if (sense != null && (sense.key() == SenseKey.HARDWARE_ERROR || sense.key() == SenseKey.ABORTED_COMMAND)) {
            count++;
        }
    }
}
