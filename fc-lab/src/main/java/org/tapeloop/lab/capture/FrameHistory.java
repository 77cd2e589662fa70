package org.tapeloop.lab.capture;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.VlanTag;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.fcoe.FipMessage;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/**
 * The frames that have passed, for the trace and for a capture after the event. It belongs to the port thread.
 *
 * <p>Control frames are always kept, within the bounds of {@link KeptExchanges}. So is the answer to an INQUIRY, which
 * tells a decoder whether a unit is a drive or a changer. Any other data frame is neither copied nor numbered, unless a
 * live trace keeps asking for data. Then its start is kept for that trace alone.
 */
public final class FrameHistory {
    private static final int MAX_DATA_FRAMES = 16_384;
    private static final int DATA_SNAP_BYTES = 400;
    private static final Duration DATA_LEASE = Duration.ofSeconds(10);

    private static final int FCOE_HEADER_BYTES = 14;
    private static final int CRC_AND_TRAILER_BYTES = 8;
    private static final int D_ID_AT = 1;
    private static final int S_ID_AT = 5;
    private static final int F_CTL_AT = 9;
    private static final int OX_ID_AT = 16;

    /**
     * A copy of part of the history, which any thread may use.
     *
     * @param next the number that the next frame will get
     * @param forgotten how many control frames have given way to newer ones since the start
     */
    public record Excerpt(long next, long forgotten, List<KeptFrame> frames) {
        /** Sorting is left to the caller's thread, so that the port thread only copies. */
        public List<KeptFrame> inOrder() {
            return frames.stream()
                    .sorted(Comparator.comparingLong(KeptFrame::number))
                    .toList();
        }
    }

    private final KeptExchanges control = new KeptExchanges();
    private final Deque<KeptFrame> data = new ArrayDeque<>();
    private final AddressBook addresses = new AddressBook();
    private final LongSupplier epochMicros;
    private final Timer dataLease;
    private long next = 1;

    public FrameHistory(Scheduler scheduler, LongSupplier epochMicros) {
        this.epochMicros = epochMicros;
        dataLease = new Timer(scheduler);
    }

    /** Has frames named after these ports. The list may grow while the library starts. */
    public void nameAfter(Supplier<List<LocalPort>> ports) {
        addresses.setPorts(ports);
    }

    /** Collects data frames too, for the next ten seconds. */
    public void watchData() {
        dataLease.start(DATA_LEASE, data::clear);
    }

    public boolean wantsData() {
        return dataLease.isRunning();
    }

    /** Whether {@link #add} would keep this loop frame, which saves wrapping one that it would not. */
    public boolean wants(Frame frame) {
        FrameHeader header = frame.header();
        return header.rCtl() != RCtl.SOLICITED_DATA
                || wantsData()
                || (control.hasOpenInquiry()
                        && header.has(FCtl.RESPONDER)
                        && control.answersInquiry(header.sId(), header.dId(), header.oxId()));
    }

    /** Borrows an Ethernet frame. */
    public void add(Pcapng.Medium medium, ByteBuf frame) {
        int start = frame.readerIndex();
        boolean tagged = frame.getUnsignedShort(start + VlanTag.OFFSET) == VlanTag.ETHER_TYPE;
        int tagBytes = tagged ? VlanTag.BYTES : 0;
        int etherType = frame.getUnsignedShort(start + VlanTag.OFFSET + tagBytes);
        int headerAt = start + tagBytes + EthernetHeader.BYTES + FCOE_HEADER_BYTES;
        if (etherType == FcoeFraming.ETHER_TYPE && headerAt + FrameHeader.BYTES <= frame.writerIndex()) {
            if (frame.getUnsignedByte(headerAt) != RCtl.SOLICITED_DATA || answersInquiry(frame, headerAt)) {
                addControl(medium, frame, headerAt);
            } else if (wantsData()) {
                addData(named(medium, copy(frame, DATA_SNAP_BYTES), FrameHeader.read(frame, headerAt)));
            }
        } else if (etherType == FipMessage.ETHER_TYPE) {
            Priority priority = priorityOfFip(frame.slice(start + tagBytes, frame.readableBytes() - tagBytes));
            control.add(unnamed(medium, copy(frame, Integer.MAX_VALUE)), priority);
        } else if (etherType == FcoeFraming.ETHER_TYPE) {
            control.add(unnamed(medium, copy(frame, Integer.MAX_VALUE)), Priority.EVENT);
        } else if (wantsData()) {
            // Another protocol's frame can hold anything, so it is treated as data.
            addData(unnamed(medium, copy(frame, DATA_SNAP_BYTES)));
        }
    }

    /** Reads the fields in place, since this is asked of every data frame. */
    private boolean answersInquiry(ByteBuf frame, int headerAt) {
        return control.hasOpenInquiry()
                && (frame.getUnsignedMedium(headerAt + F_CTL_AT) & FCtl.RESPONDER) != 0
                && control.answersInquiry(
                        frame.getUnsignedMedium(headerAt + S_ID_AT),
                        frame.getUnsignedMedium(headerAt + D_ID_AT),
                        frame.getUnsignedShort(headerAt + OX_ID_AT));
    }

    private void addControl(Pcapng.Medium medium, ByteBuf frame, int headerAt) {
        FrameHeader header = FrameHeader.read(frame, headerAt);
        Packet packet = copy(frame, Integer.MAX_VALUE);
        int payloadAt = headerAt + FrameHeader.BYTES;
        ByteBuf payload = Unpooled.wrappedBuffer(
                packet.bytes(),
                payloadAt - frame.readerIndex(),
                Math.max(0, frame.writerIndex() - payloadAt - CRC_AND_TRAILER_BYTES));
        if (header.type() == FcType.ELS) {
            addresses.learn(header, payload);
        }
        control.add(named(medium, packet, header), header, payload);
    }

    private void addData(KeptFrame frame) {
        if (data.size() == MAX_DATA_FRAMES) {
            data.removeFirst();
        }
        data.add(frame);
    }

    private static Priority priorityOfFip(ByteBuf frame) {
        try {
            return Priority.of(FipMessage.read(frame));
        } catch (MalformedFrameException e) {
            return Priority.EVENT;
        }
    }

    private Packet copy(ByteBuf frame, int mostBytes) {
        return new Packet(
                epochMicros.getAsLong(),
                ByteBufUtil.getBytes(frame, frame.readerIndex(), Math.min(frame.readableBytes(), mostBytes)),
                frame.readableBytes());
    }

    /** A loop initialization frame has the same placeholder for both addresses, and that is no port's. */
    private KeptFrame named(Pcapng.Medium medium, Packet packet, FrameHeader header) {
        return header.sId() == header.dId()
                ? unnamed(medium, packet)
                : new KeptFrame(
                        next++, medium, packet, addresses.namesAt(header.sId()), addresses.namesAt(header.dId()));
    }

    private KeptFrame unnamed(Pcapng.Medium medium, Packet packet) {
        return new KeptFrame(next++, medium, packet, List.of(), List.of());
    }

    /** The frames numbered {@code from} or later, and the earlier control frames of their exchanges. */
    public Excerpt excerpt(long from, boolean withData) {
        List<KeptFrame> frames = new ArrayList<>();
        if (from < next) {
            control.copyTo(frames, from);
            if (withData) {
                data.stream().filter(frame -> frame.number() >= from).forEach(frames::add);
            }
        }
        return new Excerpt(next, control.forgottenFrames(), frames);
    }
}
