package org.tapeloop.fc.loop;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.runtime.Timer;

/**
 * The unsent frames that a port keeps across an announced loop initialization, until FC-2 asks for them. A frame that
 * has waited for R_A_TOV is dropped, because its exchange's identifiers may be in use again after that.
 */
final class KeptFrames {
    private static final int MAX_FRAMES = TransmitQueue.SHARES * TransmitQueue.MAX_FRAMES;

    /** A frame, the AL_PA that it is for, and the time at which it is too old. */
    record Entry(int alpa, Frame frame, long expiryNanos) {}

    private final PortContext port;
    private final Deque<Entry> entries = new ArrayDeque<>();
    private final Timer expiry;

    KeptFrames(PortContext port) {
        this.port = port;
        expiry = new Timer(port.scheduler);
    }

    boolean isEmpty() {
        return entries.isEmpty();
    }

    void add(int alpa, Frame frame) {
        if (entries.size() == MAX_FRAMES) {
            port.drop(frame, Drop.QUEUE_FULL);
            return;
        }
        entries.add(new Entry(alpa, frame, port.scheduler.nanoTime() + Timeouts.R_A_TOV.toNanos()));
        if (!expiry.isRunning()) {
            expiry.start(Timeouts.R_A_TOV, this::expire);
        }
    }

    /** Hands over the chosen frames, oldest first. */
    List<Entry> take(Predicate<Entry> chosen) {
        List<Entry> taken = new ArrayList<>();
        entries.removeIf(entry -> chosen.test(entry) && taken.add(entry));
        if (entries.isEmpty()) {
            expiry.stop();
        }
        return taken;
    }

    void discard(Predicate<Entry> chosen, Drop reason) {
        take(chosen).forEach(entry -> port.drop(entry.frame(), reason));
    }

    void clear() {
        discard(entry -> true, Drop.LINK_DOWN);
    }

    private void expire() {
        long now = port.scheduler.nanoTime();
        discard(entry -> entry.expiryNanos() <= now, Drop.LINK_DOWN);
        if (!entries.isEmpty()) {
            expiry.start(Duration.ofNanos(entries.element().expiryNanos() - now), this::expire);
        }
    }
}
