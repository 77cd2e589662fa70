package org.tapeloop.fc.loop;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.runtime.Timer;

/**
 * The frames that wait for the loop, in order for each AL_PA. Destinations take turns, and one that has refused its
 * frames sits out for a while.
 */
final class TransmitQueue {
    /** At this many frames a destination stops being writable. It is writable again at half, which is a whole burst. */
    static final int CONGESTED_FRAMES = 256;

    static final int MAX_FRAMES = 4 * CONGESTED_FRAMES;

    /** The limits for all destinations together are this multiple of the limits for one. */
    static final int SHARES = 16;

    private static final Duration FIRST_RETRY = Duration.ofMillis(1);
    private static final Duration LAST_RETRY = Duration.ofMillis(32);

    private final PortContext port;
    private final Runnable onRetry;
    private final Map<Integer, Destination> destinations = new HashMap<>();
    private final Deque<Destination> turns = new ArrayDeque<>();
    private int total;
    private boolean congested;

    TransmitQueue(PortContext port, Runnable onRetry) {
        this.port = port;
        this.onRetry = onRetry;
    }

    Destination to(int alpa) {
        return destinations.computeIfAbsent(alpa, key -> new Destination(key));
    }

    /** The destination whose turn it is, which then goes to the back. */
    @Nullable
    Destination nextTurn() {
        Destination next = turns.poll();
        if (next != null) {
            turns.add(next);
        }
        return next;
    }

    /** Whether a destination other than this one, which may be null, is ready to be opened. */
    boolean hasTurnBesides(@Nullable Destination except) {
        return turns.size() > 1 || (!turns.isEmpty() && turns.peek() != except);
    }

    boolean isEmpty() {
        return total == 0;
    }

    void moveTo(KeptFrames kept) {
        for (Destination destination : destinations.values()) {
            while (!destination.isEmpty()) {
                kept.add(destination.alpa, destination.remove());
            }
        }
    }

    void clear() {
        destinations.values().forEach(destination -> destination.discard(Drop.LINK_DOWN));
    }

    /** The frames for one AL_PA. */
    final class Destination {
        final int alpa;
        private final Queue<Frame> frames = new ArrayDeque<>();
        private final Timer retry = new Timer(port.scheduler);
        private Duration refusedFor = Duration.ZERO;
        private boolean full;

        private Destination(int alpa) {
            this.alpa = alpa;
        }

        boolean isEmpty() {
            return frames.isEmpty();
        }

        boolean isWritable() {
            return !full && !congested;
        }

        void add(Frame frame) {
            if (frames.size() == MAX_FRAMES || total == SHARES * MAX_FRAMES) {
                port.drop(frame, Drop.QUEUE_FULL);
                return;
            }
            if (frames.isEmpty()) {
                turns.add(this);
            }
            frames.add(frame);
            total++;
            full |= frames.size() >= CONGESTED_FRAMES;
            congested |= total >= SHARES * CONGESTED_FRAMES;
        }

        Frame remove() {
            Frame frame = frames.remove();
            total--;
            refusedFor = Duration.ZERO;
            if (frames.isEmpty()) {
                retry.stop();
                turns.remove(this);
            }
            boolean eased = full && frames.size() <= CONGESTED_FRAMES / 2;
            boolean allEased = congested && total <= SHARES * CONGESTED_FRAMES / 2;
            if (eased || allEased) {
                full &= !eased;
                congested &= !allEased;
                port.upcalls.post(new LinkEvent.Writable());
            }
            return frame;
        }

        /** The port closed the circuit without taking a frame. */
        void onRefused() {
            if (refusedFor.compareTo(Timeouts.R_A_TOV) >= 0) {
                onUnreachable();
                return;
            }
            Duration wait = Collections.min(List.of(refusedFor.plus(FIRST_RETRY), LAST_RETRY));
            refusedFor = refusedFor.plus(wait);
            turns.remove(this);
            retry.start(wait, () -> {
                turns.add(this);
                onRetry.run();
            });
        }

        void onUnreachable() {
            frames.stream()
                    .map(frame -> frame.header().dId())
                    .distinct()
                    .forEach(portId -> port.upcalls.post(new LinkEvent.Unreachable(portId)));
            discard(Drop.NO_ROUTE);
        }

        private void discard(Drop reason) {
            while (!frames.isEmpty()) {
                port.drop(remove(), reason);
            }
        }
    }
}
