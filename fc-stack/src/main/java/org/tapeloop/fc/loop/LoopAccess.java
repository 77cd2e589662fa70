package org.tapeloop.fc.loop;

import static java.util.Objects.requireNonNull;
import static org.tapeloop.fc.loop.LoopState.ARBITRATING;
import static org.tapeloop.fc.loop.LoopState.ARBITRATION_WON;
import static org.tapeloop.fc.loop.LoopState.MONITORING;
import static org.tapeloop.fc.loop.LoopState.OPEN;
import static org.tapeloop.fc.loop.LoopState.OPENED;
import static org.tapeloop.fc.loop.LoopState.RECEIVED_CLOSE;
import static org.tapeloop.fc.loop.LoopState.TRANSFER;
import static org.tapeloop.fc.loop.LoopState.XMITTED_CLOSE;
import static org.tapeloop.fc.loop.PortContext.CLS;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.coding.OrderedSet;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;

/**
 * The loop port state machine between initializations: MONITORING, ARBITRATING, ARBITRATION WON, OPEN, OPENED, XMITTED
 * CLOSE, RECEIVED CLOSE and TRANSFER. It leaves out replicate mode and dynamic half duplex, which FC-Tape does not use.
 */
final class LoopAccess {
    /** What an owner may send in one circuit while another port, or another destination, waits. */
    static final int BURST_FRAMES = 128;

    /**
     * A tenancy, the time for which one port owns the loop, ends after this many frames in both directions, even if no
     * other port waits.
     */
    static final int TENANCY_FRAMES = 4096;

    private static final int TENANCY_CIRCUITS = 64;

    /**
     * How long an idle full-duplex circuit stays open if nobody else needs the loop. An answer in the same circuit
     * saves the three laps that opening another would take.
     */
    private static final Duration LINGER = Duration.ofMillis(5);

    /**
     * While a port waits for the loop, a change of fill word counts as progress, up to this many. No working loop has
     * so many in one fairness window.
     */
    private static final int MAX_FILL_CHANGES = 1 << 16;

    private static final int NO_WORD = 0;

    private final PortContext port;
    private final TransmitQueue queue;
    private final Runnable onStuck;
    private final Watchdog progress;
    private final Watchdog answer;
    private final Watchdog linger;
    private final Circuit noCircuit;
    private Arbiter arbiter;
    private Circuit circuit;
    private boolean receiving = true;
    private boolean waiting;
    private long waitingSinceNanos;
    private int fillChanges;
    private int tenancyFrames;
    private int tenancyCircuits;
    private int sentOpen = NO_WORD;

    /** An LPB or LPE to send in the next tenancy. */
    private int sequence = NO_WORD;

    /** @param onStuck asks for a LIP */
    LoopAccess(PortContext port, Runnable onStuck) {
        this.port = port;
        this.onStuck = onStuck;
        queue = new TransmitQueue(port, this::advance);
        progress = new Watchdog(port.scheduler, Timeouts.LP_TOV, this::onNoProgress);
        answer = new Watchdog(port.scheduler, Timeouts.E_D_TOV, this::onNoAnswer);
        linger = new Watchdog(port.scheduler, LINGER, this::close);
        noCircuit = new Circuit(port, null, false);
        circuit = noCircuit;
        arbiter = new Arbiter(port);
    }

    void start() {
        monitor();
    }

    /** Forgets the circuit, the fairness window and every queued frame. */
    void stop() {
        enter(MONITORING);
        arbiter = new Arbiter(port);
        circuit = noCircuit;
        waiting = false;
        sequence = NO_WORD;
        queue.clear();
    }

    /** Gives up every queued frame, and closes the circuit if this port has opened it. */
    void pause(KeptFrames kept) {
        queue.moveTo(kept);
        if (port.state == OPEN) {
            close();
        }
    }

    boolean hasFrames() {
        return !queue.isEmpty();
    }

    void send(int alpa, Frame frame) {
        queue.to(alpa).add(frame);
        advance();
    }

