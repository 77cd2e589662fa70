package org.tapeloop.fc.fcp.initiator;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.Rscn;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.exchange.Service;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.gs.CtMessage;
import org.tapeloop.fc.gs.NameServerRequests;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.port.Attachment;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.Logins;
import org.tapeloop.fc.port.RemotePort;
import org.tapeloop.fc.statistics.LogoutCause;
import org.tapeloop.runtime.Timer;

/**
 * Finds the addresses that may be targets, and starts a {@link TargetLogin} for each. They come from the position map
 * on a private loop, and from the name server on a fabric.
 */
final class Discovery {
    private static final int HIGHEST_ALPA = 0xEF;
    private static final Duration QUERY_RETRY_DELAY = Duration.ofSeconds(1);

    private final FcpInitiator initiator;
    private final LocalPort port;
    private final Map<Integer, TargetLogin> targetLogins = new LinkedHashMap<>();
    private final Timer nextQuery;
    private boolean querying;
    private boolean queryAgain;

    /** Asking for targets alone keeps hosts from logging in to each other. A switch that lacks GID_FF gets GID_FT. */
    private boolean targetsOnly = true;

    Discovery(FcpInitiator initiator, LocalPort port) {
        this.initiator = initiator;
        this.port = port;
        nextQuery = new Timer(port.scheduler());
    }

    TargetLogin loginFor(int portId) {
        return targetLogins.computeIfAbsent(portId, id -> new TargetLogin(initiator, id));
    }

    boolean isSettled() {
        return port.isOnline()
                && !querying
                && !nextQuery.isRunning()
                && targetLogins.values().stream().allMatch(TargetLogin::isDone);
    }

    void stop() {
        nextQuery.stop();
        queryAgain = false;
        targetLogins.values().forEach(TargetLogin::cancel);
    }

    /** Starts a login with every address that is not logged in and authenticated. */
    void scan() {
        if (!port.isOnline()) {
            return;
        }
        for (RemotePort remote : port.logins().all()) {
            if (loginFor(remote.portId()).isUnfinished()) {
                loginFor(remote.portId()).begin(TargetLogin.Step.AUTHENTICATE);
            }
        }
        LinkEvent.LoopUp loop = port.loop();
        if (port.attachment() == Attachment.PRIVATE_LOOP && loop != null) {
            // Without a map every address is tried. The OPN to an unused one comes back round the loop.
            List<Integer> alpas = loop.positionMap().isEmpty()
                    ? IntStream.rangeClosed(1, HIGHEST_ALPA).boxed().toList()
                    : loop.positionMap();
            reconcile(alpas, TargetLogin.Step.AUTHENTICATE);
        } else if (port.attachment() != Attachment.MULTIPOINT) {
            askNameServer();
        }
    }

    /** Sends ADISC to each port that the RSCN names, since it may have been replaced or restarted. */
    void onStateChange(Rscn change) {
        for (RemotePort remote : port.logins().all()) {
            if (change.covers(remote.portId()) && loginFor(remote.portId()).isDone()) {
                loginFor(remote.portId()).begin(TargetLogin.Step.AUTHENTICATE);
            }
        }
        scan();
    }

    private void askNameServer() {
        if (querying) {
            queryAgain = true;
            return;
        }
        querying = true;
        queryAgain = false;
        port.exchanges()
                .request(
                        port.routeTo(PortId.DIRECTORY_SERVER),
                        Service.COMMON_TRANSPORT,
                        targetsOnly ? NameServerRequests.listFcpTargets() : NameServerRequests.listFcpPorts(),
                        0,
                        reply -> {
                            querying = false;
                            List<Integer> listed = portIdsIn(reply);
                            if (listed == null && targetsOnly && reply instanceof Reply.Accepted) {
                                targetsOnly = false;
                                askNameServer();
                            } else if (listed == null || queryAgain) {
                                nextQuery.start(listed == null ? QUERY_RETRY_DELAY : Duration.ZERO, initiator::rescan);
                            } else if (initiator.isOpen()) {
                                reconcile(listed, TargetLogin.Step.PORT_LOGIN);
                            }
                        });
    }

    /** The addresses in the name server's reply, or null if the query failed. */
    private static @Nullable List<Integer> portIdsIn(Reply reply) {
        try {
            CtMessage answer = reply instanceof Reply.Accepted accepted ? CtMessage.read(accepted.payload()) : null;
            if (answer != null && answer.code() == CtMessage.ACCEPT) {
                return NameServerRequests.readPortIds(answer);
            }
            return answer != null && NameServerRequests.isEmptyList(answer) ? List.of() : null;
        } catch (MalformedFrameException e) {
            return null;
        }
    }

    private void reconcile(List<Integer> present, TargetLogin.Step first) {
        Set<Integer> others = new LinkedHashSet<>(present);
        others.remove(port.portId());
        others.remove(0);
        for (int portId : List.copyOf(targetLogins.keySet())) {
            if (!others.contains(portId) && !isPrivateNeighbour(portId)) {
                port.logins().end(portId, LogoutCause.GONE);
                forget(portId);
            }
        }
        others.stream()
                .limit(Logins.MAX_LOGINS)
                .map(this::loginFor)
                .filter(TargetLogin::isUnfinished)
                .forEach(login -> login.begin(first));
    }

    /** Whether the address is a bare AL_PA on our loop. The name server does not list private ports. */
    private boolean isPrivateNeighbour(int portId) {
        LinkEvent.LoopUp loop = port.loop();
        return loop != null && loop.positionMap().contains(portId);
    }

    /** Drops what is known of an address that has gone for good. */
    void forget(int portId) {
        TargetLogin login = targetLogins.remove(portId);
        if (login != null) {
            login.cancel();
        }
    }
}
