package org.tapeloop.fc.loop;

import static org.tapeloop.fc.loop.PortContext.IDLE;
import static org.tapeloop.fc.loop.PortContext.OLS;

import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.coding.OrderedSet;
import org.tapeloop.fc.coding.WordSink;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.link.LinkEvent;

/**
 * The loop port state machine of FC-AL-2. It receives everything that arrives at the port, and hands it to
 * {@link Initialization} or {@link LoopAccess}. It handles what is the same in every state (LIP, LPB, LPE, MRK and loop
 * failure), and reports link events to FC-2.
 */
final class Lpsm implements WordSink {
    private static final Logger LOG = LoggerFactory.getLogger(Lpsm.class);

    private final PortContext port;
    private final AddressClaim claim;
    private final Initialization initialization;
    private final LoopAccess access;
    private final KeptFrames kept;
    private final Drain drain;
    private final Watchdog linkDown;
    private boolean bypassed;
    private boolean reportedDown;
    private boolean wasReset;
    private Lip reason = Lip.NEW_PORT;
    private long beganNanos;
    private List<Integer> positionMap = List.of();

    Lpsm(PortContext port, AddressClaim claim) {
        this.port = port;
        this.claim = claim;
        initialization = new Initialization(port, claim);
        access = new LoopAccess(port, this::onStuck);
        kept = new KeptFrames(port);
        drain = new Drain(port, access, kept, this::onStuck);
        linkDown = new Watchdog(port.scheduler, Timeouts.LINK_DOWN, this::giveUpAddress);
    }

    LoopAccess access() {
        return access;
    }

    KeptFrames kept() {
        return kept;
    }

    Drain drain() {
        return drain;
    }

    boolean isBypassed() {
        return bypassed;
    }

    /** Whether the port can send and receive frames. */
    boolean isUp() {
        return isOperating() && port.alpa != Alpa.NONE && !bypassed;
    }

    /** Whether it passes frames and R_RDYs on as they come. */
    boolean isRepeating() {
        return isOperating() && !access.inCircuit();
    }

    private boolean isOperating() {
        return port.state != LoopState.OFFLINE && !port.state.isInitializing();
    }

    void start() {
        claim.reset();
        initialize(OrderedSet.LIP.word(Lip.F7, Lip.F7));
    }

    void stop() {
        access.stop();
        drain.cancel();
        initialization.cancel();
        linkDown.stop();
        bypassed = false;
        port.state = LoopState.OFFLINE;
        port.alpa = Alpa.NONE;
        port.hold(OLS);
    }

    /** REQ(initialize). */
    void initialize(int lip) {
        // A port that resets every other is not reset itself.
        begin(lip, OrderedSet.y(lip) == port.alpa);
        initialization.request(lip);
    }

    /** The inbound fibre has closed, so the port gives up its address at once. */
    void onSignalLost() {
        hold(OLS);
        if (port.state != LoopState.OFFLINE) {
            giveUpAddress();
        }
    }

    /** The receiver has been out of synchronization for R_T_TOV, so the last word received no longer holds. */
    void onLinkFailure() {
        port.received = IDLE;
        if (port.state != LoopState.OFFLINE) {
            onLoopFailure();
        }
    }

    @Override
    public void hold(int word) {
        int received = normalize(word);
        if (received == port.received) {
            return;
        }
        port.received = received;
        if (port.state == LoopState.OFFLINE) {
            return;
        }
        if (OrderedSet.isOffline(received)) {
            onLoopFailure();
        } else if (bypassed) {
            holdWhileBypassed(received);
        } else if (OrderedSet.LIP.matches(received) || port.state.isInitializing()) {
            begin(
                    received,
                    OrderedSet.LIP.matches(received)
                            && namesThisPort(received)
                            && !initialization.originated(received));
            initialization.onHold();
        } else if (OrderedSet.LPB.matches(received) && namesThisPort(received)) {
            bypass();
        } else {
            access.onHold();
        }
    }

    @Override
    public void signal(int word) {
        if (port.state.isInitializing()) {
            AddressAssignment.Result result = OrderedSet.CLS.matches(word) ? initialization.onClose() : null;
            if (result != null) {
                finish(result);
            }
        } else if (bypassed) {
            port.out().signal(word);
        } else if (isOperating()) {
            if (OrderedSet.OPN.matches(word)) {
                access.onOpen(word);
            } else if (OrderedSet.CLS.matches(word)) {
                access.onClose();
            } else if (Drain.isMark(word)) {
                drain.onMark(word);
            } else if (OrderedSet.x(word) != port.alpa) {
                // Another vendor's MRK is passed on. One with our AL_PA is removed, as its originator would remove it.
                port.out().signal(word);
            }
        }
    }

    @Override
    public void ready(int count) {
        if (isOperating()) {
            access.onReady(count);
        }
    }

