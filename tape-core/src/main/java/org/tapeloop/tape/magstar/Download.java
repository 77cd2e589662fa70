package org.tapeloop.tape.magstar;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.runtime.Timer;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.Nexus;
import org.tapeloop.tape.drive.DriveCore;

/** Microcode download. The image is thrown away unread: its format is not published, and nothing from a host is run. */
final class Download {
    static final int WHOLE_AND_SAVE = 5;
    private static final int WITH_OFFSETS = 6;
    private static final int WRITE_BUFFER = 0x3B;
    private static final Logger LOG = LoggerFactory.getLogger(Download.class);
    private static final Duration END_OF_IMAGE = Duration.ofSeconds(5);

    private final DriveCore drive;
    private final Timer pause;
    private final Set<LogicalUnit> watched = new HashSet<>();
    private @Nullable Nexus sender;
    private int firstPiece;
    private int received;
    private boolean saving;

    Download(DriveCore drive, LogicalUnit unit) {
        this.drive = drive;
        pause = new Timer(drive.services().scheduler());
        unit.onReset(kind -> forget());
    }

    /** The drive, and the changer that it serves. */
    static Stream<LogicalUnit> unitsOf(Command command) {
        return Stream.of(Lun.ZERO, Identity.CHANGER)
                .filter(command.port()::hasLogicalUnit)
                .map(command.port()::unitAt);
    }

    /** The real drive finds the end in the image. We take mode 5, a piece shorter than the first, or a pause for it. */
    void receive(Command command, int mode, int offset, int length) {
        if (offset != 0 && offset != received) {
            refuse(command, Buffers.OFFSET);
            return;
        }
        if (offset == 0 && length == 0) {
            command.good();
            return;
        }
        sender = command.nexus();
        if (watched.add(command.unit())) {
            command.unit().addListener(this::finished);
        }
        firstPiece = offset == 0 ? length : firstPiece;
        saving = mode != WITH_OFFSETS;
        pause.start(END_OF_IMAGE, () -> abandon(command)); // unless its data arrives
        command.receive(length, image -> {
            received = offset + length;
            command.good();
            if (mode == WHOLE_AND_SAVE || length < firstPiece) {
                activate(command);
            } else {
                pause.start(END_OF_IMAGE, () -> activate(command));
            }
        });
    }

    /** Refuses a piece for a field of its CDB, and gives up the image. */
    void refuse(Command command, int field) {
        command.fail(CheckCondition.invalidCdbField(field).sense());
        abandon(command);
    }

    /** Any error of the sender's WRITE BUFFER gives up the image, one that stopped it before its handler too. */
    private void finished(Command command, Status status, @Nullable Sense sense) {
        if (status != Status.GOOD
                && command.cdb().opcode() == WRITE_BUFFER
                && command.nexus().equals(sender)) {
            abandon(command);
        }
    }

    private void activate(Command last) {
        LOG.info("{}: {} sent microcode; the drive restarts, and the image is not kept", drive, last.nexus());
        unitsOf(last).forEach(unit -> {
            unit.restart();
            unit.tellOthers(last, Asc.MICROCODE_HAS_BEEN_CHANGED);
        });
    }

    /** The drive recovers from a broken download and save with a power-on reset. */
    private void abandon(Command last) {
        if (saving) {
            unitsOf(last).forEach(LogicalUnit::restart);
        }
        forget();
    }

    private void forget() {
        sender = null;
        pause.stop();
        received = 0;
        saving = false;
    }
}
