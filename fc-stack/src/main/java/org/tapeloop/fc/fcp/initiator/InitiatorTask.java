package org.tapeloop.fc.fcp.initiator;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.ExchangeAddress;
import org.tapeloop.fc.els.ExchangeStatus;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.exchange.Exchange;
import org.tapeloop.fc.exchange.ExchangeHandler;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.exchange.Service;
import org.tapeloop.fc.fcp.FcpCmnd;
import org.tapeloop.fc.fcp.FcpParameters;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.fc.fcp.Srr;
import org.tapeloop.fc.fcp.TaskManagement;
import org.tapeloop.fc.fcp.XferRdy;
import org.tapeloop.fc.fcp.initiator.ScsiResult.Cause;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.RemotePort;
import org.tapeloop.fc.statistics.FcTimer;
import org.tapeloop.fc.statistics.Outcome;
import org.tapeloop.fc.statistics.Recovery;
import org.tapeloop.fc.statistics.SequenceError;

/**
 * One command's exchange at the initiator, with FCP-2 recovery. It sends REC after REC_TOV of silence, a sequence error
 * or a gap in the data. Depending on the answer it waits longer, sends SRR, sends the command again or aborts it. An
 * FCP_RSP is accepted only when all the data that it reports has arrived, whatever its status.
 */
final class InitiatorTask implements ExchangeHandler {
    /** How many RECs and SRRs in a row may bring no progress before the command is aborted. */
    private static final int MAX_FRUITLESS_REQUESTS = 8;

    private static final int MAX_SENDS = 4;
    private static final ScsiResult LOGGED_OUT =
            new ScsiResult.Failed(Cause.LOGGED_OUT, "the login with the target ended");
    private static final ScsiResult ABORTED_BY_TARGET =
            new ScsiResult.Failed(Cause.ABORTED_BY_TARGET, "the target aborted the command");
    private static final ScsiResult ABORTED_ON_REQUEST =
            new ScsiResult.Failed(Cause.ABORTED, "the command was aborted");

    private final InitiatorTasks initiator;
    private final LocalPort port;
    private final ImagePair pair;
    private final ScsiRequest request;
    private final Consumer<ScsiResult> then;
    private final InitiatorTasks.Running running;
    private final Exchange exchange;
    private final int retryId;
    private final int sends;
    private final long deadlineNanos;

    /** For task management: the commands that it ends without a status. */
    private final List<InitiatorTask> affected = new ArrayList<>();

    private ByteBuf dataIn = Unpooled.EMPTY_BUFFER;
    private @Nullable XferRdy lastBurst;
    private int lastBurstSeqId;

    /** Goes up whenever data moves. A REC's answer is ignored if this has changed since the REC was sent. */
    private long progress;

    private boolean knownToTarget;
    private boolean dataMissing;
    private @Nullable Service asking;
    private int fruitless;
    private boolean ended;

    private InitiatorTask(
            InitiatorTasks initiator,
            ImagePair pair,
            ScsiRequest request,
            Consumer<ScsiResult> then,
            InitiatorTasks.Running running,
            int sends,
            long deadlineNanos) {
        this.initiator = initiator;
        this.pair = pair;
        this.request = request;
        this.then = then;
        this.running = running;
        this.sends = sends;
        this.deadlineNanos = deadlineNanos;
        port = initiator.port;
        retryId = pair.agreed().has(FcpParameters.TASK_RETRY_IDENTIFIERS) ? initiator.nextRetryId() : 0;
        exchange = port.exchanges().originate(pair.remote().route(), FcType.FCP);
    }

    static void start(
            InitiatorTasks initiator,
            ImagePair pair,
            ScsiRequest request,
            Consumer<ScsiResult> then,
            InitiatorTasks.Running running) {
        long deadline =
                initiator.port.scheduler().nanoTime() + request.timeout().toNanos();
        new InitiatorTask(initiator, pair, request, then, running, 1, deadline).send();
    }

