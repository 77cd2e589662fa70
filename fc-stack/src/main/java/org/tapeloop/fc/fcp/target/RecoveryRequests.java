package org.tapeloop.fc.fcp.target;

import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.ExchangeAddress;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.exchange.Exchange;
import org.tapeloop.fc.exchange.ExchangeHandler;
import org.tapeloop.fc.exchange.ExchangeManager;
import org.tapeloop.fc.exchange.Request;
import org.tapeloop.fc.fcp.Srr;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.RemotePort;
import org.tapeloop.fc.statistics.FcTimer;
import org.tapeloop.fc.statistics.Outcome;
import org.tapeloop.fc.statistics.Recovery;

/**
 * Answers REC and SRR for a target port. A REC that no exchange can answer gets one of two rejects:
 *
 * <ul>
 *   <li>03/17, invalid OX_ID-RX_ID, only if the command cannot have run. Linux's bnx2fc and qedf then send the command
 *       again, and the tape driver above them never knows.
 *   <li>09/2A, unable to supply the data, otherwise. bnx2fc then aborts the exchange. libfc and qedf do nothing until
 *       the command's own timeout, which is 15 minutes for a tape, so the target aborts it if the initiator does not.
 * </ul>
 */
final class RecoveryRequests {
    /** Exchanges that are opened only to be aborted must leave room for commands. */
    private static final int ROOM_FOR_ABORTS = ExchangeManager.MAX_EXCHANGES / 4;

    private static final Logger LOG = LoggerFactory.getLogger(RecoveryRequests.class);

    private final LocalPort port;

    RecoveryRequests(LocalPort port) {
        this.port = port;
    }

    /** The session is null if the port has no image pair, and the history if it has had none since it logged in. */
    void readExchange(RemotePort remote, @Nullable Session session, @Nullable CommandHistory history, Request request)
            throws MalformedFrameException {
        ExchangeAddress asked = ExchangeAddress.read(request.payload());
        port.statistics().recoveries.increment(Recovery.REC);
        if (asked.originatorId() != remote.portId()) {
            request.reject(LsRjt.INVALID_ORIGINATOR);
            return;
        }
        int retryId = session == null ? 0 : session.retryId(request.header());
        TargetTask task = findTask(remote, asked.oxId());
        if (task != null && task.isMeantBy(asked.rxId(), retryId)) {
            task.keepForRecovery();
            request.accept(task.status().encode());
        } else if (history != null
                && ((task != null && task.hasRetryId(retryId)) || history.mayHaveRun(asked.oxId(), retryId))) {
            request.reject(LsRjt.CANNOT_SUPPLY_DATA);
            abortUnlessInitiatorDoes(remote, asked, task, retryId, history.mayHaveCrossedStatus(asked.oxId()));
        } else if (session == null || session.reportLost(asked.oxId(), retryId)) {
            request.reject(LsRjt.INVALID_EXCHANGE);
        } else {
            request.reject(LsRjt.CANNOT_SUPPLY_DATA);
        }
    }

    /**
     * Sends ABTS after a delay, unless the initiator aborts the exchange first.
     *
     * <p>If the REC crossed the status, the initiator has what it wanted, and may have reused the OX_ID for a command
     * to another port. libfc would abort that command, because it does not check who an ABTS is from. After such a REC,
     * the exchange is therefore aborted only if its FCP_CONF is still missing.
     */
    private void abortUnlessInitiatorDoes(
            RemotePort remote, ExchangeAddress asked, @Nullable TargetTask task, int retryId, boolean crossed) {
        ExchangeManager exchanges = port.exchanges();
        if (task != null) {
            boolean same = task.hasRetryId(retryId) && asked.rxId() == FrameHeader.UNASSIGNED;
            if (same && (!crossed || task.awaitsConfirmation())) {
                task.abortSoon();
            }
        } else if (!crossed
                && exchanges.findResponder(remote.portId(), asked.oxId(), FrameHeader.UNASSIGNED) == null
                && exchanges.size() < ROOM_FOR_ABORTS) {
            Exchange exchange = exchanges.reopen(remote.route(), FcType.FCP, asked.oxId(), asked.rxId());
            exchange.setHandler(new Forgotten(exchange));
            exchange.startTimer(FcTimer.ABTS_TOV, TargetTask.ABTS_TOV);
        }
    }

    /** Stands in for an exchange that has gone, until the initiator aborts it or uses its OX_ID again. */
    private record Forgotten(Exchange exchange) implements ExchangeHandler {
        @Override
        public void onFrame(Frame frame) {}

        @Override
        public void onTimeout(FcTimer timer) {
            exchange.abort(answered -> {});
        }

        @Override
        public void onClosed(Outcome outcome) {}
    }

    void retransmit(Session session, Request request) throws MalformedFrameException {
        Srr srr = Srr.read(request.payload());
        TargetTask task = findTask(session.remote, srr.oxId());
        if (task == null || !task.isMeantBy(srr.rxId(), session.retryId(request.header()))) {
            // 03/17 is safe here, since no driver sends a command again because its SRR was rejected.
            request.reject(LsRjt.INVALID_EXCHANGE);
            return;
        }
        Runnable retransmission = task.retransmission(srr);
        if (retransmission == null) {
            request.reject(LsRjt.CANNOT_SUPPLY_DATA);
            return;
        }
        LOG.info("{}: recovering a lost frame for {} ({})", port, session.remote, srr.kind());
        port.statistics().recoveries.increment(srr.kind());
        task.keepForRecovery();
        request.accept(ElsCommand.LS_ACC.payload());
        retransmission.run();
    }

    /** The command, under way or kept, that has this OX_ID now. */
    @Nullable
    TargetTask findTask(RemotePort remote, int oxId) {
        Exchange exchange = port.exchanges().findResponder(remote.portId(), oxId, FrameHeader.UNASSIGNED);
        return exchange != null && exchange.handler() instanceof TargetTask task ? task : null;
    }
}