    boolean isWritable(int alpa) {
        return queue.to(alpa).isWritable();
    }

    void setReceiving(boolean nowReceiving) {
        receiving = nowReceiving;
        if (port.state == OPEN || port.state == OPENED) {
            advance();
        }
    }

    /** Queues an LPB or LPE. Returns false if the previous one has not been sent yet. */
    boolean sendSequence(int word) {
        if (sequence != NO_WORD) {
            return false;
        }
        sequence = word;
        advance();
        return true;
    }

    void onHold() {
        if (port.state == ARBITRATION_WON) {
            if (port.received == sequence) {
                sequence = NO_WORD;
                arbiter.update();
                close();
            }
        } else if (port.state == ARBITRATING && arbiter.ownArbIsBack()) {
            win();
        } else {
            if (waiting && !inCircuit() && ++fillChanges < MAX_FILL_CHANGES) {
                progress.restart();
            }
            arbiter.update();
            advance();
        }
    }

    void onOpen(int word) {
        if (!inCircuit()) {
            // OPN(y,FF) is selective replicate, which only passes through.
            if (OrderedSet.y(word) == port.alpa && Alpa.isValid(OrderedSet.x(word))) {
                opened(OrderedSet.x(word));
            } else {
                port.out().signal(word);
            }
        } else if (port.state == OPEN && word == sentOpen) {
            failOpen();
        } else if (word != sentOpen) {
            // Two ports believe that they own the loop.
            onStuck.run();
        }
    }

    void onClose() {
        switch (port.state) {
            case OPEN, OPENED -> {
                enter(RECEIVED_CLOSE);
                circuit.send(BURST_FRAMES);
                noteRefusal();
                port.out().signal(CLS);
                monitor();
            }
            case XMITTED_CLOSE -> monitor();
            case TRANSFER -> {
                if (mayTransfer()) {
                    openNext();
                } else {
                    monitor();
                }
            }
            case ARBITRATION_WON -> {} // a stray, which the owner takes off the loop
            default -> port.out().signal(CLS);
        }
    }

    void onReady(int count) {
        if (!inCircuit()) {
            port.out().ready(count);
        } else if (port.state == OPEN || port.state == OPENED) {
            circuit.onReady(count);
            onActivity();
        }
    }

    void onFrame(Frame frame) {
        if (!inCircuit()) {
            port.out().frame(frame);
            return;
        }
        if (!circuit.admitFrame()) {
            port.drop(frame, Drop.QUEUE_FULL);
            return;
        }
        tenancyFrames++;
        onActivity();
        if (frame.eof().isValid()) {
            port.upcalls.deliver(frame);
        } else {
            port.drop(frame, Drop.ABORTED);
        }
    }

    boolean inCircuit() {
        return port.state != MONITORING && port.state != ARBITRATING;
    }

    private void onActivity() {
        if (port.state == OPENED) {
            answer.restart();
        } else if (port.state != OPEN) {
            progress.restart();
        } else if (circuit.isAnswered()) {
            answer.stop();
            linger.restart();
        }
        advance();
    }

    /** Does whatever the queue, the credit and the fill word now allow. */
    private void advance() {
        switch (port.state) {
            case MONITORING -> {
                seekLoop(null);
                if (arbiter.isPending()) {
                    port.state = ARBITRATING;
                }
                if (waiting) {
                    progress.start();
                } else {
                    progress.stop();
                }
            }
            case OPEN -> serveAsOwner();
            case OPENED -> serveAsRecipient();
            default -> {} // waiting for an ARB, a CLS or a sequence to come back
        }
    }

    private void seekLoop(TransmitQueue.@Nullable Destination alreadyOpen) {
        boolean needed = queue.hasTurnBesides(alreadyOpen) || sequence != NO_WORD || arbiter.isPending();
        if (needed && !waiting) {
            waitingSinceNanos = port.scheduler.nanoTime();
            fillChanges = 0;
        }
        waiting = needed;
        if (needed) {
            arbiter.arbitrate();
        }
    }

