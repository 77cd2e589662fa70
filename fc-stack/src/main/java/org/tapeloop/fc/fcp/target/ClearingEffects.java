package org.tapeloop.fc.fcp.target;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.statistics.LogoutCause;
import org.tapeloop.fc.statistics.Outcome;
import org.tapeloop.scsi.sam.ClearingCause;
import org.tapeloop.scsi.sam.Initiator;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sam.Scope;
import org.tapeloop.scsi.sam.TargetDevice;

/**
 * Carries out a column of {@link Cleared}, and tells the device of the event. ABTS needs nothing from here: FC-2 closes
 * its one exchange.
 */
final class ClearingEffects {
    private final LocalPort port;
    private final TargetDevice device;
    private final Map<Initiator, Session> sessions;

    ClearingEffects(LocalPort port, TargetDevice device, Map<Initiator, Session> sessions) {
        this.port = port;
        this.device = device;
        this.sessions = sessions;
    }

    /**
     * Applies an event.
     *
     * @param actor who caused it; null for the events that no initiator causes
     * @param lun the logical unit that it names, or null for all
     */
    void apply(ClearingEvent event, @Nullable Initiator actor, @Nullable Lun lun) {
        Set<Initiator> victims = closeTasks(event, actor, lun);
        if (Cleared.PLOGI_PARAMETERS.by(event) == Cleared.Reach.ALL) {
            port.logins().endAll(LogoutCause.RESET);
        }
        for (Session session : reached(Cleared.PRLI_PARAMETERS, event, actor)) {
            sessions.remove(session.initiator);
            device.detach(session.initiator);
        }
        switch (event) {
            case POWER_ON_RESET -> reset(ClearingCause.POWER_ON, Reset.POWER_ON, null);
            case LIP_RESET -> reset(ClearingCause.RESET, Reset.LINK, null);
            case TARGET_RESET -> reset(ClearingCause.RESET, Reset.TARGET, lun);
            case LOGICAL_UNIT_RESET -> reset(ClearingCause.RESET, Reset.LOGICAL_UNIT, lun);
            case LOGO_PLOGI -> device.clear(ClearingCause.LOGOUT, new Scope(actor, null));
            case PRLI_PRLO -> device.clear(ClearingCause.PROCESS_LOGOUT, new Scope(actor, null));
            case TPRLO -> device.clear(ClearingCause.THIRD_PARTY_LOGOUT, Scope.EVERYTHING);
            case CLEAR_TASK_SET -> {
                victims.stream()
                        .filter(victim -> !victim.equals(actor))
                        .forEach(victim -> device.commandsCleared(victim, requireNonNull(lun)));
                device.clearTaskSet(requireNonNull(actor), requireNonNull(lun));
            }
            default -> {}
        }
    }

    /** Returns the initiators that lost an unfinished task. */
    private Set<Initiator> closeTasks(ClearingEvent event, @Nullable Initiator actor, @Nullable Lun lun) {
        List<TargetTask> doomed = new ArrayList<>();
        for (Cleared row : List.of(Cleared.OPEN_EXCHANGES, Cleared.EXCHANGE_INFORMATION)) {
            for (Session session : reached(row, event, actor)) {
                session.tasks().stream()
                        .filter(task -> (lun == null || lun.equals(task.lun()))
                                && task.isFinished() == (row == Cleared.EXCHANGE_INFORMATION))
                        .forEach(doomed::add);
            }
        }
        Set<Initiator> victims = new LinkedHashSet<>();
        doomed.stream().filter(task -> !task.isFinished()).forEach(task -> victims.add(task.initiator()));
        // The newest task is closed first. Closing an older one would let the device start the one behind it.
        doomed.sort(Comparator.comparingLong(TargetTask::arrival).reversed());
        doomed.forEach(task -> task.close(Outcome.CLEARED));
        return victims;
    }

    private List<Session> reached(Cleared row, ClearingEvent event, @Nullable Initiator actor) {
        return switch (row.by(event)) {
            case ALL -> List.copyOf(sessions.values());
            case INITIATOR -> Stream.ofNullable(sessions.get(actor)).toList();
            case EXCHANGE, NOBODY -> List.of();
        };
    }

    private void reset(ClearingCause cause, Reset kind, @Nullable Lun lun) {
        device.clear(cause, new Scope(null, lun));
        device.reset(kind, lun);
    }
}
