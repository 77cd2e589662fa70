package org.tapeloop.fc.exchange;

import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.tapeloop.fc.els.ExchangeAddress;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.statistics.FcTimer;
import org.tapeloop.fc.statistics.Outcome;
import org.tapeloop.fc.statistics.SequenceError;

/**
 * One exchange, as originator or responder. It splits sequences into numbered frames, checks the frames that arrive,
 * and keeps a deadline for its handler. Bulk data leaves only as fast as the link takes it. The exchange stays open
 * until its handler or its {@link ExchangeManager} closes it, even after Last_Sequence, because REC and SRR may still
 * ask about it.
 */
public final class Exchange {
    static final long NEVER = Long.MAX_VALUE;

    private static final ExchangeHandler NO_HANDLER = new ExchangeHandler() {
        @Override
        public void onFrame(Frame frame) {}

        @Override
        public void onTimeout(FcTimer timer) {}

        @Override
        public void onClosed(Outcome outcome) {}
    };

    private final ExchangeManager manager;
    private final Route route;
    private final int type;
    private final boolean originator;
    private final int oxId;
    private final long openedNanos;
    private final SequenceChecker checker = new SequenceChecker();
    private final Deque<OutgoingSequence> outbox = new ArrayDeque<>(2);

    private int rxId;
    private ExchangeHandler handler = NO_HANDLER;
    private int seqId = SequenceIds.NONE;
    private int nextSeqCnt;
    private boolean firstSequence;
    private boolean discarding;
    private boolean counted;
    private boolean closed;
    private boolean closeWhenSent;
    private FcTimer timer = FcTimer.R_A_TOV;
    private long timerDeadline = NEVER;
    private long waitingSince = NEVER;
    private long frameDeadline = NEVER;

    Exchange(ExchangeManager manager, Route route, int type, boolean originator, int oxId, int rxId) {
        this.manager = manager;
        this.route = route;
        this.type = type;
        this.originator = originator;
        this.oxId = oxId;
        this.rxId = rxId;
        firstSequence = originator;
        openedNanos = manager.now();
    }

    public void setHandler(ExchangeHandler newHandler) {
        handler = newHandler;
    }

    public ExchangeHandler handler() {
        return handler;
    }

    public Route route() {
        return route;
    }

    public ExchangeAddress address() {
        return new ExchangeAddress(originator ? route.localId() : route.remoteId(), oxId, rxId);
    }

    public boolean isClosed() {
        return closed;
    }

    /** Whether every sequence has been handed to the link. */
    public boolean isSent() {
        return outbox.isEmpty();
    }

    /** The solicited data that has yet to be handed to the link. */
    public int unsentDataBytes() {
        return outbox.stream()
                .filter(each -> each.rCtl == RCtl.SOLICITED_DATA)
                .mapToInt(OutgoingSequence::unsentBytes)
                .sum();
    }

    /**
     * Sends {@code payload}, which it takes, as one sequence.
     *
     * @param fCtl any of SEQUENCE_INITIATIVE, LAST_SEQUENCE and RELATIVE_OFFSET
     * @param parameter the Parameter field; with RELATIVE_OFFSET, that of the first frame
     */
    public void send(int rCtl, ByteBuf payload, int fCtl, int parameter) {
        send(rCtl, type, payload, fCtl, parameter);
    }

    void send(int rCtl, int frameType, ByteBuf payload, int fCtl, int parameter) {
        if (closed) {
            payload.release();
            return;
        }
        int context = (originator ? 0 : FCtl.RESPONDER) | (firstSequence ? FCtl.FIRST_SEQUENCE : 0);
        firstSequence = false;
        outbox.add(new OutgoingSequence(rCtl, frameType, fCtl | context, parameter, payload));
        pump();
    }

    /** Discards the unsent frames, so that a retransmission starts a new sequence at SEQ_CNT zero. */
    public void cancelSending() {
        if (!outbox.isEmpty() && outbox.element().isStarted()) {
            manager.sequenceIds().close(seqId);
        }
        outbox.forEach(OutgoingSequence::release);
        outbox.clear();
        nextSeqCnt = 0;
    }

    /** Takes frames again after a sequence error, from the start of a sequence. */
    public void resume() {
        discarding = false;
        frameDeadline = NEVER;
        checker.restart();
    }

    /** Takes the RX_ID from a REC's accept, when no frame of the exchange has brought it. */
    public void learnRxId(int assigned) {
        if (rxId == FrameHeader.UNASSIGNED) {
            rxId = assigned;
        }
    }

