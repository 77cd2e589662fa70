package org.tapeloop.fc.fcoe;

import java.time.Duration;
import java.util.SplittableRandom;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/**
 * Finds and defends a VN2VN port's locally unique address (FC-BB-6): two probes, a claim, then beacons. Of two ports
 * that want one address, the higher port name keeps it. Point-to-point mode is left out.
 */
final class Vn2VnAddress {
    static final MacAddress ALL_VN2VN_ENODES = new MacAddress(0x01_10_18_01_00_04L);

    private static final Duration PROBE_WAIT = Duration.ofMillis(100);
    private static final Duration ANNOUNCE_WAIT = Duration.ofMillis(400);
    private static final Duration GREETING_WAIT = ANNOUNCE_WAIT.dividedBy(2);
    private static final Duration BEACON_PERIOD = Duration.ofSeconds(8);
    private static final Duration RATE_LIMIT_INTERVAL = Duration.ofSeconds(10);
    private static final int RATE_LIMIT_PROBES = 10;

    private enum State {
        DOWN,
        WAITING,
        FIRST_PROBE,
        SECOND_PROBE,
        CLAIMING,
        UP
    }

    /** The link that the address belongs to. */
    interface Owner {
        void send(FipOperation operation, MacAddress destination, int padToBytes);

        void onAddressClaimed();

        void onAddressLost();
    }

    private final Scheduler scheduler;
    private final Owner owner;
    private final Wwn portName;
    private final Timer timer;
    private final Timer greeting;

    /**
     * Seeded by the port name, so that clashing ports choose different addresses, and the same ones after a restart.
     */
    private final SplittableRandom random;

    private State state = State.DOWN;
    private int portId;
    private int conflicts;
    private long lastClaimNanos;

    Vn2VnAddress(Scheduler scheduler, Wwn portName, Owner owner) {
        this.scheduler = scheduler;
        this.portName = portName;
        this.owner = owner;
        timer = new Timer(scheduler);
        greeting = new Timer(scheduler);
        random = new SplittableRandom(portName.bits());
        portId = Math.max(1, (int) (portName.bits() & 0xFFFF) % 0xFFFF);
    }

    int portId() {
        return portId;
    }

    /** From the claim on, neighbours may speak to this address. */
    boolean isClaimed() {
        return state == State.CLAIMING || state == State.UP;
    }

    void start() {
        conflicts = 0;
        enter(State.WAITING);
    }

    void stop() {
        greeting.stop();
        enter(State.DOWN);
    }

    private void enter(State next) {
        state = next;
        switch (next) {
            case DOWN -> timer.stop();
            case WAITING -> timer.start(waitBeforeProbing(), () -> enter(State.FIRST_PROBE));
            case FIRST_PROBE -> probe(PROBE_WAIT, State.SECOND_PROBE);
            case SECOND_PROBE -> probe(ANNOUNCE_WAIT, State.CLAIMING);
            case CLAIMING -> {
                claim();
                timer.start(ANNOUNCE_WAIT, () -> enter(State.UP));
                owner.onAddressClaimed();
            }
            case UP -> {
                conflicts = 0;
                beacon();
                timer.start(BEACON_PERIOD.plus(jitter()), () -> enter(State.UP));
            }
        }
    }

    /**
     * The wait before a probe. The first depends on the port name, so that a library's ports come up in order and hosts
     * number them in order.
     */
    private Duration waitBeforeProbing() {
        if (conflicts == 0) {
            return Duration.ofMillis((portName.bits() & 0xFF) % PROBE_WAIT.toMillis());
        }
        return conflicts < RATE_LIMIT_PROBES ? jitter() : RATE_LIMIT_INTERVAL;
    }

    private Duration jitter() {
        return Duration.ofMillis(random.nextLong(PROBE_WAIT.toMillis()));
    }

    private void probe(Duration wait, State then) {
        owner.send(FipOperation.PROBE_REQUEST, ALL_VN2VN_ENODES, 0);
        timer.start(wait, () -> enter(then));
    }

    private void claim() {
        lastClaimNanos = scheduler.nanoTime();
        owner.send(FipOperation.CLAIM_NOTIFICATION, ALL_VN2VN_ENODES, 0);
    }

    /** Sends the claim again so that every neighbour answers, unless one was sent a moment ago. */
    void introduce() {
        if (state == State.UP && scheduler.nanoTime() - lastClaimNanos >= ANNOUNCE_WAIT.toNanos()) {
            claim();
        }
    }

    /**
     * Sends an extra beacon for a port that has just claimed its address. Linux logs in only after a beacon, and the next
     * may be 8 s away. One that follows the claim at once can make Linux log in before it is up, drop its own PRLI, and
     * wait 8 s for the answer.
     */
    void greet() {
        if (state == State.UP) {
            greeting.start(GREETING_WAIT, this::beacon);
        }
    }

    private void beacon() {
        if (state == State.UP) {
            owner.send(FipOperation.BEACON, ALL_VN2VN_ENODES, 0);
        }
    }

    /** Another port has used this port's address. */
    void onConflict(Vn2VnMessage rival) {
        boolean outranks =
                Long.compareUnsigned(portName.bits(), rival.portName().bits()) > 0;
        if (rival.operation() == FipOperation.PROBE_REQUEST) {
            if (isClaimed() || (state != State.WAITING && outranks && !rival.recorded())) {
                owner.send(FipOperation.PROBE_REPLY, rival.enodeMac(), 0);
            } else {
                giveWay();
            }
        } else if (rival.operation() == FipOperation.PROBE_REPLY) {
            if (state == State.UP) {
                introduce();
            } else {
                giveWay();
            }
        } else if (isClaimed() && outranks) {
            claim();
        } else {
            giveWay();
        }
    }

    private void giveWay() {
        if (isClaimed()) {
            owner.onAddressLost();
        }
        conflicts++;
        portId = random.nextInt(1, 0xFFFF);
        enter(State.WAITING);
    }
}
