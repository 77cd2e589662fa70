package org.tapeloop.appliance.capture;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/** The last frames, for a live trace. They are kept only while somebody keeps asking. */
public final class RecentFrames {
    private static final int MAX_FRAMES = 16_384;

    /** Enough for any command, status or link service. */
    private static final int SNAP_BYTES = 400;

    private static final Duration LEASE = Duration.ofSeconds(10);

    /**
     * Frames in order.
     *
     * @param next the number of the frame after the last of them
     */
    public record Batch(long next, List<Numbered> frames) {}

    /** A frame, and its place among all that were collected. */
    public record Numbered(long number, Packet packet) {}

    private final Deque<Numbered> whole = new ArrayDeque<>();

    /** Data, nearly all. It gives way first, or a backup would bury every recovery before anybody saw it. */
    private final Deque<Numbered> cut = new ArrayDeque<>();

    private final Timer lease;
    private long next = 1;

    RecentFrames(Scheduler scheduler) {

        lease = new Timer(scheduler);
    }

    boolean isWanted() {
        return lease.isRunning();
    }

    void add(long epochMicros, ByteBuf frame) {
        if (whole.size() + cut.size() == MAX_FRAMES) {
            (cut.isEmpty() ? whole : cut).removeFirst();
        }
        Packet packet = new Packet(
                epochMicros,
                ByteBufUtil.getBytes(frame, frame.readerIndex(), Math.min(frame.readableBytes(), SNAP_BYTES)),
                frame.readableBytes());
        (frame.readableBytes() > SNAP_BYTES ? cut : whole).add(new Numbered(next++, packet));
    }

    /** On the port thread: hands over what has come since the last call, and keeps collecting for a while. */
    public Batch take() {
        lease.start(LEASE, this::clear);
        Batch batch = new Batch(
                next,
                Stream.concat(whole.stream(), cut.stream())
                        .sorted(Comparator.comparingLong(Numbered::number))
                        .toList());
        clear();
        return batch;
    }

    private void clear() {
        whole.clear();
        cut.clear();
    }
}
