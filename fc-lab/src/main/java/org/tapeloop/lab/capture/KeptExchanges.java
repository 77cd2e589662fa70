package org.tapeloop.lab.capture;

import io.netty.buffer.ByteBuf;
import io.netty.util.collection.LongObjectHashMap;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.lab.observe.ExchangeId;
import org.tapeloop.scsi.sam.Opcode;

/**
 * Control frames, grouped by exchange. An exchange is kept or forgotten whole, so a reply is never left without its
 * request. Each {@link Priority} has its own share of memory, in which the oldest exchange gives way to the newest, so no
 * number of routine commands can push out a login or a recovery.
 *
 * <p>Every command of a backup passes through here on the port thread, so it reads only the few fields that it needs.
 */
final class KeptExchanges {
    static final int SHARE_BYTES = 4 << 20;

    /** About what the objects around a frame's bytes take. */
    private static final int FRAME_OVERHEAD_BYTES = 160;

    /** An odd factor, which keeps ids distinct, and spreads consecutive OX_IDs over the table. */
    private static final long SPREAD = 0x9E3779B97F4A7C15L;

    private static final class Exchange {
        final long key;
        final List<KeptFrame> frames = new ArrayList<>(4);
        Priority priority = Priority.ROUTINE;
        long bytes;
        boolean awaitsStatus;
        boolean awaitsInquiryData;

        /** Its neighbours in its share, which is a ring. */
        Exchange older = this;

        Exchange newer = this;

        Exchange(long key) {
            this.key = key;
        }
    }

    /** The exchanges of one priority, oldest first. They link to each other, which saves a node and a hash for each. */
    private static final class Share {
        /** Stands between the newest exchange and the oldest. */
        final Exchange end = new Exchange(0);

        long bytes;

        void add(Exchange exchange) {
            exchange.older = end.older;
            exchange.newer = end;
            end.older.newer = exchange;
            end.older = exchange;
            bytes += exchange.bytes;
        }

        void remove(Exchange exchange) {
            exchange.older.newer = exchange.newer;
            exchange.newer.older = exchange.older;
            // A removed exchange that the collector has yet to find must not keep its neighbours alive.
            exchange.older = exchange;
            exchange.newer = exchange;
            bytes -= exchange.bytes;
        }
    }

    /** By the ordinal of their priority. */
    private final Share[] shares =
            Stream.of(Priority.values()).map(priority -> new Share()).toArray(Share[]::new);

    /** The latest exchange with each pair of addresses and OX_ID. */
    private final LongObjectHashMap<Exchange> latest = new LongObjectHashMap<>();

    /** How many exchanges await the data of an INQUIRY. While none does, data frames need no look-up. */
    private int openInquiries;

    private long forgottenFrames;

    /** Adds a frame that belongs to no exchange. */
    void add(KeptFrame frame, Priority priority) {
        Exchange alone = new Exchange(0);
        share(alone).add(alone);
        append(alone, frame, priority);
    }

    void add(KeptFrame frame, FrameHeader header, ByteBuf payload) {
        long key = ExchangeId.of(header) * SPREAD;
        Exchange exchange = latest.get(key);
        if (exchange == null || ExchangeId.isOpenedBy(header)) {
            exchange = new Exchange(key);
            latest.put(key, exchange);
            share(exchange).add(exchange);
        }
        Priority priority;
        try {
            priority = Priority.of(header, payload);
            if (header.rCtl() == RCtl.UNSOLICITED_COMMAND) {
                exchange.awaitsStatus = true;
                setAwaitsInquiryData(exchange, Priority.opcodeOf(payload) == Opcode.INQUIRY.code());
            } else if (header.rCtl() == RCtl.COMMAND_STATUS) {
                exchange.awaitsStatus = false;
                setAwaitsInquiryData(exchange, false);
            } else if (priority == Priority.RECOVERY && header.type() != FcType.BLS) {
                raise(latest.get(ExchangeId.subjectOf(header, payload) * SPREAD), priority);
            }
        } catch (MalformedFrameException e) {
            priority = Priority.EVENT;
        }
        append(exchange, frame, priority);
    }

    private void setAwaitsInquiryData(Exchange exchange, boolean awaits) {
        if (exchange.awaitsInquiryData != awaits) {
            exchange.awaitsInquiryData = awaits;
            openInquiries += awaits ? 1 : -1;
        }
    }

    boolean hasOpenInquiry() {
        return openInquiries > 0;
    }

    /** Whether a responder's data frame with these fields answers an INQUIRY. It allocates nothing. */
    boolean answersInquiry(int sId, int dId, int oxId) {
        Exchange exchange = latest.get(ExchangeId.of(dId, sId, oxId) * SPREAD);
        return exchange != null && exchange.awaitsInquiryData;
    }

    @SuppressWarnings("EnumOrdinal") // the array is made from the same constants
    private Share share(Exchange exchange) {
        return shares[exchange.priority.ordinal()];
    }

    private void append(Exchange exchange, KeptFrame frame, Priority priority) {
        int bytes = frame.packet().bytes().length + FRAME_OVERHEAD_BYTES;
        exchange.frames.add(frame);
        exchange.bytes += bytes;
        share(exchange).bytes += bytes;
        raise(exchange, priority);
        // Upwards, since making room in one share can move an exchange into the next.
        for (Share share : shares) {
            while (share.bytes > SHARE_BYTES) {
                giveWay(share.end.newer);
            }
        }
    }

    private void raise(@Nullable Exchange exchange, Priority priority) {
        if (exchange != null && priority.compareTo(exchange.priority) > 0) {
            share(exchange).remove(exchange);
            exchange.priority = priority;
            share(exchange).add(exchange);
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
        share(exchange).remove(exchange);
        setAwaitsInquiryData(exchange, false);
        forgottenFrames += exchange.frames.size();
        if (exchange.equals(latest.get(exchange.key))) {
            latest.remove(exchange.key);
        }
    }

    /** Adds the frames of each exchange that has one numbered {@code from} or later, in no order. */
    void copyTo(List<KeptFrame> out, long from) {
        for (Share share : shares) {
            for (Exchange exchange = share.end.newer; !exchange.equals(share.end); exchange = exchange.newer) {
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
