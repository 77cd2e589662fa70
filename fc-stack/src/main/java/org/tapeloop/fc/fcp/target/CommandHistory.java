package org.tapeloop.fc.fcp.target;

import java.time.Duration;
import java.util.Arrays;
import org.tapeloop.fc.exchange.Timeouts;
import org.tapeloop.runtime.Scheduler;

/**
 * Marks the OX_IDs of one port login whose command may have run without the initiator having its status. Such a command
 * must never be reported as lost, or it would be sent again. Only FCP_CONF proves that the status arrived, so a mark
 * outlives its exchange: a timer, a limit, another command, a reset or a new PRLI can end that while the initiator is
 * still asking about it.
 */
final class CommandHistory {
    /** No frame is under way for longer than this. */
    private static final Duration CROSSING_TIME = Timeouts.PRIVATE.eDTov();

    /** An initiator has no more commands than this at a port, so no more statuses can be on their way to it. */
    private static final int RECENT_STATUSES = Admission.MAX_TASKS_PER_INITIATOR;

    private static final byte NO_COMMAND = 0;
    private static final byte NO_IDENTIFIER = 1;

    private final Scheduler clock;

    /**
     * For each OX_ID, a one-byte digest of the task retry identifier of its unconfirmed command. A collision is safe:
     * it only fails a lost command that could have been sent again. The array grows to the highest OX_ID in use.
     */
    private byte[] marks = {};

    private final int[] recentOxIds = new int[RECENT_STATUSES];
    private final long[] recentNanos = new long[RECENT_STATUSES];
    private int nextRecent;

    CommandHistory(Scheduler clock) {
        this.clock = clock;
        Arrays.fill(recentOxIds, -1);
    }

    /** The command is about to be carried out. Its {@code retryId} is 0 if the initiator sends none. */
    void onAccepted(int oxId, int retryId) {
        if (oxId >= marks.length) {
            marks = Arrays.copyOf(marks, 2 * Integer.highestOneBit(oxId | 1));
        }
        marks[oxId] = markOf(retryId);
    }

    /** The initiator has confirmed the status, or the command has ended before it could act. */
    void forget(int oxId) {
        if (oxId < marks.length) {
            marks[oxId] = NO_COMMAND;
        }
    }

    boolean mayHaveRun(int oxId, int retryId) {
        byte mark = oxId < marks.length ? marks[oxId] : NO_COMMAND;
        return mark != NO_COMMAND && (retryId == 0 || mark == NO_IDENTIFIER || mark == markOf(retryId));
    }

    private static byte markOf(int retryId) {
        return retryId == 0 ? NO_IDENTIFIER : (byte) (2 + Integer.remainderUnsigned(retryId, 254));
    }

    void onStatusSent(int oxId) {
        recentOxIds[nextRecent] = oxId;
        recentNanos[nextRecent] = clock.recentNanoTime();
        nextRecent = (nextRecent + 1) % RECENT_STATUSES;
    }

    /** Whether a request that arrives now may have been sent while a status with this OX_ID was on its way. */
    boolean mayHaveCrossedStatus(int oxId) {
        long now = clock.nanoTime();
        for (int i = 0; i < RECENT_STATUSES; i++) {
            if (recentOxIds[i] == oxId && now - recentNanos[i] < CROSSING_TIME.toNanos()) {
                return true;
            }
        }
        return false;
    }
}
