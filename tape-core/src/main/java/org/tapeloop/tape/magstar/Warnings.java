package org.tapeloop.tape.magstar;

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

    /** Each waits for the initiator whose command brought it about. */
    private final Map<Sense, Nexus> pending = new LinkedHashMap<>();

    private boolean warned;

    Warnings(DriveCore drive, LogicalUnit unit, ModePages modes) {
        this.drive = drive;
        this.modes = modes;
        unit.onClear(
                DeviceState.PENDING_CONDITIONS,
                pending::clear,
                nexus -> pending.values().removeIf(nexus::equals));
    }

    @Override
    public void ejected() {
        warned = false;
        pending.remove(NEAR_THE_END);
    }

    /** Whether the tape stands within the distance that page 25h sets. */
    boolean isNearTheEnd(LoadedTape tape) {
        long capacity = tape.capacityBytes();
        return modes.warningBytes() != 0
                && tape.position().offset() + modes.warningBytes()
                        >= capacity - drive.config().earlyWarning().marginBytes(capacity);
    }

    void moved(Command command, boolean writing) {
        boolean near = drive.tape().filter(this::isNearTheEnd).isPresent();
        if (near && writing && !warned) {
            pending.put(NEAR_THE_END, command.nexus());
        }
        warned = near && (warned || writing);
    }

    /** For work that failed after its status had gone. The core keeps a write error pending by itself. */
    void failedLate(Command command, Sense sense) {
        if (!sense.has(Sense.Flag.DEFERRED)) {
            pending.put(sense, command.nexus());
        }
    }

    void logFilled(Command command) {
        if (modes.reportsLogExceptions(command.nexus())) {
            pending.put(LOG_FULL, command.nexus());
        }
    }

    /** The unit's source of deferred errors. Lost data comes first. */
    Optional<Sense> take(Command command) {
        Optional<Sense> failure = drive.takeDeferredError(command);
        if (failure.isPresent() || pending.isEmpty()) {
            return failure;
        }
        Optional<Sense> warning = pending.entrySet().stream()
                .filter(entry -> entry.getValue().equals(command.nexus()))
                .map(Map.Entry::getKey)
                .findFirst();
        warning.ifPresent(pending::remove);
        return warning;
    }
}
