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

/** Decides which addresses to visit: those of the loop map on a private loop, and the name server's on a fabric. */
final class Discovery {
    private static final int HIGHEST_ALPA = 0xEF;
    private static final Duration QUERY_RETRY_DELAY = Duration.ofSeconds(1);

    private final FcpInitiator initiator;
    private final LocalPort port;
    private final Map<Integer, PortVisit> visits = new LinkedHashMap<>();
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

    PortVisit visit(int portId) {
        return visits.computeIfAbsent(portId, id -> new PortVisit(initiator, id));
    }

    boolean isSettled() {
        return port.isOnline()
                && !querying
                && !nextQuery.isRunning()
                && visits.values().stream().allMatch(PortVisit::isDone);
    }

    void stop() {
        nextQuery.stop();
        queryAgain = false;
        visits.values().forEach(PortVisit::cancel);
    }

    /** Visits whatever is not logged in and authenticated. */
    void scan() {
        if (!port.isOnline()) {
            return;
        }
        for (RemotePort remote : port.logins().all()) {
            if (visit(remote.portId()).isUnfinished()) {
                visit(remote.portId()).begin(PortVisit.Step.AUTHENTICATE);
            }
        }
        LinkEvent.LoopUp loop = port.loop();
        if (port.attachment() == Attachment.PRIVATE_LOOP && loop != null) {
            // Without a map, every address is tried, and the OPNs for the empty ones come back.
            List<Integer> alpas = loop.positionMap().isEmpty()
                    ? IntStream.rangeClosed(1, HIGHEST_ALPA).boxed().toList()
                    : loop.positionMap();
            reconcile(alpas, PortVisit.Step.AUTHENTICATE);
        } else if (port.attachment() != Attachment.MULTIPOINT) {
            askNameServer();
        }
    }

    /** A port that the fabric names may have been replaced or restarted, which only ADISC shows. */
    void onStateChange(Rscn change) {
        for (RemotePort remote : port.logins().all()) {
            if (change.covers(remote.portId()) && visit(remote.portId()).isDone()) {
                visit(remote.portId()).begin(PortVisit.Step.AUTHENTICATE);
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
                                reconcile(listed, PortVisit.Step.PORT_LOGIN);
                            }
                        });
    }

    /** Null if there is no answer to go by. */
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

    private void reconcile(List<Integer> present, PortVisit.Step first) {
        Set<Integer> others = new LinkedHashSet<>(present);
        others.remove(port.portId());
        others.remove(0);
        for (int portId : List.copyOf(visits.keySet())) {
            if (!others.contains(portId) && !isPrivateNeighbour(portId)) {
                port.logins().end(portId, LogoutCause.GONE);
                forget(portId);
            }
        }
        others.stream()
                .limit(Logins.MAX_LOGINS)
                .map(this::visit)
                .filter(PortVisit::isUnfinished)
                .forEach(visit -> visit.begin(first));
    }

    /** A private port on a public loop is in no name server. */
    private boolean isPrivateNeighbour(int portId) {
        LinkEvent.LoopUp loop = port.loop();
        return loop != null && loop.positionMap().contains(portId);
    }

    /** Drops what is known of an address that has gone for good. */
    void forget(int portId) {
        PortVisit visit = visits.remove(portId);
        if (visit != null) {
            visit.cancel();
        }
    }
}
