package org.tapeloop.fc.fcp.target;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.tapeloop.fc.exchange.ExchangeManager;
import org.tapeloop.fc.fcp.FcpCmnd;
import org.tapeloop.fc.statistics.Outcome;
import org.tapeloop.scsi.sam.Task;

/** A target port's limits on commands and their data. Finished tasks, kept only for recovery, are dropped first. */
final class Admission {
    static final int MAX_TASKS_PER_INITIATOR = 64;

    /** Half of the port's table, which leaves the rest for link services. */
    private static final int MAX_TASKS = ExchangeManager.MAX_EXCHANGES / 2;

    /** Data that open commands may hold, so that a host that stops reading cannot fill the memory. */
    private static final long MAX_BYTES_PER_INITIATOR = 2L * Task.MAX_TRANSFER_BYTES;

    private static final long MAX_BYTES = 4L * Task.MAX_TRANSFER_BYTES;

    private final ExchangeManager exchanges;
    private final Collection<Session> sessions;

    Admission(ExchangeManager exchanges, Collection<Session> sessions) {
        this.exchanges = exchanges;
        this.sessions = sessions;
    }

    /** Says whether a command, which has its exchange and its place in the session already, may stay. */
    boolean makeRoom(Session session, FcpCmnd command) {
        if (session.taskCount() > MAX_TASKS_PER_INITIATOR && !closeOldestFinished(List.of(session))) {
            return false;
        }
        if (exchanges.size() > MAX_TASKS && !closeOldestFinished(sessions)) {
            return false;
        }
        int bytes = TargetTask.bytesToHold(command);
        if (hasMemory(session, bytes)) {
            return true;
        }
        sessions.forEach(each -> each.tasks().forEach(TargetTask::shedData));
        return hasMemory(session, bytes);
    }

    private static boolean closeOldestFinished(Collection<Session> among) {
        Optional<TargetTask> oldest = among.stream()
                .flatMap(session -> session.tasks().stream())
                .filter(TargetTask::isFinished)
                .min(Comparator.comparingLong(TargetTask::arrival));
        oldest.ifPresent(task -> task.close(Outcome.COMPLETED));
        return oldest.isPresent();
    }

    private boolean hasMemory(Session session, int bytes) {
        long total = bytes;
        for (Session each : sessions) {
            total += each.heldBytes();
        }
        return total <= MAX_BYTES && session.heldBytes() + bytes <= MAX_BYTES_PER_INITIATOR;
    }
}
