package org.tapeloop.scsi.sam;

import org.jspecify.annotations.Nullable;
import org.tapeloop.scsi.sense.Sense;

/**
 * The logical units behind one target port, as a transport sees them. The transport decides what each of its events
 * aborts, and each unit decides which of its state the event clears. The order of calls for one event is {@link
 * #abort}, {@link #clear}, {@link #reset}.
 */
public interface TargetDevice {
    /** An I_T nexus has formed. Its next command meets a unit attention, as the model defines. */
    void attach(Initiator initiator);

    /** The nexus is gone. What outlives a login stays, for a bounded number of initiators. */
    void detach(Initiator initiator);

    /** Takes a task, and ends it later or inside this call. */
    void submit(Task task);

    /** Forgets a task that waits for its turn or its data. One that has begun to act runs to its end. */
    void abort(Task task);

    /** The transport fails a task by itself. A unit that keeps sense for REQUEST SENSE keeps this. */
    void keepSense(Task task, Sense sense);

    /** Has each unit in the scope clear what its rules say for this cause. */
    void clear(ClearingCause cause, Scope scope);

    /** Raises the reset's unit attention for every initiator, on one logical unit or (null) all. */
    void reset(Reset kind, @Nullable Lun lun);

    /** Tells {@code victim} by unit attention that another initiator's CLEAR TASK SET took its commands. */
    void commandsCleared(Initiator victim, Lun lun);

    /**
     * CLEAR TASK SET, for the tasks that the transport has not aborted itself: they go, and their initiators get a unit
     * attention. A Fibre Channel port leaves the tasks of other Fibre Channel ports alone, as a changer's control paths do.
     */
    void clearTaskSet(Initiator actor, Lun lun);

    boolean hasLogicalUnit(Lun lun);

    /** Whether LUN masking keeps this initiator from the logical unit there, which it then finds absent. */
    default boolean hides(Initiator initiator, Lun lun) {
        return false;
    }

    /** Whether ORDERED and HEAD OF QUEUE tasks may be sent to that LUN. If not, the transport refuses them. */
    default boolean takesEveryAttribute(Initiator initiator, Lun lun) {
        return false;
    }

    /** Whether the command moves tape or a cartridge, so that running it twice, or not at all, does harm. */
    boolean movesMedium(Lun lun, Cdb cdb);
}