    /** Replaces the handler's deadline. */
    public void startTimer(FcTimer name, Duration delay) {
        timer = name;
        waitingSince = manager.now();
        timerDeadline = waitingSince + delay.toNanos();
        manager.wakeAt(timerDeadline);
    }

    public void stopTimer() {
        waitingSince = NEVER;
        timerDeadline = NEVER;
    }

    /** Counts the exchange as completed, though it stays open in case the other end asks about it. */
    public void countCompleted() {
        count(Outcome.COMPLETED);
    }

    /** Closes the exchange as completed, once its last frame has left. */
    public void finish() {
        closeWhenSent = true;
        pump();
    }

    public void close(Outcome outcome) {
        if (closed) {
            return;
        }
        closed = true;
        cancelSending();
        count(outcome);
        manager.remove(this);
        handler.onClosed(outcome);
    }

    /**
     * Ends the exchange for its handler and sends ABTS.
     *
     * @param then hears whether the other end answered; if not, only a logout makes sure of the abort
     */
    public void abort(Consumer<Boolean> then) {
        if (closed) {
            then.accept(true);
            return;
        }
        ExchangeHandler earlier = handler;
        cancelSending();
        closeWhenSent = false;
        count(Outcome.ABORTED);
        Abort abort = new Abort(manager, this, then);
        handler = abort;
        earlier.onClosed(Outcome.ABORTED);
        abort.start();
    }

    private void count(Outcome outcome) {
        if (!counted) {
            counted = true;
            manager.ended(this, outcome, manager.now() - openedNanos);
        }
    }

    void pump() {
        for (OutgoingSequence next = outbox.peek(); next != null; next = outbox.peek()) {
            if (!manager.maySend(this, next)) {
                return;
            }
            if (!next.isStarted()) {
                seqId = manager.sequenceIds().open(seqId);
            }
            Frame frame = next.nextFrame(route, oxId, rxId, seqId, nextSeqCnt);
            nextSeqCnt = (nextSeqCnt + 1) & 0xFFFF;
            if (next.isSent()) {
                outbox.remove().release();
                manager.sequenceIds().close(seqId);
                checker.sentUpTo(nextSeqCnt);
                if (next.passesInitiative()) {
                    nextSeqCnt = 0;
                }
            }
            manager.transmit(frame);
        }
        if (closeWhenSent) {
            close(Outcome.COMPLETED);
        }
    }

    void receive(Frame frame) {
        if (frame.header().type() == FcType.BLS) {
            // The answer to ABTS is exempt from the sequence checks, since the aborted sequence may still be open.
            if (handler instanceof Abort) {
                handler.onFrame(frame);
            } else {
                manager.drop(Drop.UNKNOWN_EXCHANGE);
            }
            return;
        }
        if (discarding) {
            manager.drop(Drop.SEQUENCE_ERROR);
            return;
        }
        if (originator) {
            learnRxId(frame.header().rxId());
        }
        SequenceError error = checker.check(frame);
        if (error != null) {
            manager.drop(Drop.SEQUENCE_ERROR);
            fail(error);
            return;
        }
        frameDeadline = checker.isOpen() ? manager.nextFrameDeadline() : NEVER;
        manager.wakeAt(frameDeadline);
        handler.onFrame(frame);
    }

    private void fail(SequenceError error) {
        discarding = true;
        frameDeadline = NEVER;
        manager.statistics().sequenceErrors.increment(error);
        handler.onSequenceError(error);
    }

    long ageNanos() {
        return counted ? 0 : manager.now() - openedNanos;
    }

    /** How long the exchange has waited for the other port. Handlers run their timer only during such a wait. */
    long waitNanos() {
        return counted || waitingSince == NEVER ? 0 : manager.now() - waitingSince;
    }

    long deadline() {
        return Math.min(timerDeadline, frameDeadline);
    }

    void expire(long nowNanos) {
        if (!closed && frameDeadline <= nowNanos) {
            manager.statistics().timeouts.increment(FcTimer.E_D_TOV);
            fail(SequenceError.TIMEOUT);
        }
        if (!closed && timerDeadline <= nowNanos) {
            timerDeadline = NEVER;
            if (!counted) {
                manager.statistics().timeouts.increment(timer);
            }
            handler.onTimeout(timer);
        }
    }

    boolean isOriginator() {
        return originator;
    }

    int type() {
        return type;
    }

    int oxId() {
        return oxId;
    }

    int rxId() {
        return rxId;
    }

    /** The identifier that this port chose. */
    int localXid() {
        return originator ? oxId : rxId;
    }
}