    @Override
    public void frame(Frame frame) {
        if (isOperating()) {
            access.onFrame(frame);
        } else {
            initialization.onFrame(frame);
        }
    }

    /**
     * Reads ARB(FF), which is a low-emission IDLE, as IDLE. So too any ARB that names no valid port, since no port
     * would take it off the loop.
     */
    private static int normalize(int word) {
        int x = OrderedSet.x(word);
        boolean meaningless = OrderedSet.ARB.matches(word)
                && word != PortContext.ARB_F0
                && (x != OrderedSet.y(word) || !Alpa.isValid(x));
        return meaningless ? IDLE : word;
    }

    private boolean namesThisPort(int word) {
        int y = OrderedSet.y(word);
        return y == port.alpa || (y == Lip.EVERY_PORT && OrderedSet.x(word) != port.alpa);
    }

    private void onLoopFailure() {
        if (port.state == LoopState.INITIALIZING) {
            initialization.onHold();
            return;
        }
        int lip = OrderedSet.LIP.word(Lip.F8, Lip.source(port.alpa));
        bypassed = false;
        begin(lip, false);
        initialization.cancel();
        port.hold(IDLE);
        initialization.request(lip);
    }

    private void onStuck() {
        LOG.warn("{}: the loop is stuck in {}; initializing it", port.settings.name(), port.state);
        initialize(OrderedSet.LIP.word(Lip.F7, Lip.source(port.alpa)));
    }

    /**
     * Notes that an initialization has begun. FC-2 is told at the first LIP, and again only if a later LIP resets this
     * port.
     */
    private void begin(int lip, boolean reset) {
        boolean first = !port.state.isInitializing();
        if (!first && (!reset || wasReset)) {
            return;
        }
        LOG.debug("{}: {}", port.settings.name(), OrderedSet.format(lip));
        reason = Lip.of(lip);
        wasReset = reset;
        reportedDown = false;
        linkDown.restart();
        port.upcalls.post(new LinkEvent.LoopInitializing(reset));
        if (reset) {
            claim.reset();
            drain.cancel();
        }
        if (first) {
            beganNanos = port.scheduler.nanoTime();
            access.stop();
            drain.onLip();
        }
    }

    private void finish(AddressAssignment.Result result) {
        long nanos = port.scheduler.nanoTime() - beganNanos;
        int before = port.alpa;
        initialization.cancel();
        linkDown.stop();
        claim.commit(result.loginRequired());
        port.alpa = claim.claimed();
        positionMap = result.positionMap();

        if (port.alpa == Alpa.NONE) {
            LOG.warn("{}: no AL_PA is free; staying out of the loop until it next initializes", port.settings.name());
            reportDown();
        } else {
            if (port.alpa != before) {
                LOG.debug("{}: AL_PA {}", port.settings.name(), Alpa.format(port.alpa));
            }
            reportUp(result.loginRequired());
        }
        port.metrics.onInitialized(reason, nanos);
        access.start();
        endPause(before);
    }

    /** A kept frame is of use only if both its sender and its recipient still have their addresses. */
    private void endPause(int alpaBefore) {
        if (port.alpa != alpaBefore) {
            kept.clear();
        }
        kept.discard(entry -> !positionMap.isEmpty() && !positionMap.contains(entry.alpa()), Drop.NO_ROUTE);
        if (drain.isPaused()) {
            port.upcalls.post(new LinkEvent.Writable());
        }
        drain.onLoopUp();
    }

    private void bypass() {
        LOG.info("{}: bypassed by {}", port.settings.name(), OrderedSet.format(port.received));
        bypassed = true;
        reportDown();
        access.stop();
        port.hold(port.received);
    }

    /** A bypassed port only repeats. It keeps its AL_PA until the loop initializes without it. */
    private void holdWhileBypassed(int received) {
        port.hold(received);
        if (OrderedSet.LIP.matches(received)) {
            port.alpa = Alpa.NONE;
        } else if (OrderedSet.LPE.matches(received) && namesThisPort(received)) {
            LOG.info("{}: enabled by {}", port.settings.name(), OrderedSet.format(received));
            bypassed = false;
            if (port.alpa == Alpa.NONE) {
                initialize(OrderedSet.LIP.word(Lip.F7, Lip.F7));
            } else {
                reportUp(false);
            }
        }
    }

    private void reportUp(boolean loginRequired) {
        reportedDown = false;
        port.upcalls.post(new LinkEvent.LoopUp(port.alpa, port.settings.hardAlpa(), positionMap, loginRequired));
    }

    private void giveUpAddress() {
        linkDown.stop();
        port.alpa = Alpa.NONE;
        reportDown();
    }

    private void reportDown() {
        claim.voidFabricLogins();
        drain.cancel();
        if (!reportedDown) {
            reportedDown = true;
            port.upcalls.post(new LinkEvent.Down());
        }
    }
}
