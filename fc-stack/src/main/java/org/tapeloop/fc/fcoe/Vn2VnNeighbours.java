package org.tapeloop.fc.fcoe;

import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/** The neighbour set of one VN2VN port: a claim adds a port, beacons keep it, and silence removes it. */
final class Vn2VnNeighbours {
    static final int MAX_NEIGHBOURS = 512;

    /** Two and a half beacon periods. */
    private static final Duration LIFETIME = Duration.ofSeconds(20);

    /** One port of the set. */
    static final class Neighbour {
        Vn2VnMessage claim;
        final Timer expiry;

        /** The OX_ID of its last request of each descriptor type, whose reply must go back inside FIP. */
        final Map<Integer, Integer> fipRequests = new HashMap<>();

        boolean announced;

        /** Whether it has sent or answered a FLOGI, with which every login begins. */
        boolean loggedIn;

        private Neighbour(Vn2VnMessage claim, Timer expiry) {
            this.claim = claim;
            this.expiry = expiry;
        }
    }

    private final Scheduler scheduler;
    private final IntConsumer onLost;
    private final Map<Integer, Neighbour> byPortId = new LinkedHashMap<>();

    Vn2VnNeighbours(Scheduler scheduler, IntConsumer onLost) {
        this.scheduler = scheduler;
        this.onLost = onLost;
    }

    @Nullable
    Neighbour find(int portId) {
        return byPortId.get(portId);
    }

    /** Records a claim. Null if the set is full. */
    @Nullable
    Neighbour add(Vn2VnMessage claim) {
        // Another port has taken the address, or this port has moved.
        removeIf(known -> known.portId() == claim.portId()
                ? !known.isFromSamePort(claim)
                : known.portName().equals(claim.portName()));
        if (find(claim.portId()) == null && byPortId.size() >= MAX_NEIGHBOURS) {
            return null;
        }
        Neighbour neighbour =
                byPortId.computeIfAbsent(claim.portId(), id -> new Neighbour(claim, new Timer(scheduler)));
        neighbour.claim = claim;
        refresh(neighbour);
        return neighbour;
    }

    boolean hasLoginWith(Predicate<Vn2VnMessage> chosen) {
        return byPortId.values().stream().anyMatch(neighbour -> neighbour.loggedIn && chosen.test(neighbour.claim));
    }

    void refresh(Neighbour neighbour) {
        int portId = neighbour.claim.portId();
        neighbour.expiry.start(LIFETIME, () -> removeIf(known -> known.portId() == portId));
    }

    void removeIf(Predicate<Vn2VnMessage> chosen) {
        for (Neighbour neighbour : List.copyOf(byPortId.values())) {
            if (chosen.test(neighbour.claim)) {
                neighbour.expiry.stop();
                byPortId.remove(neighbour.claim.portId());
                onLost.accept(neighbour.claim.portId());
            }
        }
    }

    /** Forgets them all and tells nobody. */
    void clear() {
        byPortId.values().forEach(neighbour -> neighbour.expiry.stop());
        byPortId.clear();
    }
}
