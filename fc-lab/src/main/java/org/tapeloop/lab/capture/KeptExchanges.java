package org.tapeloop.lab.capture;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.util.collection.LongObjectHashMap;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.ExchangeAddress;
import org.tapeloop.fc.fcp.Srr;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.scsi.sam.Opcode;

/**
 * Control frames, grouped by exchange. An exchange is kept or forgotten whole, so a reply is never left without its
 * request. Each {@link Priority} has its own share of memory, in which the oldest exchange gives way to the newest, so no
 * number of routine commands can push out a login or a recovery.
 */
final class KeptExchanges {
    static final int SHARE_BYTES = 4 << 20;

    /** About what the objects around a frame's bytes take. */
    private static final int FRAME_OVERHEAD_BYTES = 160;

    /** An odd factor, which keeps keys distinct, and spreads consecutive OX_IDs over the table. */
    private static final long SPREAD = 0x9E3779B97F4A7C15L;

    private static final class Exchange {
        final long key;
        final List<KeptFrame> frames = new ArrayList<>(4);
        Priority priority = Priority.ROUTINE;
        long bytes;
        boolean inquiry;
        boolean awaitsStatus;

        Exchange(long key) {
            this.key = key;
        }
    }

    private static final class Share {
        final Set<Exchange> oldestFirst = new LinkedHashSet<>();
        long bytes;
    }

    private final Map<Priority, Share> shares = new EnumMap<>(Priority.class);

    /** The latest exchange with each pair of addresses and OX_ID. */
    private final LongObjectHashMap<Exchange> latest = new LongObjectHashMap<>();

    private long forgottenFrames;

    KeptExchanges() {
        for (Priority priority : Priority.values()) {
            shares.put(priority, new Share());
        }
    }

    /** Adds a frame that belongs to no exchange. */
    void add(KeptFrame frame, Priority priority) {
        Exchange alone = new Exchange(0);
        share(alone).oldestFirst.add(alone);
        append(alone, frame, priority);
    }

    void add(KeptFrame frame, FrameHeader header, ByteBuf payload) {
        long key = keyOf(header);
        Exchange exchange = latest.get(key);
        if (exchange == null || opensExchange(header)) {
            exchange = new Exchange(key);
            latest.put(key, exchange);
            share(exchange).oldestFirst.add(exchange);
        }
        Priority priority;
        try {
            priority = Priority.of(header, payload);
            if (header.rCtl() == RCtl.UNSOLICITED_COMMAND) {
                exchange.awaitsStatus = true;
                exchange.inquiry = Priority.opcodeOf(payload) == Opcode.INQUIRY.code();
            } else if (header.rCtl() == RCtl.COMMAND_STATUS) {
                exchange.awaitsStatus = false;
            } else if (priority == Priority.RECOVERY && header.type() != FcType.BLS) {
                raise(subjectOf(header, payload), priority);
            }
        } catch (MalformedFrameException e) {
            priority = Priority.EVENT;
        }
        append(exchange, frame, priority);
    }

    /** An ABTS joins the exchange that it aborts. */
    private static boolean opensExchange(FrameHeader header) {
        return switch (header.rCtl()) {
            case RCtl.UNSOLICITED_COMMAND, RCtl.UNSOLICITED_CONTROL, RCtl.ELS_REQUEST, RCtl.FC4_LS_REQUEST -> true;
            default -> false;
        };
    }

    /** The exchange that a REC, SRR or RRQ asks about, if it is still kept. */
    private @Nullable Exchange subjectOf(FrameHeader request, ByteBuf payload) throws MalformedFrameException {
        if (ElsCommand.of(payload) == ElsCommand.SRR) {
            return latest.get(
                    key(request.sId(), request.dId(), Srr.read(payload).oxId()));
        }
        ExchangeAddress subject = ExchangeAddress.read(payload);
        int responderId = subject.originatorId() == request.dId() ? request.sId() : request.dId();
        return latest.get(key(subject.originatorId(), responderId, subject.oxId()));
    }

    /** Whether a responder's data frame with these fields answers an INQUIRY. It allocates nothing. */
    boolean answersInquiry(int sId, int dId, int oxId) {
        Exchange exchange = latest.get(key(dId, sId, oxId));
        return exchange != null && exchange.inquiry && exchange.awaitsStatus;
    }

    private static long keyOf(FrameHeader header) {
        return header.has(FCtl.RESPONDER)
                ? key(header.dId(), header.sId(), header.oxId())
                : key(header.sId(), header.dId(), header.oxId());
    }

    /** A FLOGI's accept goes to another address than the FLOGI came from, so that address is left out. */
    private static long key(long originatorId, long responderId, int oxId) {
        return ((responderId == PortId.F_PORT ? 0 : originatorId) << 40 | responderId << 16 | oxId) * SPREAD;
    }

    private Share share(Exchange exchange) {
        return requireNonNull(shares.get(exchange.priority));
    }

    private void append(Exchange exchange, KeptFrame frame, Priority priority) {
        int bytes = frame.packet().bytes().length + FRAME_OVERHEAD_BYTES;
        exchange.frames.add(frame);
        exchange.bytes += bytes;
        share(exchange).bytes += bytes;
        raise(exchange, priority);
        // Upwards, since making room in one share can move an exchange into the next.
        for (Share share : shares.values()) {
            while (share.bytes > SHARE_BYTES) {
                giveWay(share.oldestFirst.iterator().next());
            }
        }
    }

    private void raise(@Nullable Exchange exchange, Priority priority) {
        if (exchange != null && priority.compareTo(exchange.priority) > 0) {
            leaveShare(exchange);
            exchange.priority = priority;
            share(exchange).oldestFirst.add(exchange);
            share(exchange).bytes += exchange.bytes;
        }
    }

    /**
     * A routine command that has had no status yet is kept on. Its host may wait a minute before it sends REC, and other
     * drives fill the routine share in much less.
     */
    private void giveWay(Exchange exchange) {
        if (exchange.priority == Priority.ROUTINE && exchange.awaitsStatus) {
            raise(exchange, Priority.EVENT);
            return;
        }
        leaveShare(exchange);
        forgottenFrames += exchange.frames.size();
        if (exchange.equals(latest.get(exchange.key))) {
            latest.remove(exchange.key);
        }
    }

    private void leaveShare(Exchange exchange) {
        share(exchange).oldestFirst.remove(exchange);
        share(exchange).bytes -= exchange.bytes;
    }

    /** Adds the frames of each exchange that has one numbered {@code from} or later, in no order. */
    void copyTo(List<KeptFrame> out, long from) {
        for (Share share : shares.values()) {
            for (Exchange exchange : share.oldestFirst) {
                if (exchange.frames.get(exchange.frames.size() - 1).number() >= from) {
                    out.addAll(exchange.frames);
                }
            }
        }
    }

    long forgottenFrames() {
        return forgottenFrames;
    }
}
