package org.tapeloop.scsi.unit;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.runtime.Worker;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Completion;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sam.Task;
import org.tapeloop.scsi.sam.TaskAttribute;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;

/**
 * A task in the hands of its handler, which must end it once: with {@link #good}, {@link #reply} or {@link #fail}, or
 * by throwing {@link CheckCondition} or {@link ReservationConflict}. Until then no other task of the unit acts.
 *
 * <p>Code that runs later must come back through {@link #receive}, {@link #work} or {@link #resume}. They treat what
 * it throws as they would from the handler, so that a bug gives 4/44/00 and not a unit that never answers again.
 */
public final class Command {
    private static final Logger LOG = LoggerFactory.getLogger(Command.class);

    private enum Phase {
        QUEUED,
        ACTING,
        AWAITING_DATA,
        /** The handler has finished, and the unit holds back the status. */
        PACED,
        ENDED
    }

    private final LogicalUnit unit;
    private final TargetPort port;
    private final Task task;
    private final Nexus nexus;
    private final CommandSpec spec;
    private Phase phase = Phase.QUEUED;
    private boolean aborted;
    private byte @Nullable [] priorSense;

    Command(LogicalUnit unit, TargetPort port, Task task, CommandSpec spec) {
        this.unit = unit;
        this.port = port;
        this.task = task;
        this.nexus = port.nexusOf(task.initiator());
        this.spec = spec;
    }

    /** The name in the command table, or UNSUPPORTED. */
    public String name() {
        return spec.name();
    }

    public Cdb cdb() {
        return task.cdb();
    }

    TaskAttribute attribute() {
        return task.attribute();
    }

    public Nexus nexus() {
        return nexus;
    }

    public LogicalUnit unit() {
        return unit;
    }

    public TargetPort port() {
        return port;
    }

    public boolean has(Trait trait) {
        return spec.has(trait, cdb());
    }

    /** The bytes that the initiator is ready to take. */
    public long dataInLimit() {
        return task.dataInLimit();
    }

    /** Whether nobody will see the status, so that an error which must not be lost has to be kept for later. */
    public boolean isAborted() {
        return aborted;
    }

    public void good() {
        end(Status.GOOD, null, Unpooled.EMPTY_BUFFER);
    }

    /**
     * Sends GOOD now, for an Immed bit, and says whether a status was still due. The task goes on as an aborted one
     * does: it holds up those behind it, and only the unit's listeners hear how it ends.
     */
    public boolean goodEarly() {
        if (aborted || phase == Phase.ENDED) {
            return false;
        }
        aborted = true;
        task.complete(Completion.GOOD);
        return true;
    }

    /** Ends with GOOD and as much of the data as the allocation length takes. */
    public void reply(byte[] data, long allocationLength) {
        reply(Unpooled.wrappedBuffer(data, 0, (int) Math.min(data.length, allocationLength)));
    }

    /** Ends with GOOD, and takes over the buffer. */
    public void reply(ByteBuf data) {
        end(Status.GOOD, null, data);
    }

    public void fail(Sense sense) {
        fail(sense, Unpooled.EMPTY_BUFFER);
    }

    /** Sends data and then CHECK CONDITION, and takes over the buffer. */
    public void fail(Sense sense, ByteBuf data) {
        end(Status.CHECK_CONDITION, sense, data);
    }

    /**
     * Fetches exactly {@code length} bytes and lends them to {@code then}, which retains the buffer if it keeps it. If
     * the initiator sends less, or the task is aborted first, the command ends and {@code then} never runs: hold
     * nothing across this call that would have to be given back.
     */
    public void receive(int length, Consumer<ByteBuf> then) {
        if (length < 0 || length > Task.MAX_TRANSFER_BYTES) {
            fail(Sense.illegalRequest(Asc.INVALID_FIELD_IN_CDB));
        } else if (aborted) {
            forget();
        } else if (length == 0) {
            resume(() -> then.accept(Unpooled.EMPTY_BUFFER));
        } else {
            phase = Phase.AWAITING_DATA;
            task.receive(length, data -> {
                try {
                    received(length, data, then);
                } finally {
                    data.release();
                }
            });
        }
    }

