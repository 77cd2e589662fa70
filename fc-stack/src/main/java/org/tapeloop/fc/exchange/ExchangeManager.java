package org.tapeloop.fc.exchange;

import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.BasicReply;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.frame.Sof;
import org.tapeloop.fc.link.TappedLink;
import org.tapeloop.fc.statistics.ExchangeKind;
import org.tapeloop.fc.statistics.FcTimer;
import org.tapeloop.fc.statistics.Outcome;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.fc.statistics.Recovery;
import org.tapeloop.fc.statistics.SequenceError;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/**
 * A port's exchanges: it gives out identifiers, finds each frame's exchange, answers ABTS and runs every deadline off
 * one timer. Optional headers, classes other than 3 and aborting a lone sequence are left out, as FC-Tape allows.
 */
public final class ExchangeManager {
    /** The most exchanges that a port may have open. The target and the initiator refuse new work well before this. */
    public static final int MAX_EXCHANGES = 4096;

    /** The port that the exchanges belong to. */
    public interface Owner {
        void transmit(Frame frame);

        /** Whether the link has room for bulk data to this port. */
        boolean isWritable(int remoteId);

        /** Whether FC-4 frames for this port must wait, as they do between a LIP and its authentication. */
        boolean isSuspended(int remoteId);

        Timeouts timeouts();

        void onRequest(Request request);

        /** The first frame, borrowed, of an exchange that is no link service. {@link #respond} takes it up. */
        void onNewExchange(Frame first);
    }

    private final Scheduler scheduler;
    private final Owner owner;
    private final PortStatistics statistics;
    private final Timer wake;
    private final Map<Integer, Exchange> byLocalXid = new LinkedHashMap<>();
    private final Map<Long, Exchange> byOriginator = new HashMap<>();
    private final Set<Exchange> blocked = new LinkedHashSet<>();
    private final SequenceIds sequenceIds = new SequenceIds();
    private OxIdPolicy oxIdPolicy = OxIdPolicy.ROTATE;
    private long wakeNanos = Exchange.NEVER;
    private int lastXid;
    private int open;

    public ExchangeManager(Scheduler scheduler, Owner owner, PortStatistics statistics) {
        this.scheduler = scheduler;
        this.owner = owner;
        this.statistics = statistics;
        wake = new Timer(scheduler);
    }

    public void setOxIdPolicy(OxIdPolicy policy) {
        oxIdPolicy = policy;
    }

    /** Whether an initiator may begin a command. Half of the exchanges are left for recovery and link services. */
    public boolean hasRoomForCommand() {
        return size() < MAX_EXCHANGES / 2;
    }

    public int size() {
        return byLocalXid.size();
    }

    /** How long the oldest exchange under way has been open. */
    public Duration oldestAge() {
        return longest(Exchange::ageNanos);
    }

    /** The longest that an exchange under way has been waiting for the other port. A device at work is no such wait. */
    public Duration longestWait() {
        return longest(Exchange::waitNanos);
    }

    private Duration longest(ToLongFunction<Exchange> nanos) {
        return Duration.ofNanos(
                byLocalXid.values().stream().mapToLong(nanos).max().orElse(0));
    }

    /** Opens an exchange as its originator. The caller has made sure of room. */
    public Exchange originate(Route route, int type) {
        int oxId = oxIdPolicy == OxIdPolicy.ROTATE ? nextXid() : lowestFreeXid();
        return list(new Exchange(this, route, type, true, oxId, FrameHeader.UNASSIGNED));
    }

    /** Opens the exchange that {@code first} begins, in place of any earlier one with its OX_ID. */
    public Exchange respond(Frame first, Route route) {
        FrameHeader header = first.header();
        Exchange earlier = findResponder(header.sId(), header.oxId(), FrameHeader.UNASSIGNED);
        if (earlier != null) {
            earlier.close(Outcome.SUPERSEDED);
        }
        Exchange exchange = reopen(route, header.type(), header.oxId(), FrameHeader.UNASSIGNED);
        exchange.receive(first);
        return exchange;
    }

    /**
     * Opens, as its responder, an exchange that the other port has open and this one does not. It keeps the RX_ID that
     * the other port knows, if there is one and it is free.
     */
    public Exchange reopen(Route route, int type, int oxId, int rxId) {
        boolean keepsRxId = rxId != FrameHeader.UNASSIGNED && !byLocalXid.containsKey(rxId);
        Exchange exchange = list(new Exchange(this, route, type, false, oxId, keepsRxId ? rxId : nextXid()));
        byOriginator.put(key(route.remoteId(), oxId), exchange);
        return exchange;
    }

