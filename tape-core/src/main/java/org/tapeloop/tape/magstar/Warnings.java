package org.tapeloop.tape.magstar;

import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import org.tapeloop.scsi.sam.DeviceState;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.Nexus;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.DriveListener;
import org.tapeloop.tape.drive.LoadedTape;

/** The deferred conditions but for a failed write: the early warning of mode page 25h, a full log counter, and the outcome of Immed. */
final class Warnings implements DriveListener {
    static final Sense NEAR_THE_END = Sense.unitAttention(Asc.END_OF_PARTITION_OR_MEDIUM_DETECTED);
    private static final Sense LOG_FULL = SenseKey.RECOVERED_ERROR.with(MagstarAsc.LOG_COUNTER_AT_MAXIMUM);

    private final DriveCore drive;
    private final ModePages modes;

    /** An initiator has few, since one that waits stops its next motion. */
    private final Set<Pending> pending = new LinkedHashSet<>();

    /** The distance of page 25h of which a writer has been warned; 0 if none has. */
    private long warnedBytes;

    private boolean statisticUntold;

    /** It waits for the initiator whose command brought it about. */
    private record Pending(Sense sense, Nexus nexus) {}

    Warnings(DriveCore drive, LogicalUnit unit, ModePages modes) {
        this.drive = drive;
        this.modes = modes;
        unit.onClear(
                DeviceState.PENDING_CONDITIONS,
                () -> {
                    pending.clear();
                    statisticUntold = false;
                },
                nexus -> pending.removeIf(waiting -> waiting.nexus().equals(nexus)));
    }

    @Override
    public void ejected() {
        warnedBytes = 0;
        pending.removeIf(waiting -> waiting.sense().equals(NEAR_THE_END));
    }

    @Override
    public void repositioned() {
        if (drive.tape().filter(this::isNearTheEnd).isEmpty()) {
            warnedBytes = 0;
        }
    }

    /** Whether the tape stands within the distance that page 25h sets. */
    boolean isNearTheEnd(LoadedTape tape) {
        return modes.warningBytes() != 0 && Volume.bytesToLogicalEnd(drive, tape) <= modes.warningBytes();
    }

    /** A writer is warned once, although compression may take the position back out of the distance. */
    void moved(Command command, boolean writing) {
        boolean near = drive.tape().filter(this::isNearTheEnd).isPresent();
        if (near && writing && warnedBytes == 0) {
            pending.add(new Pending(NEAR_THE_END, command.nexus()));
            warnedBytes = modes.warningBytes();
        } else if (!near && (!writing || warnedBytes != modes.warningBytes())) {
            warnedBytes = 0;
        }
    }

    /** For work that failed after its status had gone. The core keeps a write error pending by itself. */
    void failedLate(Command command, Sense sense) {
        if (!sense.has(Sense.Flag.DEFERRED)) {
            pending.add(new Pending(sense, command.nexus()));
        }
    }

    @Override
    public void cleaned() {
        if (drive.cleaning().count() == Character.MAX_VALUE) {
            statisticFilled();
        }
    }

    /** A count of log page 3Dh fills with no command to the drive, so it falls to the next that can report it. */
    void statisticFilled() {
        statisticUntold = true;
    }

    void logFilled(Command command) {
        if (modes.reportsLogExceptions(command.nexus())) {
            pending.add(new Pending(LOG_FULL, command.nexus()));
        }
    }

    /** The unit's source of deferred errors. Lost data comes first. */
    Optional<Sense> take(Command command) {
        if (statisticUntold) {
            statisticUntold = false;
            logFilled(command);
        }
        Optional<Sense> failure = drive.takeDeferredError(command);
        if (failure.isPresent() || pending.isEmpty()) {
            return failure;
        }
        Optional<Pending> warning = pending.stream()
                .filter(waiting -> waiting.nexus().equals(command.nexus()))
                .findFirst();
        warning.ifPresent(pending::remove);
        return warning.map(Pending::sense);
    }
}