    private void send() {
        if (request.command().taskManagement() != 0) {
            initiator.open.forEach(task -> task.onTaskManagement(this));
        }
        initiator.open.add(this);
        running.task = this;
        exchange.setHandler(this);
        await();
        exchange.send(RCtl.UNSOLICITED_COMMAND, request.command().encode(), FCtl.SEQUENCE_INITIATIVE, retryId);
    }

    private void await() {
        Duration left = Duration.ofNanos(deadlineNanos - port.scheduler().nanoTime());
        Duration recTov = port.timeouts().recTov();
        if (pair.canRetry() && left.compareTo(recTov) > 0) {
            exchange.startTimer(FcTimer.REC_TOV, recTov);
        } else {
            exchange.startTimer(FcTimer.ULP_TOV, left);
        }
    }

    @Override
    public void onFrame(Frame frame) {
        if (ended) {
            return;
        }
        knownToTarget = true;
        try {
            switch (frame.header().rCtl()) {
                case RCtl.SOLICITED_DATA -> onData(frame);
                case RCtl.DATA_DESCRIPTOR ->
                    onTransferReady(
                            XferRdy.read(frame.payload()), frame.header().seqId());
                case RCtl.COMMAND_STATUS -> onResponse(FcpRsp.read(frame.payload()));
                default -> port.statistics().drops.increment(Drop.UNSUPPORTED);
            }
        } catch (MalformedFrameException e) {
            abort("the target sent " + e.getMessage());
        }
    }

    private void onData(Frame frame) throws MalformedFrameException {
        int limit = request.command().reads() ? (int) request.command().dataLength() : 0;
        int offset = frame.header().has(FCtl.RELATIVE_OFFSET) ? frame.header().parameter() : dataIn.writerIndex();
        if (offset < 0 || frame.payloadBytes() > limit - offset) {
            throw new MalformedFrameException(Drop.OVERSIZED, "more data than was asked for");
        }
        int end = offset + frame.payloadBytes();
        if (offset > dataIn.writerIndex()) {
            dataMissing = true;
        } else if (end > dataIn.writerIndex()) {
            if (dataIn.capacity() == 0) {
                dataIn = initiator.allocator.directBuffer(limit, limit);
            }
            dataIn.setBytes(offset, frame.payload(), frame.payload().readerIndex(), frame.payloadBytes())
                    .writerIndex(end);
            advanced();
        }
    }

    private void onTransferReady(XferRdy burst, int seqId) throws MalformedFrameException {
        ByteBuf data = request.dataOut();
        if (burst.offset() < 0
                || burst.burstBytes() <= 0
                || burst.burstBytes() > data.readableBytes() - burst.offset()) {
            throw new MalformedFrameException(Drop.OVERSIZED, "a request for data beyond the command's");
        }
        if (burst.equals(lastBurst) && seqId == lastBurstSeqId) {
            port.statistics().drops.increment(Drop.DUPLICATE);
            return;
        }
        lastBurst = burst;
        lastBurstSeqId = seqId;
        advanced();
        await();
        exchange.send(
                RCtl.SOLICITED_DATA,
                data.retainedSlice(data.readerIndex() + burst.offset(), burst.burstBytes()),
                FCtl.RELATIVE_OFFSET | FCtl.SEQUENCE_INITIATIVE,
                burst.offset());
    }

    private void advanced() {
        progress++;
        fruitless = 0;
    }

