package org.tapeloop.tape.magstar;

import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.tape.drive.DriveCore;

/** Work during which TEST UNIT READY and REQUEST SENSE pass the queue and say NOT READY: what follows Immed, and scaling. */
final class Background {
    private static final Sense IN_PROGRESS = SenseKey.NOT_READY.with(Asc.NOT_READY_OPERATION_IN_PROGRESS);
    private static final Sense FORMATTING = SenseKey.NOT_READY.with(MagstarAsc.FORMAT_IN_PROGRESS);

    private final DriveCore drive;
    private @Nullable Command running;
    private boolean answered;

    Background(DriveCore drive) {
        this.drive = drive;
    }

    boolean isRunning() {
        return running != null;
    }

    Optional<Sense> obstacle() {
        return isRunning() ? Optional.of(answered ? IN_PROGRESS : FORMATTING) : Optional.empty();
    }

    /** With that bit of byte 1, the status goes as soon as the handler has accepted the CDB. */
    Consumer<Command> immediate(int bit, Consumer<Command> handler) {
        return command -> {
            handler.accept(command);
            if (command.cdb().bit(1, bit) && command.goodEarly()) {
                running = command;
                answered = true;
            }
        };
    }

    /** With Immed in bit 0, the status goes once the buffer is on the tape too. */
    Consumer<Command> immediateAfterFlush(Consumer<Command> handler) {
        Consumer<Command> early = immediate(0, handler);
        return command -> {
            if (command.cdb().bit(1, 0) && drive.obstacle().isEmpty()) {
                drive.requireReady().flush(command, () -> early.accept(command));
            } else {
                early.accept(command);
            }
        };
    }

    void formatting(Command command) {
        running = command;
        answered = false;
    }

    /** Hears of each command's end, and says whether its status went early. */
    boolean ended(Command command) {
        if (!command.equals(running)) {
            return false;
        }
        running = null;
        return answered;
    }
}
