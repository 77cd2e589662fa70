package org.tapeloop.fc.loop;

import static org.tapeloop.fc.loop.PortContext.ARB_F0;
import static org.tapeloop.fc.loop.PortContext.CLS;
import static org.tapeloop.fc.loop.PortContext.IDLE;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.loop.InitFrame.Step;
import org.tapeloop.runtime.Timer;

/**
 * One pass of the OPEN-INIT procedure, from LISM to CLS. Another LIP abandons the pass. The port whose LISM comes back
 * to it is the loop master. It sends ARB(F0), then LIFA to LILP, each when the one before has come back, and then CLS.
 */
final class AddressAssignment {
    private static final Logger LOG = LoggerFactory.getLogger(AddressAssignment.class);

    /** What the pass has learned about the loop. The port's own address is in the {@link AddressClaim}. */
    record Result(List<Integer> positionMap, boolean loginRequired) {}

    private enum Role {
        UNDECIDED,
        MASTER,
        MEMBER
    }

    private final PortContext port;
    private final AddressClaim claim;
    private final Runnable onProgress;
    private final Timer repeat;
    private final InitFrame ownLism;
    private InitFrame bestLism;
    private Role role = Role.UNDECIDED;

    /** The last step that this port sent. */
    private Step step = Step.LISM;

    private boolean closing;
    private List<Integer> positionMap = List.of();
    private boolean loginRequired;

    AddressAssignment(PortContext port, AddressClaim claim, Runnable onProgress) {
        this.port = port;
        this.claim = claim;
        this.onProgress = onProgress;
        repeat = new Timer(port.scheduler);
        ownLism = InitFrame.lism(port.settings);
        bestLism = ownLism;
    }

    void start() {
        sendLism(Timeouts.AL_TIME);
        onHold();
    }

    void cancel() {
        repeat.stop();
    }

    void onHold() {
        boolean announcement = port.received == ARB_F0;
        if (role == Role.MASTER) {
            if (announcement && step == Step.LISM) {
                port.hold(IDLE);
                fillAndSend(InitFrame.primed(Step.LIFA));
            }
        } else if (announcement) {
            if (role == Role.UNDECIDED) {
                decide(Role.MEMBER);
            }
            port.hold(ARB_F0);
        } else {
            port.hold(IDLE);
        }
    }

    void onFrame(InitFrame frame) {
        switch (role) {
            case UNDECIDED -> {
                if (frame.step() == Step.LISM) {
                    onLism(frame);
                }
            }
            case MEMBER -> {
                if (frame.step().follows(step)) {
                    fillAndSend(frame);
                }
            }
            case MASTER -> {
                if (frame.step() == step && !closing) {
                    onReturn(frame);
                }
            }
        }
    }

    /** Returns null if it is too early for a CLS. */
    @Nullable
    Result onClose() {
        if (role == Role.MEMBER && step.compareTo(Step.LISA) >= 0) {
            port.hold(IDLE);
            port.out().signal(CLS);
        } else if (!closing) {
            return null;
        }
        return new Result(positionMap, loginRequired);
    }

    /**
     * Sends LISM, and repeats it at growing intervals. The standard repeats it without pause, but a repeat is needed
     * here only for a port that was still idling.
     */
    private void sendLism(Duration pause) {
        port.out().frame(bestLism.toFrame(port.settings));
        Duration next = pause.compareTo(Timeouts.MAX_AL_TIME) < 0 ? pause.multipliedBy(2) : pause;
        repeat.start(pause, () -> sendLism(next));
    }

    private void onLism(InitFrame lism) {
        if (lism.compareLism(bestLism) < 0) {
            bestLism = lism;
            onProgress.run();
            sendLism(Timeouts.AL_TIME);
        } else if (lism.compareLism(ownLism) == 0 && bestLism.compareLism(ownLism) == 0) {
            decide(Role.MASTER);
            port.hold(ARB_F0);
        }
    }

    private void decide(Role decided) {
        role = decided;
        repeat.stop();
        onProgress.run();
    }

    private void onReturn(InitFrame frame) {
        switch (frame.step()) {
            case LISM -> {} // a repeat
            case LIFA -> fillAndSend(frame.as(Step.LIPA));
            case LIPA -> fillAndSend(frame.as(Step.LIHA));
            case LIHA -> fillAndSend(frame.as(Step.LISA));
            case LISA -> {
                if (frame.mapSupported()) {
                    fillAndSend(InitFrame.primed(Step.LIRP));
                } else {
                    close();
                }
            }
            case LIRP -> fillAndSend(frame.as(Step.LILP));
            case LILP -> {
                if (frame.positions().equals(positionMap)) {
                    close();
                } else {
                    LOG.warn(
                            "{}: the loop has a second master; does another port have the name {}?",
                            port.settings.name(),
                            port.settings.portName());
                }
            }
        }
    }

    private void fillAndSend(InitFrame frame) {
        step = frame.step();
        if (step == Step.LILP) {
            positionMap = frame.positions();
        } else if (step == Step.LIRP) {
            frame.addPosition(claim.claimed());
        } else {
            claim.claim(frame);
            loginRequired = frame.loginRequired();
        }
        onProgress.run();
        port.out().frame(frame.toFrame(port.settings));
    }

    private void close() {
        closing = true;
        onProgress.run();
        port.out().signal(CLS);
    }
}
