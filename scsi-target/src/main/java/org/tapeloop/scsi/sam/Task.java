package org.tapeloop.scsi.sam;

import io.netty.buffer.ByteBuf;
import java.util.function.Consumer;

/** One command, as the transport hands it to a device. The transport works out residuals from what was moved. */
public interface Task {
    /** The most that one command moves in either direction. A device refuses a CDB that asks for more. */
    int MAX_TRANSFER_BYTES = 16 << 20;

    Initiator initiator();

    Lun lun();

    Cdb cdb();

    /** Tells the task from its initiator's other open tasks. In FCP it is the OX_ID; it is 0 if the transport has none. */
    default int tag() {
        return 0;
    }

    /** Other than SIMPLE only where {@link TargetDevice#takesEveryAttribute} allows it. */
    default TaskAttribute attribute() {
        return TaskAttribute.SIMPLE;
    }

    /** The bytes that the initiator is ready to send; 0 unless it marked the command as a write. */
    long dataOutLimit();

    /** The bytes that the initiator is ready to take; 0 unless it marked the command as a read. */
    long dataInLimit();

    /**
     * Fetches the command's data, at most once. {@code then} gets a buffer that it must release, with {@code length}
     * bytes, or with {@link #dataOutLimit} if that is less. It may be called inside this call, and is never called for
     * a task that is aborted first.
     */
    void receive(int length, Consumer<ByteBuf> then);

    /** Ends the task, once. For an aborted task it only releases the data. */
    void complete(Completion completion);

    /** Ends the task with no status: the device itself has aborted it. */
    void discard();
}
