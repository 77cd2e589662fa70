package org.tapeloop.scsi.local;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.HexFormat;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Completion;
import org.tapeloop.scsi.sam.Initiator;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sam.TargetDevice;
import org.tapeloop.scsi.sam.Task;
import org.tapeloop.scsi.sense.SenseParser;
import org.tapeloop.scsi.sense.SenseText;

/** A command from a {@link LocalInitiator}, and then its result. It throws at a device that breaks the Task contract. */
public final class LocalTask implements Task {
    private static final HexFormat HEX = HexFormat.ofDelimiter(" ").withUpperCase();

    private final Scheduler scheduler;
    private final TargetDevice device;
    private final Initiator initiator;
    private final Lun lun;
    private final Cdb cdb;
    private final byte[] dataOut;
    private @Nullable ByteBuf lent;
    private @Nullable Status status;
    private byte[] sense = {};
    private byte[] dataIn = {};
    private boolean asked;
    private boolean aborted;

    LocalTask(Scheduler scheduler, TargetDevice device, Initiator initiator, Lun lun, Cdb cdb, byte[] dataOut) {
        this.scheduler = scheduler;
        this.device = device;
        this.initiator = initiator;
        this.lun = lun;
        this.cdb = cdb;
        this.dataOut = dataOut.clone();
    }

    /** Aborts the task, as a transport would. */
    public void abort() {
        aborted = true;
        device.abort(this);
    }

    public boolean hasEnded() {
        return aborted || status != null;
    }

    public Status status() {
        return requireNonNull(status, "the task has no status");
    }

    /** The sense as {@code 5/24/00}, or else the name of the status, or PENDING or ABORTED. */
    public String outcome() {
        if (status == Status.CHECK_CONDITION) {
            return SenseParser.parse(sense).orElseThrow().code();
        }
        return status != null ? status.name() : aborted ? "ABORTED" : "PENDING";
    }

    public byte[] sense() {
        return sense.clone();
    }

    /** As {@code 70 00 05}. */
    public String senseHex() {
        return HEX.formatHex(sense);
    }

    public byte[] data() {
        return dataIn.clone();
    }

    public String dataHex() {
        return HEX.formatHex(dataIn);
    }

    /** Whether the device has yet to release the data that it received. */
    public boolean isDataOutHeld() {
        return lent != null && lent.refCnt() > 0;
    }

    @Override
    public Initiator initiator() {
        return initiator;
    }

    @Override
    public Lun lun() {
        return lun;
    }

    @Override
    public Cdb cdb() {
        return cdb;
    }

    @Override
    public long dataOutLimit() {
        return dataOut.length;
    }

    @Override
    public long dataInLimit() {
        return dataOut.length == 0 ? MAX_TRANSFER_BYTES : 0;
    }

    @Override
    public void receive(int length, Consumer<ByteBuf> then) {
        if (asked) {
            throw new AssertionError("the device asked twice for the data of " + cdb);
        }
        asked = true;
        scheduler.execute(() -> {
            if (!aborted) {
                int sent = Math.min(length, dataOut.length);
                lent = Unpooled.buffer(sent).writeBytes(dataOut, 0, sent);
                then.accept(lent);
            }
        });
    }

    @Override
    public void complete(Completion completion) {
        byte[] data = ByteBufUtil.getBytes(completion.dataIn());
        completion.dataIn().release();
        if (status != null) {
            throw new AssertionError("the device ended " + cdb + " twice");
        }
        if (!aborted) {
            status = completion.status();
            sense = completion.sense();
            dataIn = data;
        }
    }

    @Override
    public void discard() {
        aborted = true;
    }

    @Override
    public String toString() {
        return cdb + ": " + (status == Status.CHECK_CONDITION ? SenseText.describe(sense) : outcome());
    }
}
