package org.tapeloop.fc.fcp.target;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.fcp.FcpParameters;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.port.RemotePort;
import org.tapeloop.scsi.sam.Initiator;

/** An image pair: one initiator's process login, and its tasks, the finished ones that are kept included. */
final class Session {
    /** Commands remembered by task retry identifier, so that a late copy of one does not run again. */
    private static final int REMEMBERED_COMMANDS = 1024;

    final RemotePort remote;
    final Initiator initiator;
    final FcpParameters agreed;

    /** It belongs to the port login, and so outlives this image pair. */
    final CommandHistory history;

    private final List<TargetTask> tasks = new ArrayList<>();

    /** Whether each command arrived, or was reported lost. Either way it must not run from now on. */
    private final Map<Long, Boolean> arrived = new LinkedHashMap<>();

    Session(RemotePort remote, FcpParameters agreed, CommandHistory history) {
        this.remote = remote;
        this.agreed = agreed;
        this.history = history;
        initiator = initiatorOf(remote);
    }

    static Initiator initiatorOf(RemotePort remote) {
        return new Initiator.Fcp(remote.portName().bits());
    }

    /** The task retry identifier of a command, REC or SRR, or 0 if this initiator sends none. */
    int retryId(FrameHeader header) {
        return agreed.has(FcpParameters.TASK_RETRY_IDENTIFIERS) ? header.parameter() : 0;
    }

    /**
     * Records a command, and says whether it must be dropped: it has arrived before, or has been reported lost and so
     * may have been sent again.
     */
    boolean isRepeat(FrameHeader command) {
        return remember(command.oxId(), retryId(command), true) != null;
    }

    /** Returns false if this command did arrive. Otherwise records it as lost, so that a late copy does not run. */
    boolean reportLost(int oxId, int retryId) {
        return !Boolean.TRUE.equals(remember(oxId, retryId, false));
    }

    private @Nullable Boolean remember(int oxId, int retryId, boolean hasArrived) {
        if (retryId == 0) {
            return null;
        }
        // Shift by 17, not 16. The two numbers count up together, and would cancel when HashMap XORs its hash's halves.
        Boolean earlier = arrived.putIfAbsent((long) retryId << 17 | oxId, hasArrived);
        if (arrived.size() > REMEMBERED_COMMANDS) {
            arrived.remove(arrived.keySet().iterator().next());
        }
        return earlier;
    }

    void add(TargetTask task) {
        tasks.add(task);
    }

    void remove(TargetTask task) {
        tasks.remove(task);
    }

    /** A copy, since tasks leave as they are closed. */
    List<TargetTask> tasks() {
        return tasks.isEmpty() ? List.of() : List.copyOf(tasks);
    }

    int taskCount() {
        return tasks.size();
    }

    long heldBytes() {
        long total = 0;
        for (TargetTask task : tasks) {
            total += task.heldBytes();
        }
        return total;
    }
}