    private void win() {
        enter(ARBITRATION_WON);
        arbiter.win();
        waiting = false;
        tenancyFrames = 0;
        tenancyCircuits = 0;
        port.metrics.onArbitrationWon(port.scheduler.nanoTime() - waitingSinceNanos);
        if (sequence == NO_WORD) {
            openNext();
        } else {
            port.hold(sequence);
        }
    }

    private void openNext() {
        TransmitQueue.Destination next = queue.nextTurn();
        if (next == null) {
            // The frames for which this port arbitrated were sent while another port had it OPENED.
            close();
            return;
        }
        boolean fullDuplex = port.settings.fullDuplex() && receiving;
        circuit = new Circuit(port, next, fullDuplex);
        sentOpen = OrderedSet.OPN.word(next.alpa, fullDuplex ? port.alpa : next.alpa);
        tenancyCircuits++;
        enter(OPEN);
        port.out().signal(sentOpen);
        circuit.grant();
    }

    private void opened(int source) {
        boolean answers = source != port.alpa && port.settings.fullDuplex();
        circuit = new Circuit(port, answers ? queue.to(source) : null, true);
        enter(OPENED);
        advance();
    }

    private void serveAsOwner() {
        if (!circuit.isAnswered()) {
            return;
        }
        boolean othersNeedLoop = arbiter.othersWait() || queue.hasTurnBesides(circuit.peer()) || sequence != NO_WORD;
        int sent = circuit.send(Math.min(
                TENANCY_FRAMES - tenancyFrames, othersNeedLoop ? BURST_FRAMES - circuit.sent() : TENANCY_FRAMES));
        tenancyFrames += sent;
        if (othersNeedLoop || tenancyFrames >= TENANCY_FRAMES || (!circuit.takesFrames() && !circuit.hasFrames())) {
            close();
            return;
        }
        if (receiving) {
            circuit.grant();
        }
        if (sent > 0) {
            linger.restart();
        }
    }

    private void serveAsRecipient() {
        circuit.send(TENANCY_FRAMES);
        if (receiving) {
            circuit.grant();
        } else {
            close();
            return;
        }
        seekLoop(circuit.peer());
    }

    private void close() {
        enter(arbiter.ownsLoop() && mayTransfer() ? TRANSFER : XMITTED_CLOSE);
        port.out().signal(CLS);
    }

    private boolean mayTransfer() {
        return arbiter.mayTransfer()
                && queue.hasTurnBesides(null)
                && sequence == NO_WORD
                && tenancyFrames < TENANCY_FRAMES
                && tenancyCircuits < TENANCY_CIRCUITS;
    }

    private void noteRefusal() {
        TransmitQueue.Destination peer = circuit.peer();
        if (arbiter.ownsLoop() && !circuit.isAnswered() && peer != null) {
            port.counts.increment(LoopCount.CREDIT_STALL);
            peer.onRefused();
        }
    }

    private void failOpen() {
        port.counts.increment(LoopCount.OPEN_FAILED);
        requireNonNull(circuit.peer()).onUnreachable();
        close();
    }

    private void monitor() {
        circuit = noCircuit;
        sentOpen = NO_WORD;
        enter(MONITORING);
        arbiter.release();
        advance();
    }

    private void onNoAnswer() {
        if (port.state == OPEN) {
            failOpen();
        } else {
            close();
        }
    }

    private void onNoProgress() {
        port.counts.increment(LoopCount.LOOP_TIMEOUT);
        onStuck.run();
    }

    private void enter(LoopState state) {
        port.state = state;
        progress.stop();
        answer.stop();
        linger.stop();
        switch (state) {
            case OPEN, OPENED -> answer.restart();
            case ARBITRATION_WON, XMITTED_CLOSE, TRANSFER -> progress.restart();
            default -> {}
        }
    }
}