    /** As {@link #receive}, for a parameter list. */
    public void receiveParameters(int length, Consumer<ParameterList> then) {
        receive(length, data -> then.accept(new ParameterList(ByteBufUtil.getBytes(data))));
    }

    /** Runs a job on the worker, and goes on with its result or its failure. */
    public <T> void work(Worker worker, Callable<T> job, Consumer<T> then, Consumer<Exception> onFailure) {
        worker.submit(job, result -> resume(() -> then.accept(result)), e -> resume(() -> onFailure.accept(e)));
    }

    /** Stores a value and goes on. If it cannot be stored, the command ends with 4/44/00. */
    public void save(SavedState memory, String key, byte[] value, Runnable then) {
        memory.store(key, value, () -> resume(then), e -> {
            LOG.error("{}: {} could not save {}: {}", unit, name(), key, e.toString());
            fail(Sense.INTERNAL_FAILURE);
        });
    }

    /** Runs a further step of the handler, now. */
    public void resume(Runnable step) {
        unit.tasks().hold();
        try {
            step.run();
        } catch (CheckCondition e) {
            fail(e.sense());
        } catch (ReservationConflict e) {
            refuse(Status.RESERVATION_CONFLICT);
        } catch (RuntimeException | OutOfMemoryError e) {
            LOG.error("{}: {} from {} met an internal error (CDB {})", unit, name(), nexus, cdb(), e);
            if (phase != Phase.ENDED) {
                fail(Sense.INTERNAL_FAILURE);
            }
        } finally {
            unit.tasks().release();
        }
    }

    void start() {
        phase = Phase.ACTING;
        priorSense = unit.stateOf(nexus).takeSense();
        resume(() -> {
            unit.admit(this, spec);
            spec.handle(this);
        });
    }

    boolean runs(Task other) {
        return task.equals(other);
    }

    /** The sense that the nexus's previous command left. */
    byte @Nullable [] priorSense() {
        return priorSense;
    }

    void refuse(Status status) {
        if (phase == Phase.QUEUED) {
            unit.stateOf(nexus).takeSense(); // it never starts, but it is the nexus's next command
        }
        end(status, null, Unpooled.EMPTY_BUFFER);
    }

    /** The transport has aborted the task. */
    void abort() {
        aborted = true;
        if (phase == Phase.QUEUED || phase == Phase.AWAITING_DATA) {
            forget();
        }
    }

    /** The device aborts the task. */
    void discard() {
        if (!aborted && phase != Phase.ENDED) {
            abort();
            task.discard();
        }
    }

    private void received(int length, ByteBuf data, Consumer<ByteBuf> then) {
        if (phase != Phase.AWAITING_DATA) {
            return;
        }
        phase = Phase.ACTING;
        if (data.readableBytes() < length) {
            fail(unit.rules().shortDataOut);
        } else {
            resume(() -> then.accept(data));
        }
    }

    private void forget() {
        phase = Phase.ENDED;
        unit.tasks().remove(this);
    }

    private void end(Status status, @Nullable Sense sense, ByteBuf data) {
        if (phase == Phase.ENDED || phase == Phase.PACED) {
            data.release();
            LOG.error("{}: {} from {} was ended twice", unit, name(), nexus);
        } else if (status == Status.GOOD
                && !has(Trait.PASSES_QUEUE)
                && unit.holdsBack(() -> complete(status, sense, data))) {
            phase = Phase.PACED;
        } else {
            complete(status, sense, data);
        }
    }

    private void complete(Status status, @Nullable Sense sense, ByteBuf data) {
        byte[] encoded = sense == null ? new byte[0] : unit.encode(this, sense);
        if (sense != null && !aborted && unit.rules().keepsSense) {
            unit.stateOf(nexus).keepSense(encoded);
        }
        // The task leaves the set before its status goes out, and the next one starts after that.
        unit.tasks().hold();
        try {
            forget();
            if (aborted) {
                data.release();
            } else {
                task.complete(new Completion(
                        status,
                        sense == null ? encoded : unit.rules().senseFormat.withStatus(encoded),
                        data));
            }
            unit.report(this, status, sense);
        } finally {
            unit.tasks().release();
        }
    }
}