    /** Sends a request, which it takes. {@code then} hears once what came of it, and never inside this call. */
    public void request(Route route, Service service, ByteBuf payload, int parameter, Consumer<Reply> then) {
        if (size() >= MAX_EXCHANGES) {
            payload.release();
            scheduler.execute(() -> then.accept(new Reply.Failed(Outcome.ABORTED)));
            return;
        }
        Exchange exchange = originate(route, service.type);
        exchange.setHandler(new PendingRequest(exchange, service, then));
        exchange.startTimer(FcTimer.R_A_TOV, timeouts().reply());
        exchange.send(service.requestRCtl, payload, FCtl.SEQUENCE_INITIATIVE, parameter);
    }

    /** Sends a request that has no reply, such as FAN. */
    public void announce(Route route, ByteBuf payload) {
        Exchange exchange = new Exchange(this, route, FcType.ELS, true, nextXid(), FrameHeader.UNASSIGNED);
        exchange.send(RCtl.ELS_REQUEST, payload, FCtl.LAST_SEQUENCE, 0);
        exchange.finish();
    }

    /** An exchange that {@code originatorId} opened with this port. An unassigned RX_ID matches any. */
    public @Nullable Exchange findResponder(int originatorId, int oxId, int rxId) {
        Exchange exchange = byOriginator.get(key(originatorId, oxId));
        return exchange != null && (rxId == FrameHeader.UNASSIGNED || rxId == exchange.rxId()) ? exchange : null;
    }

    /** Takes a class 3 frame that is addressed to this port, and only borrows it. */
    public void receive(Frame frame) {
        FrameHeader header = frame.header();
        if (!frame.sof().isClass3()) {
            drop(Drop.BAD_DELIMITER);
        } else if (header.dfCtl() != 0 || header.has(FCtl.RECIPIENT)) {
            drop(Drop.UNSUPPORTED);
        } else if (header.type() == FcType.BLS && header.rCtl() == RCtl.ABTS) {
            answerAbort(header);
        } else if (header.has(FCtl.FIRST_SEQUENCE) && !header.has(FCtl.RESPONDER)) {
            begin(frame);
        } else {
            Exchange exchange = find(header);
            if (exchange == null || (header.type() != exchange.type() && header.type() != FcType.BLS)) {
                drop(Drop.UNKNOWN_EXCHANGE);
            } else {
                exchange.receive(frame);
            }
        }
    }

    /** Makes a request from a payload that the owner has reassembled from several frames. */
    public Request gathered(Service service, FrameHeader first, ByteBuf payload) {
        return new Request(this, service, first, payload);
    }

    private void begin(Frame frame) {
        Service service = Service.ofRequest(frame.header());
        if (frame.sof() != Sof.I3 || !frame.header().has(FCtl.END_SEQUENCE)) {
            // Every command fits one frame, and so does every request that the owner does not gather itself.
            drop(Drop.UNSUPPORTED);
        } else if (frame.header().seqCnt() != 0) {
            statistics.sequenceErrors.increment(SequenceError.FIRST_COUNT);
            drop(Drop.SEQUENCE_ERROR);
        } else if (service != null) {
            owner.onRequest(new Request(this, service, frame.header(), frame.payload()));
        } else if (size() >= MAX_EXCHANGES) {
            drop(Drop.QUEUE_FULL);
        } else {
            owner.onNewExchange(frame);
        }
    }

    private @Nullable Exchange find(FrameHeader header) {
        if (!header.has(FCtl.RESPONDER)) {
            return findResponder(header.sId(), header.oxId(), header.rxId());
        }
        Exchange exchange = byLocalXid.get(header.oxId());
        if (exchange == null || !exchange.isOriginator() || exchange.route().remoteId() != header.sId()) {
            return null;
        }
        boolean unknown = exchange.rxId() == FrameHeader.UNASSIGNED || header.rxId() == FrameHeader.UNASSIGNED;
        return unknown || exchange.rxId() == header.rxId() ? exchange : null;
    }

    /** Answers ABTS. One with no RX_ID is accepted even for an unknown exchange, whose first frame was lost (FCP-2). */
    private void answerAbort(FrameHeader abts) {
        statistics.recoveries.increment(Recovery.ABTS);
        Exchange exchange = find(abts);
        boolean accepted = exchange != null || abts.rxId() == FrameHeader.UNASSIGNED;
        int context = abts.has(FCtl.RESPONDER) ? 0 : FCtl.RESPONDER;
        int fCtl = context | FCtl.LAST_SEQUENCE | FCtl.END_SEQUENCE | FCtl.SEQUENCE_INITIATIVE;
        transmit(new Frame(
                Sof.I3,
                new FrameHeader(
                        accepted ? RCtl.BA_ACC : RCtl.BA_RJT,
                        abts.sId(),
                        0,
                        abts.dId(),
                        FcType.BLS,
                        fCtl,
                        abts.seqId(),
                        0,
                        0,
                        abts.oxId(),
                        abts.rxId(),
                        0),
                accepted ? BasicReply.accept(abts.oxId(), abts.rxId()) : BasicReply.unknownExchange(),
                Eof.T));
        if (exchange != null) {
            exchange.close(Outcome.ABORTED);
        }
    }

