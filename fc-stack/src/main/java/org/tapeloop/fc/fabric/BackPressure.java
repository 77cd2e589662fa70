package org.tapeloop.fc.fabric;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import org.tapeloop.fc.link.Link;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/**
 * Back-pressure on one switch port. When the port receives a frame for a congested destination, it stops receiving
 * until the congestion ends. That stops every host behind the port, so the wait has a time limit. After it the port
 * receives again, and ignores that destination until it has drained. The destination's link drops and counts what its
 * queue cannot take.
 */
final class BackPressure {
    /** How long one hold may last. */
    enum Limit {
        /** A link that serves many hosts: the loop, or a library port. */
        SHARED(Duration.ofMillis(500)),
        /** One host's link. Past E_D_TOV its frames are of no use anyway. */
        DEDICATED(FabricSwitch.E_D_TOV);

        private final Duration time;

        Limit(Duration time) {
            this.time = time;
        }
    }

    private final Link link;
    private final Limit limit;
    private final Timer timer;
    private final Counters<HoldEvent> events;
    private final Set<NxPort> awaited = new HashSet<>();
    private final Set<NxPort> givenUp = new HashSet<>();

    BackPressure(Link link, Limit limit, Scheduler scheduler, Counters<HoldEvent> events) {
        this.link = link;
        this.limit = limit;
        this.events = events;
        timer = new Timer(scheduler);
    }

    void await(NxPort congested) {
        if (!givenUp.contains(congested) && awaited.add(congested) && !timer.isRunning()) {
            events.increment(HoldEvent.STARTED);
            timer.start(limit.time, this::expire);
            link.setReceiving(false);
        }
    }

    private void expire() {
        events.increment(HoldEvent.EXPIRED);
        givenUp.addAll(awaited);
        awaited.clear();
        link.setReceiving(true);
    }

    /** Lets go of the destinations that have eased, and says whether any is left to watch. */
    boolean review() {
        givenUp.removeIf(port -> !port.isCongested());
        awaited.removeIf(port -> !port.isCongested());
        if (awaited.isEmpty() && timer.isRunning()) {
            timer.stop();
            link.setReceiving(true);
        }
        return !awaited.isEmpty() || !givenUp.isEmpty();
    }

    void clear() {
        awaited.clear();
        givenUp.clear();
        review();
    }
}
