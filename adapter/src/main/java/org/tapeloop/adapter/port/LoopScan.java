package org.tapeloop.adapter.port;

import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.loop.Alpa;
import org.tapeloop.fc.port.Attachment;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.RemotePort;
import org.tapeloop.fc.statistics.LogoutCause;
import org.tapeloop.fc.statistics.Outcome;

/**
 * What a card does by itself after one LIP. It sends ADISC to each port on its loop that it was logged in to, and on a
 * private loop it logs in to the others. Finding ports on a fabric is the driver's work.
 */
final class LoopScan {
    private static final int ATTEMPTS = 4;
    private static final Duration RETRY_DELAY = Duration.ofMillis(200);

    private final LocalPort port;
    private final PortDatabase database;
    private final PortLogins logins;
    private final Runnable whenDone;
    private final Set<Integer> unfinished = new LinkedHashSet<>();
    private boolean cancelled;

    LoopScan(LocalPort port, PortDatabase database, PortLogins logins, Runnable whenDone) {
        this.port = port;
        this.database = database;
        this.logins = logins;
        this.whenDone = whenDone;
    }

    void start() {
        LinkEvent.LoopUp loop = port.loop();
        if (loop != null) {
            // Without a position map every address is tried. The OPN to an unused one comes back round the loop.
            List<Integer> present = loop.positionMap().isEmpty() ? Alpa.ALL : loop.positionMap();
            for (RemotePort remote : port.logins().all()) {
                if (remote.isSuspended() && present.contains(remote.portId() & 0xFF)) {
                    unfinished.add(remote.portId());
                } else if (remote.isSuspended()) {
                    port.logins().end(remote.portId(), LogoutCause.GONE);
                }
            }
            if (port.attachment() == Attachment.PRIVATE_LOOP) {
                unfinished.addAll(present);
                unfinished.removeAll(List.of(Alpa.FL_PORT, loop.alpa()));
            }
        }
        if (unfinished.isEmpty()) {
            whenDone.run();
        }
        List.copyOf(unfinished).forEach(portId -> visit(portId, 1));
    }

    /** Another LIP has come. A request that is on its way is still sent again, but nothing follows it. */
    void cancel() {
        cancelled = true;
    }

    private void visit(int portId, int attempt) {
        if (cancelled) {
            return;
        }
        PortEntry entry = database.at(portId);
        RemotePort remote = entry == null ? null : entry.login;
        if (entry != null && remote != null && remote.isSuspended()) {
            logins.authenticate(entry, result -> next(portId, attempt, result));
        } else if (port.attachment() != Attachment.PRIVATE_LOOP
                || (entry != null && entry.state == PortEntry.State.PRLI_COMPLETE)) {
            finish(portId);
        } else if (entry != null && entry.state == PortEntry.State.PLOGI_PENDING) {
            // An earlier scan or the driver has a PLOGI under way, which always ends.
            port.scheduler().schedule(RETRY_DELAY, () -> visit(portId, attempt));
        } else {
            PortEntry added = entry == null ? database.addLocal(portId) : entry;
            if (added == null) {
                finish(portId);
            } else {
                logins.login(added, true, true, result -> next(portId, attempt, result));
            }
        }
    }

    private void next(int portId, int attempt, LoginResult result) {
        if (cancelled) {
            return;
        }
        boolean absent = result instanceof LoginResult.Failed failed
                && failed.reply().equals(new Reply.Failed(Outcome.UNREACHABLE));
        if (absent || (attempt == ATTEMPTS && !(result instanceof LoginResult.Done))) {
            port.logins().end(portId, LogoutCause.GONE);
            finish(portId);
        } else if (result instanceof LoginResult.Failed) {
            port.scheduler().schedule(RETRY_DELAY.multipliedBy(attempt), () -> visit(portId, attempt + 1));
        } else {
            port.scheduler().execute(() -> visit(portId, result instanceof LoginResult.Done ? attempt : attempt + 1));
        }
    }

    private void finish(int portId) {
        if (unfinished.remove(portId) && unfinished.isEmpty()) {
            whenDone.run();
        }
    }
}
