package org.tapeloop.tape.magstar;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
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

    /** Each with the opcode that brought it about. An initiator has few, since one that waits stops its next motion. */
    private final Map<Pending, Integer> pending = new LinkedHashMap<>();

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
                nexus -> pending.keySet().removeIf(waiting -> waiting.nexus().equals(nexus)));
    }

    @Override
    public void ejected() {
        warnedBytes = 0;
        pending.keySet().removeIf(waiting -> waiting.sense().equals(NEAR_THE_END));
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
            hold(command, NEAR_THE_END);
            warnedBytes = modes.warningBytes();
        } else if (!near && (!writing || warnedBytes != modes.warningBytes())) {
            warnedBytes = 0;
        }
    }

    /** For work that failed after its status had gone. The core keeps a write error pending by itself. */
    void failedLate(Command command, Sense sense) {
        if (!sense.has(Sense.Flag.DEFERRED)) {
            hold(command, sense);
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
            hold(command, LOG_FULL);
        }
    }

    /** The unit's source of deferred errors. Lost data comes first. */
    Optional<Sense> take(Command command) {
        if (statisticUntold) {
            statisticUntold = false;
            logFilled(command);
        }
        Optional<Sense> failure = drive.takeDeferredError(command);
        if (failure.isPresent()) {
            return Optional.of(SenseData.causedBy(Work.WRITE_BLOCKS, failure.get()));
        }
        if (pending.isEmpty()) {
            return Optional.empty();
        }
        return pending.keySet().stream()
                .filter(waiting -> waiting.nexus().equals(command.nexus()))
                .findFirst()
                .map(waiting -> SenseData.causedBy(requireNonNull(pending.remove(waiting)), waiting.sense()));
    }

    private void hold(Command cause, Sense sense) {
        pending.putIfAbsent(new Pending(sense, cause.nexus()), cause.cdb().opcode());
    }
}