    private void onResponse(FcpRsp response) {
        long sent = request.command().reads() ? request.command().dataLength() - Math.max(0, response.residual()) : 0;
        // A target need not give a residual when it refuses a command outright.
        boolean refused = response.isFailure() && dataIn.writerIndex() == 0 && response.residual() == 0 && !dataMissing;
        if (dataIn.writerIndex() < sent && !refused) {
            dataMissing = true;
            recover();
            return;
        }
        ByteBuf data = dataIn;
        dataIn = Unpooled.EMPTY_BUFFER;
        end();
        exchange.cancelSending();
        if (response.confirm()) {
            exchange.send(
                    RCtl.SOLICITED_CONTROL, Unpooled.EMPTY_BUFFER, FCtl.LAST_SEQUENCE | FCtl.SEQUENCE_INITIATIVE, 0);
        }
        exchange.finish();
        if (response.responseCode() == FcpRsp.FUNCTION_COMPLETE) {
            affected.stream()
                    .filter(task -> !task.ended)
                    .forEach(task -> task.abort(Cause.ABORTED, "task management ended the command"));
        }
        then.accept(new ScsiResult.Answered(response, data));
    }

    @Override
    public void onSequenceError(SequenceError error) {
        knownToTarget = true;
        dataMissing = request.command().reads();
        if (asking == Service.FC4) {
            // An SRR is pending, so this frame was sent before it. Wait for the retransmission.
            exchange.resume();
        } else if (!ended) {
            recover();
        }
    }

    @Override
    public void onTimeout(FcTimer timer) {
        if (timer == FcTimer.ULP_TOV) {
            abort(Cause.TIMEOUT, "no answer within " + request.timeout().toSeconds() + " s");
        } else {
            await();
            recover();
            if (pair.remote().isSuspended()) {
                // Discovery may have stopped sending ADISC, which would leave the login suspended until RR_TOV.
                initiator.owner.onStillSuspended(pair.remote());
            }
        }
    }

    /**
     * Sends REC at once after a LIP, which may have destroyed frames. That is safe only with a task retry identifier,
     * which tells the target which command is meant.
     */
    void onAuthenticated(RemotePort remote) {
        if (!ended && remote == pair.remote() && retryId != 0) {
            recover();
        }
    }

    private void recover() {
        if (!pair.canRetry()) {
            abort("a frame was lost, and the target does not retransmit");
        } else if (asking == null && !pair.remote().isSuspended() && exchange.isSent()) {
            long askedAt = progress;
            port.statistics().recoveries.increment(Recovery.REC);
            ask(Service.EXTENDED, exchange.address().encode(ElsCommand.REC), reply -> onRecReply(reply, askedAt));
        }
    }

    private void ask(Service service, ByteBuf payload, Consumer<Reply> onReply) {
        asking = service;
        port.exchanges().request(exchange.route(), service, payload, retryId, reply -> {
            asking = null;
            if (!ended) {
                onReply.accept(reply);
            }
        });
    }

    private void onRecReply(Reply reply, long askedAt) {
        if (reply instanceof Reply.Rejected rejected && rejected.is(LsRjt.CANNOT_SUPPLY_DATA)) {
            abort("the target no longer has the command, which may have run");
        } else if (reply instanceof Reply.Rejected rejected
                && rejected.explanation() == LsRjt.INVALID_EXCHANGE.explanation()) {
            if (!knownToTarget
                    && pair.identifiesTasks()
                    && sends < MAX_SENDS
                    && request.command().taskManagement() == 0) {
                sendAgain();
            } else {
                abort("the target does not know the command: it, or its status, was lost");
            }
        } else if (reply instanceof Reply.Accepted accepted) {
            try {
                knownToTarget = true;
                ExchangeStatus status = ExchangeStatus.read(accepted.payload());
                exchange.learnRxId(status.exchange().rxId());
                if (progress == askedAt) {
                    act(status);
                }
            } catch (MalformedFrameException e) {
                abort("the target sent " + e.getMessage());
            }
        } else {
            countNoProgress("REC was " + reply);
        }
    }

