package org.tapeloop.scsi.unit;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sam.Task;
import org.tapeloop.scsi.sam.TaskAttribute;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.SenseKey;

/**
 * The tasks of one logical unit: one acts, and a bounded number wait in order of arrival, which is all that an ORDERED
 * task asks for. A HEAD OF QUEUE task goes before those that wait, but does not interrupt the one that acts. A command
 * with {@link Trait#PASSES_QUEUE} is SAM's "implicit head of queue", unless it was sent as ORDERED.
 */
final class TaskSet {
    private final UnitRules rules;
    private final Executor later;
    private final Deque<Command> waiting = new ArrayDeque<>();
    private @Nullable Command acting;
    private int holds;

    TaskSet(UnitRules rules, Executor later) {
        this.rules = rules;
        this.later = later;
    }

    void submit(Command command) {
        int size = waiting.size() + (acting == null ? 0 : 1);
        boolean overlapping = size > 0 && !select(live(command.nexus())).isEmpty();
        if (overlapping && rules.overlap == UnitRules.Overlap.REFUSE) {
            command.fail(SenseKey.ABORTED_COMMAND.with(Asc.OVERLAPPED_COMMANDS_ATTEMPTED));
        } else if (command.has(Trait.PASSES_QUEUE) && command.attribute() != TaskAttribute.ORDERED) {
            command.start();
        } else if (command.has(Trait.BUSY_BEHIND_OTHERS) && isBusyFor(command.nexus())) {
            command.refuse(Status.BUSY);
        } else if (size > rules.queueDepth) {
            command.refuse(overlapping ? Status.TASK_SET_FULL : Status.BUSY);
        } else if (command.attribute() == TaskAttribute.HEAD_OF_QUEUE) {
            waiting.addFirst(command);
            advance();
        } else {
            waiting.add(command);
            advance();
        }
    }

    void abort(Task task) {
        // A transport aborts a set of tasks one by one: none may start because the one before it went first.
        hold();
        later.execute(this::release);
        select(command -> command.runs(task)).forEach(Command::abort);
    }

    /** Aborts tasks on the device's own account, and says whether there were any. */
    boolean discard(Predicate<Command> which) {
        List<Command> victims = select(which.and(command -> !command.isAborted()));
        hold();
        try {
            victims.forEach(Command::discard);
        } finally {
            release();
        }
        return !victims.isEmpty();
    }

    /** Discards the tasks of some nexuses, and returns those that had any. */
    List<Nexus> discardAllOf(Predicate<Nexus> whose) {
        List<Nexus> victims = select(command -> !command.isAborted()).stream()
                .map(Command::nexus)
                .filter(whose)
                .distinct()
                .toList();
        discard(command -> victims.contains(command.nexus()));
        return victims;
    }

    void remove(Command command) {
        if (command.equals(acting)) {
            acting = null;
        } else {
            waiting.remove(command);
        }
        advance();
    }

    /** Keeps the next task from starting inside the code of this one. */
    void hold() {
        holds++;
    }

    void release() {
        holds--;
        advance();
    }

    private boolean isBusyFor(Nexus nexus) {
        return acting != null && (!acting.nexus().equals(nexus) || acting.isAborted());
    }

    private void advance() {
        while (holds == 0 && acting == null && !waiting.isEmpty()) {
            holds++;
            try {
                acting = waiting.remove();
                acting.start();
            } finally {
                holds--;
            }
        }
    }

    /** A task that was aborted and still runs is no longer the initiator's, so nothing overlaps it. */
    private static Predicate<Command> live(Nexus nexus) {
        return command -> command.nexus().equals(nexus) && !command.isAborted();
    }

    private List<Command> select(Predicate<Command> which) {
        return Stream.concat(Stream.ofNullable(acting), waiting.stream())
                .filter(which)
                .toList();
    }
}
