package org.tapeloop.fc.fcp.target;

import static java.util.Objects.requireNonNullElse;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.ExchangeStatus;
import org.tapeloop.fc.exchange.Exchange;
import org.tapeloop.fc.exchange.ExchangeHandler;
import org.tapeloop.fc.exchange.Timeouts;
import org.tapeloop.fc.fcp.FcpCmnd;
import org.tapeloop.fc.fcp.FcpParameters;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.fc.fcp.Srr;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.statistics.FcTimer;
import org.tapeloop.fc.statistics.Outcome;
import org.tapeloop.fc.statistics.SequenceError;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Completion;
import org.tapeloop.scsi.sam.Initiator;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sam.Task;
import org.tapeloop.scsi.sam.TaskAttribute;

/**
 * One command's exchange at the target, from FCP_CMND to FCP_CONF, with its side of FCP-2 recovery. After a sequence
 * error it discards and waits: in class 3 it is the initiator that notices, by REC, and asks again, by SRR.
 */
final class TargetTask implements Task, ExchangeHandler {
    /** Our choice: a drive does not wait the whole of RR_TOV for a host that has died in the middle of a write. */
    private static final Duration DATA_TOV = Duration.ofSeconds(60);

    /** Our choice: how long an initiator has to abort an exchange itself after its REC was rejected with 09/2A. */
    static final Duration ABTS_TOV = Duration.ofMillis(500);

    private final FcpTarget target;
    private final Session session;
    private final Exchange exchange;
    private final FcpCmnd command;
    private final int retryId;
    private final long arrival;

    private boolean atDevice;
    private @Nullable WriteData fetching;
    private int bytesMoved;
    private long bytesNeeded;
    private int heldBytes;

    private @Nullable FcpRsp response;
    private @Nullable ByteBuf readData;
    private long onlyOursUntilNanos;
    private boolean abortDue;

    TargetTask(FcpTarget target, Session session, Exchange exchange, FcpCmnd command, int retryId, long arrival) {
        this.arrival = arrival;
        this.target = target;
        this.session = session;
        this.exchange = exchange;
        this.command = command;
        this.retryId = retryId;
    }

    static int bytesToHold(FcpCmnd command) {
        return (int) Math.min(command.dataLength(), MAX_TRANSFER_BYTES);
    }

    /** From now on the initiator must not be told that this command never came. */
    void noteAccepted() {
        session.history.onAccepted(oxId(), retryId);
    }

    private int oxId() {
        return exchange.address().oxId();
    }

    void submit() {
        noteAccepted();
        atDevice = true;
        heldBytes = bytesToHold(command);
        target.device().submit(this);
    }

    @Override
    public Initiator initiator() {
        return session.initiator;
    }

    @Override
    public Lun lun() {
        return command.lun();
    }

    @Override
    public Cdb cdb() {
        return command.cdb();
    }

    @Override
    public TaskAttribute attribute() {
        return requireNonNullElse(command.taskAttribute(), TaskAttribute.SIMPLE);
    }

    @Override
    public long dataOutLimit() {
        return command.writes() ? command.dataLength() : 0;
    }

    @Override
    public long dataInLimit() {
        return command.reads() ? command.dataLength() : 0;
    }

    @Override
    public void receive(int length, Consumer<ByteBuf> then) {
        if (!atDevice) {
            return;
        }
        bytesNeeded = length;
        int wanted = (int) Math.min(length, dataOutLimit());
        if (wanted == 0) {
            then.accept(Unpooled.EMPTY_BUFFER);
            return;
        }
        try {
            fetching = new WriteData(target.allocator().directBuffer(wanted, wanted), wanted, then);
        } catch (OutOfMemoryError e) {
            // Direct memory comes back as other drives flush, and nothing has been written.
            target.port().scheduler().execute(() -> giveUp(Responses.refusal(Status.BUSY, command.dataLength())));
            return;
        }
        askForData(fetching);
    }

    private void askForData(WriteData data) {
        exchange.startTimer(FcTimer.DATA_TOV, DATA_TOV);
        exchange.send(
                RCtl.DATA_DESCRIPTOR, data.nextBurst(FcpTarget.BURST_BYTES).encode(), FCtl.SEQUENCE_INITIATIVE, 0);
    }

    @Override
    public void onFrame(Frame frame) {
        int rCtl = frame.header().rCtl();
        if (rCtl == RCtl.SOLICITED_DATA && fetching != null) {
            onData(fetching, frame);
        } else if (rCtl == RCtl.SOLICITED_CONTROL
                && isFinished()
                && namesThis(frame.header().rxId())) {
            session.history.forget(oxId());
            exchange.close(Outcome.COMPLETED);
        } else {
            target.port().statistics().drops.increment(Drop.UNSUPPORTED);
        }
    }