    /** Closes every exchange with one port. */
    public void closeAll(int remoteId, Outcome outcome) {
        closeIf(exchange -> exchange.route().remoteId() == remoteId, outcome);
    }

    public void closeAll(Outcome outcome) {
        closeIf(exchange -> true, outcome);
    }

    /** Closes the requests that await a reply from these ports, and leaves FC-4 exchanges to their own recovery. */
    public void closeRequests(IntPredicate remoteIds, Outcome outcome) {
        closeIf(
                exchange -> exchange.handler() instanceof PendingRequest
                        && remoteIds.test(exchange.route().remoteId()),
                outcome);
    }

    private void closeIf(Predicate<Exchange> chosen, Outcome outcome) {
        List<Exchange> closing =
                new ArrayList<>(byLocalXid.values().stream().filter(chosen).toList());
        // Close the newest first. Aborting the oldest command first would let its device start the next.
        Collections.reverse(closing);
        closing.forEach(exchange -> exchange.close(outcome));
    }

    /** Goes on with the exchanges that waited for the link or for an authentication. */
    public void resumeSending() {
        if (!blocked.isEmpty()) {
            List<Exchange> waiting = new ArrayList<>(blocked);
            blocked.clear();
            // The exchange that filled the link with data goes last, so that they take turns. Commands keep their
            // order.
            if (waiting.get(0).unsentDataBytes() > 0) {
                Collections.rotate(waiting, -1);
            }
            waiting.forEach(Exchange::pump);
        }
    }

    boolean maySend(Exchange exchange, OutgoingSequence sequence) {
        int remoteId = exchange.route().remoteId();
        boolean bulk = sequence.rCtl == RCtl.SOLICITED_DATA;
        if ((exchange.type() == FcType.FCP && owner.isSuspended(remoteId)) || (bulk && !owner.isWritable(remoteId))) {
            blocked.add(exchange);
            return false;
        }
        return true;
    }

    Exchange unlisted(Route route, int type, int oxId) {
        return new Exchange(this, route, type, false, oxId, nextXid());
    }

    private Exchange list(Exchange exchange) {
        byLocalXid.put(exchange.localXid(), exchange);
        statistics.openExchanges.lazySet(++open);
        return exchange;
    }

    void remove(Exchange exchange) {
        byLocalXid.remove(exchange.localXid(), exchange);
        byOriginator.remove(key(exchange.route().remoteId(), exchange.oxId()), exchange);
        blocked.remove(exchange);
    }

    /** The next free identifier. They are used in rotation, so that each is used again as late as possible. */
    private int nextXid() {
        do {
            lastXid = lastXid % (FrameHeader.UNASSIGNED - 1) + 1;
        } while (byLocalXid.containsKey(lastXid));
        return lastXid;
    }

    private int lowestFreeXid() {
        int xid = 0;
        while (byLocalXid.containsKey(xid)) {
            xid++;
        }
        return xid;
    }

    private static long key(int originatorId, int oxId) {
        return (long) originatorId << 16 | oxId;
    }

    /**
     * Makes the timer fire by this deadline. Deadlines move with every frame, so the timer is only brought forward,
     * never put back, and may fire with nothing due.
     */
    void wakeAt(long deadlineNanos) {
        if (deadlineNanos < wakeNanos) {
            wakeNanos = deadlineNanos;
            wake.start(Duration.ofNanos(deadlineNanos - now()), this::expire);
        }
    }

    private void expire() {
        wakeNanos = Exchange.NEVER;
        long now = now();
        for (Exchange exchange : List.copyOf(byLocalXid.values())) {
            exchange.expire(now);
        }
        wakeAt(byLocalXid.values().stream().mapToLong(Exchange::deadline).min().orElse(Exchange.NEVER));
    }

    void ended(Exchange exchange, Outcome outcome, long nanos) {
        boolean listed = byLocalXid.get(exchange.localXid()) == exchange;
        if (listed) {
            statistics.openExchanges.lazySet(--open);
        }
        boolean command = listed && exchange.type() == FcType.FCP && !(exchange.handler() instanceof PendingRequest);
        statistics.exchangeEnded(command ? ExchangeKind.FCP : ExchangeKind.LINK_SERVICE, outcome, nanos);
    }

    void transmit(Frame frame) {
        statistics.frames.increment(TappedLink.Direction.SENT);
        owner.transmit(frame);
    }

    void drop(Drop reason) {
        statistics.drops.increment(reason);
    }

    SequenceIds sequenceIds() {
        return sequenceIds;
    }

    long now() {
        return scheduler.nanoTime();
    }

    long nextFrameDeadline() {
        return scheduler.recentNanoTime() + timeouts().eDTov().toNanos();
    }

    Timeouts timeouts() {
        return owner.timeouts();
    }

    PortStatistics statistics() {
        return statistics;
    }
}