    private void act(ExchangeStatus status) {
        if (status.holdsInitiative() && !status.complete()) {
            fruitless = 0;
            if (!request.command().reads()) {
                exchange.resume();
            }
            return;
        }
        ExchangeAddress address = exchange.address();
        Srr srr;
        if (request.command().writes() && !status.complete()) {
            srr = new Srr(address.oxId(), address.rxId(), status.bytesMoved(), RCtl.DATA_DESCRIPTOR);
        } else if (request.command().reads()
                && Integer.compareUnsigned(dataIn.writerIndex(), status.bytesMoved()) < 0) {
            dataMissing = true;
            srr = new Srr(address.oxId(), address.rxId(), dataIn.writerIndex() & ~3, RCtl.SOLICITED_DATA);
        } else {
            dataMissing = false;
            srr = new Srr(address.oxId(), address.rxId(), 0, RCtl.COMMAND_STATUS);
        }
        if (countNoProgress("retransmissions do not arrive")) {
            return;
        }
        lastBurst = null;
        exchange.cancelSending();
        exchange.resume();
        await();
        port.statistics().recoveries.increment(srr.kind());
        // The SRR's reply is ignored, since the next REC shows whether it worked.
        ask(Service.FC4, srr.encode(), reply -> {});
    }

    /** Counts a recovery request that has brought no progress. Returns true if the command has ended. */
    private boolean countNoProgress(String reason) {
        if (++fruitless > MAX_FRUITLESS_REQUESTS) {
            abort(reason);
        }
        return ended;
    }

    private void sendAgain() {
        port.statistics().recoveries.increment(Recovery.COMMAND);
        abortThen(() -> {
            initiator.open.remove(this);
            if (running.aborted) {
                then.accept(ABORTED_ON_REQUEST);
            } else if (initiator.owner.isCurrent(pair)) {
                new InitiatorTask(initiator, pair, request, then, running, sends + 1, deadlineNanos).send();
            } else {
                then.accept(LOGGED_OUT);
            }
        });
        // Task management must still find the command while its ABTS is under way.
        initiator.open.add(this);
    }

    void abortOnRequest() {
        if (!ended) {
            abortThen(() -> then.accept(ABORTED_ON_REQUEST));
        }
    }

    private void abort(String reason) {
        abort(Cause.TRANSPORT, reason);
    }

    private void abort(Cause cause, String reason) {
        abortThen(() -> then.accept(new ScsiResult.Failed(cause, reason)));
    }

    private void abortThen(Runnable next) {
        end();
        exchange.abort(answered -> port.scheduler().execute(() -> {
            if (!answered && initiator.owner.isCurrent(pair)) {
                port.logins().logout(pair.remote().portId(), () -> {});
            }
            next.run();
        }));
    }

    /**
     * Notes a task management function that will end this command. The command must not be sent again afterwards: the
     * target will no longer know it, though it may have run.
     */
    private void onTaskManagement(InitiatorTask function) {
        FcpCmnd asked = function.request.command();
        boolean everyUnit = asked.taskManagement() == TaskManagement.TARGET_RESET.flag();
        if (TaskManagement.ofFlags(asked.taskManagement()) != null
                && pair.equals(function.pair)
                && (everyUnit || asked.lun().equals(request.command().lun()))) {
            knownToTarget = true;
            running.aborted = true;
            function.affected.add(this);
        }
    }

    /** Fails the command if its image pair is the one that has ended. */
    void onProcessLogout(RemotePort remote) {
        if (remote == pair.remote()) {
            exchange.close(Outcome.CLEARED);
        }
    }

    @Override
    public void onClosed(Outcome outcome) {
        if (!ended) {
            end();
            ScsiResult result = outcome == Outcome.ABORTED ? ABORTED_BY_TARGET : LOGGED_OUT;
            // The result is delivered later, so that the caller's next command does not start while the login is being
            // taken down.
            port.scheduler().execute(() -> then.accept(result));
        }
    }

    private void end() {
        ended = true;
        exchange.stopTimer();
        initiator.open.remove(this);
        dataIn.release();
        dataIn = Unpooled.EMPTY_BUFFER;
    }
}
