package org.tapeloop.tape.magstar;

import org.jspecify.annotations.Nullable;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.tape.drive.DriveListener;
import org.tapeloop.tape.drive.LoadedTape;

/** Whether a command has moved the tape, which the status of one that fails does not tell. */
final class Travel implements DriveListener {
    private @Nullable LoadedTape tape;
    private @Nullable Command running;
    private long fromObjects;

    @Override
    public void loaded(LoadedTape tape) {
        this.tape = tape;
        running = null;
    }

    @Override
    public void ejected() {
        tape = null;
    }

    void begin(Command command) {
        running = command;
        fromObjects = objects();
    }

    /** Hears of each command's end, and says whether it left the tape elsewhere. */
    boolean ended(Command command) {
        if (!command.equals(running)) {
            return false;
        }
        running = null;
        return objects() != fromObjects;
    }

    private long objects() {
        return tape == null ? 0 : tape.position().objects();
    }
}