    /** An FCP_CONF answers a response, so it knows the RX_ID. */
    private boolean namesThis(int rxId) {
        return rxId == exchange.address().rxId();
    }

    private void onData(WriteData data, Frame frame) {
        int fault = data.add(frame);
        if (fault != FcpRsp.NO_CODE) {
            target.device().keepSense(this, Responses.BAD_DATA);
            giveUp(Responses.badData(fault, command.dataLength()));
        } else if (data.isBurstComplete() && frame.header().has(FCtl.END_SEQUENCE)) {
            if (data.isComplete()) {
                fetching = null;
                bytesMoved = data.received();
                exchange.stopTimer();
                data.deliver();
            } else {
                askForData(data);
            }
        }
    }

    /** Takes a command that has not acted back from the device, and answers it here. */
    private void giveUp(FcpRsp answer) {
        if (atDevice) {
            leaveDevice();
            refuse(answer);
        }
    }

    @Override
    public void complete(Completion completion) {
        if (exchange.isClosed() || response != null || exchange.handler() != this) {
            completion.dataIn().release();
            return;
        }
        atDevice = false;
        dropWriteData();
        ByteBuf data = completion.dataIn();
        bytesNeeded = Math.max(bytesNeeded, data.readableBytes());
        int length = (int) Math.min(data.readableBytes(), dataInLimit());
        bytesMoved += length;
        readData = data.slice(data.readerIndex(), length);
        heldBytes = length;
        // An overrun says that all of FCP_DL was moved, which is not so for a command marked with the wrong direction.
        long residual = command.dataLength() - (bytesMoved < command.dataLength() ? bytesMoved : bytesNeeded);

        boolean special = Responses.isAlwaysConfirmed(completion.sense());
        boolean matters = special
                || (target.device().movesMedium(lun(), cdb())
                        && !target.device().hides(initiator(), lun()));
        boolean safe = target.confirmation() == Confirmation.SAFE;
        boolean confirm = matters
                && session.agreed.has(FcpParameters.CONFIRMED_COMPLETION)
                && (safe || completion.status() == Status.CHECK_CONDITION);
        respond(
                new FcpRsp(completion.status().code(), residual, FcpRsp.NO_CODE, completion.sense(), confirm),
                safe || matters);
    }

    /** Answers without the device, and keeps nothing. */
    void refuse(FcpRsp answer) {
        respond(answer, false);
    }

    private void respond(FcpRsp answer, boolean keep) {
        response = answer;
        onlyOursUntilNanos =
                target.port().scheduler().nanoTime() + Timeouts.PRIVATE.eDTov().toNanos();
        exchange.resume();
        exchange.startTimer(FcTimer.RR_TOV, Timeouts.RR_TOV);
        sendResult(answer, 0);
        if (!keep) {
            exchange.finish();
        } else if (!answer.confirm()) {
            exchange.countCompleted();
        }
    }

    private void sendResult(FcpRsp answer, int fromOffset) {
        if (readData != null && fromOffset < readData.readableBytes()) {
            exchange.send(
                    RCtl.SOLICITED_DATA,
                    readData.retainedSlice(fromOffset, readData.readableBytes() - fromOffset),
                    FCtl.RELATIVE_OFFSET,
                    fromOffset);
        }
        session.history.onStatusSent(oxId());
        exchange.send(
                RCtl.COMMAND_STATUS,
                answer.encode(),
                FCtl.SEQUENCE_INITIATIVE | (answer.confirm() ? 0 : FCtl.LAST_SEQUENCE),
                0);
    }

    @Override
    public void discard() {
        atDevice = false;
        close(Outcome.CLEARED);
    }

    void close(Outcome outcome) {
        if (exchange.handler() == this) {
            exchange.close(outcome);
        }
    }

    /** The response has left, and the exchange is kept only for its confirmation or its recovery. */
    boolean isFinished() {
        return response != null && exchange.isSent();
    }

    /** The initiator's next command to the logical unit stands for the FCP_CONF that was not asked for. */
    void onNextCommand() {
        if (isFinished() && !awaitsConfirmation() && !abortDue) {
            close(Outcome.COMPLETED);
        }
    }

    boolean awaitsConfirmation() {
        return response != null && response.confirm();
    }

    /** Sends ABTS for this finished exchange, unless the initiator confirms it, aborts it or recovers it first. */
    void abortSoon() {
        if (!abortDue) {
            abortDue = true;
            exchange.startTimer(FcTimer.ABTS_TOV, ABTS_TOV);
        }
    }

    /** The initiator has shown that it means this exchange, so it can still recover it. */
    void keepForRecovery() {
        if (abortDue) {
            abortDue = false;
            exchange.startTimer(FcTimer.RR_TOV, Timeouts.RR_TOV);
        }
    }

