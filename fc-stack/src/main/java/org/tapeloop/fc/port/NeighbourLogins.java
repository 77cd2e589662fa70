package org.tapeloop.fc.port;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.LoginParameters;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.exchange.Request;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.statistics.LoginKind;
import org.tapeloop.fc.statistics.LogoutCause;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/**
 * Logins between VN2VN neighbours (FC-BB-6): either sends FLOGI, then the one with the higher port name sends PLOGI.
 * That is so for a target too, which on a loop or a fabric never sends PLOGI.
 */
final class NeighbourLogins {
    /** A target waits this long for the host's FLOGI before it sends its own, so that the two do not cross. */
    private static final Duration TARGET_DELAY = Duration.ofSeconds(1);

    private static final Duration BUSY_DELAY = Duration.ofMillis(100);
    private static final Duration RETRY_DELAY = Duration.ofSeconds(2);
    private static final Duration REFUSED_DELAY = Duration.ofSeconds(10);
    private static final int PLOGI_ATTEMPTS = 5;

    /** After this many FLOGIs a target waits for the host to send one. An initiator goes on trying. */
    private static final int TARGET_ATTEMPTS = 3;

    private final LocalPort port;
    private final Scheduler scheduler;
    private final Map<Integer, Neighbour> neighbours = new HashMap<>();

    NeighbourLogins(LocalPort port, Scheduler scheduler) {
        this.port = port;
        this.scheduler = scheduler;
    }

    void onFound(int portId) {
        if (!neighbours.containsKey(portId)) {
            neighbour(portId).restart(isTarget() ? TARGET_DELAY : Duration.ZERO);
        }
    }

    void onLost(int portId) {
        Neighbour gone = neighbours.remove(portId);
        if (gone != null) {
            gone.cancel();
        }
    }

    void clear() {
        List.copyOf(neighbours.keySet()).forEach(this::onLost);
    }

    boolean areAllLoggedIn() {
        return neighbours.values().stream().allMatch(Neighbour::isSettled);
    }

    void onLoggedOut(RemotePort remote) {
        Neighbour neighbour = neighbours.get(remote.portId());
        if (neighbour != null && !isTarget()) {
            neighbour.restart(port.security().hasFailed(remote.portId()) ? REFUSED_DELAY : BUSY_DELAY);
        }
    }

    /** Answers a neighbour's FLOGI. The link has already dropped those of any other port. */
    void onFabricLogin(Request request) throws MalformedFrameException {
        int portId = request.header().sId();
        Wwn portName = LoginParameters.read(request.payload()).portName();
        if (port.logins().find(portId) != null) {
            port.logins().end(portId, LogoutCause.NEW_LOGIN);
        }
        LsRjt refusal = port.security().refusal(portId, portName, true);
        if (refusal != null) {
            request.reject(refusal);
            return;
        }
        request.accept(port.fabricLoginParameters().encode(ElsCommand.LS_ACC));
        neighbour(portId).fabricLoginDone(portName);
    }

    private Neighbour neighbour(int portId) {
        return neighbours.computeIfAbsent(portId, Neighbour::new);
    }

    private boolean isTarget() {
        return port.fc4().role() == Fc4Role.TARGET;
    }

    private final class Neighbour {
        private final int portId;
        private final Timer timer = new Timer(scheduler);
        private int epoch;
        private int flogiAttempts;

        Neighbour(int portId) {
            this.portId = portId;
        }

        void cancel() {
            epoch++;
            timer.stop();
        }

        void restart(Duration delay) {
            cancel();
            timer.start(delay, this::sendFlogi);
        }

        private boolean isLoggedIn() {
            return port.logins().find(portId) != null;
        }

        private boolean isSettled() {
            RemotePort remote = port.logins().find(portId);
            return (remote != null && remote.isAdmitted()) || port.security().hasFailed(portId);
        }

        private void sendFlogi() {
            if (isLoggedIn() || (isTarget() && ++flogiAttempts > TARGET_ATTEMPTS)) {
                return;
            }
            int asked = epoch;
            port.request(port.routeTo(portId), port.fabricLoginParameters().encode(ElsCommand.FLOGI), reply -> {
                if (asked == epoch) {
                    onFlogiReply(reply);
                }
            });
        }

        private void onFlogiReply(Reply reply) {
            try {
                if (reply instanceof Reply.Accepted accepted) {
                    fabricLoginDone(LoginParameters.read(accepted.payload()).portName());
                    return;
                }
            } catch (MalformedFrameException e) {
                port.statistics().drops.increment(e.reason());
            }
            restart(port.security().isRefusedBy(portId, reply) ? REFUSED_DELAY : RETRY_DELAY);
        }

        void fabricLoginDone(Wwn portName) {
            cancel();
            if (!port.security().gate.admits(portName)) {
                return;
            }
            port.statistics().logins.increment(LoginKind.FLOGI);
            if (Long.compareUnsigned(port.identity().portName().bits(), portName.bits()) > 0) {
                sendPlogi(portName, 1);
            } else {
                restart(port.timeouts().reply());
            }
        }

        /**
         * Sends PLOGI, and retries soon. Linux handles FIP and FCoE on different threads, so it may see the PLOGI
         * before the FLOGI's accept and reject it as busy.
         */
        private void sendPlogi(Wwn portName, int attempt) {
            if (isLoggedIn()) {
                return;
            }
            int asked = epoch;
            port.logins().login(portId, portName, reply -> {
                if (asked != epoch || isLoggedIn()) {
                    return;
                }
                if (port.security().isRefusedBy(portId, reply)) {
                    restart(REFUSED_DELAY);
                } else if (attempt < PLOGI_ATTEMPTS) {
                    timer.start(BUSY_DELAY.multipliedBy(attempt), () -> sendPlogi(portName, attempt + 1));
                } else {
                    restart(RETRY_DELAY);
                }
            });
        }
    }
}
