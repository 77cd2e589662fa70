package org.tapeloop.fc.fcp.target;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.statistics.LogoutCause;
import org.tapeloop.fc.statistics.Outcome;
import org.tapeloop.scsi.sam.DeviceState;
import org.tapeloop.scsi.sam.Initiator;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sam.Scope;
import org.tapeloop.scsi.sam.TargetDevice;

/** Carries out a column of {@link Cleared}. ABTS needs nothing from here: FC-2 closes its one exchange. */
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
        clearDevice(event, Cleared.Reach.ALL, new Scope(null, lun));
        if (actor != null) {
            clearDevice(event, Cleared.Reach.INITIATOR, new Scope(actor, lun));
        }
        switch (event) {
            case POWER_ON_RESET -> device.reset(Reset.POWER_ON, null);
            case LIP_RESET -> device.reset(Reset.LINK, null);
            case TARGET_RESET -> device.reset(Reset.TARGET, lun);
            case LOGICAL_UNIT_RESET -> device.reset(Reset.LOGICAL_UNIT, lun);
            case CLEAR_TASK_SET ->
                victims.stream()
                        .filter(victim -> !victim.equals(actor))
                        .forEach(victim -> device.commandsCleared(victim, requireNonNull(lun)));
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
        // The newest first, or aborting one would let the device start the next.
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

    private void clearDevice(ClearingEvent event, Cleared.Reach reach, Scope scope) {
        Set<DeviceState> states = EnumSet.noneOf(DeviceState.class);
        for (Cleared row : Cleared.values()) {
            if (row.deviceState != null && row.by(event) == reach) {
                states.add(row.deviceState);
            }
        }
        if (!states.isEmpty()) {
            device.clear(states, scope);
        }
    }
}