    /** Makes room: the status of a finished read can still be recovered, but no longer its data. */
    void shedData() {
        if (isFinished()) {
            dropReadData();
        }
    }

    /** Its place among the commands that the port has received. */
    long arrival() {
        return arrival;
    }

    int heldBytes() {
        return heldBytes;
    }

    /** After a LIP the timers start over. A host may ask about a command at once, so its REC's timing proves nothing. */
    void onAuthenticated() {
        onlyOursUntilNanos = Long.MIN_VALUE;
        if (fetching != null) {
            exchange.startTimer(FcTimer.DATA_TOV, DATA_TOV);
        } else if (abortDue) {
            exchange.startTimer(FcTimer.ABTS_TOV, ABTS_TOV);
        } else if (response != null) {
            exchange.startTimer(FcTimer.RR_TOV, Timeouts.RR_TOV);
            // It may have waited for the authentication, and left only now.
            session.history.onStatusSent(oxId());
        }
    }

    /**
     * Whether a REC or SRR that bears this exchange's OX_ID must be about it. Once the response has left, the initiator
     * may have taken it, lost its FCP_CONF, and lost the next command, with the same OX_ID, as well. What rules that
     * out is a task retry identifier, the RX_ID, or, for a command that showed the initiator no RX_ID before its
     * response, a request that comes too soon to be a later command's, since REC_TOV is longer than E_D_TOV.
     */
    boolean isMeantBy(int askedRxId, int askedRetryId) {
        if (!hasRetryId(askedRetryId) || (askedRxId != FrameHeader.UNASSIGNED && !namesThis(askedRxId))) {
            return false;
        }
        if (retryId != 0
                || askedRxId != FrameHeader.UNASSIGNED
                || !isFinished()
                || target.confirmation() != Confirmation.SAFE) {
            return true;
        }
        return bytesMoved == 0 && target.port().scheduler().nanoTime() < onlyOursUntilNanos;
    }

    boolean hasRetryId(int askedRetryId) {
        return askedRetryId == retryId;
    }

    ExchangeStatus status() {
        int moved = fetching != null ? fetching.received() : bytesMoved - exchange.unsentDataBytes();
        return new ExchangeStatus(
                exchange.address(), exchange.route().localId(), moved, fetching == null && !isFinished(), isFinished());
    }

    /** What to do after accepting an SRR, or null if it asks for something that cannot be sent. */
    @Nullable
    Runnable retransmission(Srr srr) {
        WriteData data = fetching;
        FcpRsp answer = response;
        int offset = srr.offset();
        if (srr.rCtl() == RCtl.DATA_DESCRIPTOR && data != null && data.canRewind(offset)) {
            return restarting(() -> {
                data.rewind(offset);
                askForData(data);
            });
        }
        if (srr.rCtl() == RCtl.SOLICITED_DATA
                && answer != null
                && command.reads()
                && readData != null
                && offset >= 0
                && offset <= readData.readableBytes()) {
            return restarting(() -> sendResult(answer, offset));
        }
        if (srr.rCtl() == RCtl.COMMAND_STATUS && data == null) {
            // The offset means nothing here, though Linux sends one. A response that has yet to leave will come anyway.
            return answer != null && isFinished() ? restarting(() -> sendResult(answer, Integer.MAX_VALUE)) : () -> {};
        }
        return null;
    }

    private Runnable restarting(Runnable send) {
        return () -> {
            exchange.cancelSending();
            exchange.resume();
            send.run();
        };
    }

    @Override
    public void onSequenceError(SequenceError error) {
        if (fetching == null) {
            // A stray frame must not shut out the FCP_CONF.
            exchange.resume();
        }
    }

    @Override
    public void onTimeout(FcTimer timer) {
        if (session.remote.isSuspended()) {
            // The login's own RR_TOV decides.
            return;
        }
        if (timer == FcTimer.DATA_TOV) {
            exchange.abort(answered -> target.onAborted(session, answered));
        } else if (timer == FcTimer.ABTS_TOV) {
            // No answer is no fault: libfc ignores an ABTS for an exchange that it has ended.
            exchange.abort(answered -> {});
        } else {
            exchange.close(Outcome.TIMED_OUT);
        }
    }

    @Override
    public void onClosed(Outcome outcome) {
        if (fetching != null) {
            // A command acts only once all its data has come.
            session.history.forget(oxId());
        }
        session.remove(this);
        dropReadData();
        leaveDevice();
    }

    private void leaveDevice() {
        dropWriteData();
        heldBytes = 0;
        if (atDevice) {
            atDevice = false;
            target.device().abort(this);
        }
    }

    private void dropWriteData() {
        if (fetching != null) {
            fetching.release();
            fetching = null;
        }
    }

    private void dropReadData() {
        if (readData != null) {
            readData.release();
            readData = null;
            heldBytes = 0;
        }
    }
}
