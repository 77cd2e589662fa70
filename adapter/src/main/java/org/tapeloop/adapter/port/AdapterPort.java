package org.tapeloop.adapter.port;

import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.Fan;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.els.ProcessPage;
import org.tapeloop.fc.els.Rscn;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.exchange.Request;
import org.tapeloop.fc.exchange.Service;
import org.tapeloop.fc.fcp.FcpParameters;
import org.tapeloop.fc.fcp.initiator.FcpInitiator;
import org.tapeloop.fc.fcp.initiator.ImagePair;
import org.tapeloop.fc.fcp.initiator.InitiatorTasks;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.link.ForwardingLink;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.loop.Alpa;
import org.tapeloop.fc.loop.Lip;
import org.tapeloop.fc.port.Attachment;
import org.tapeloop.fc.port.Fc4;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.fc.port.RemotePort;
import org.tapeloop.fc.statistics.LogoutCause;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.runtime.Scheduler;

/**
 * The adapter's port from one start of the firmware to the next reset. By itself it does what a card does: loop
 * initialization, FLOGI, SCR and a {@link LoopScan}. It turns what happens on the link into {@link PortEvents}.
 */
public final class AdapterPort {
    private static final int NEIGHBOUR_ATTEMPTS = 6;

    private final LocalPort port;
    private final PacedEvents events;
    private final PortDatabase database = new PortDatabase();
    private final Initiator initiator = new Initiator();
    private final InitiatorTasks tasks;
    private final LinkRequests requests;
    private final PortLogins logins;
    private @Nullable LoopScan scan;
    private @Nullable Fan fabric;
    private boolean linkUp;
    private boolean ready;
    private long lips;

    /** Makes a port that is off its link until {@link #start}. With {@code fcTape} it offers FCP-2's recovery. */
    public AdapterPort(
            PortIdentity identity,
            Link link,
            PortStatistics statistics,
            Scheduler scheduler,
            ByteBufAllocator allocator,
            boolean fcTape,
            PortEvents driver) {
        port = new LocalPort(identity, new WatchedLink(link), scheduler, statistics, true);
        events = new PacedEvents(driver, scheduler, () -> port.fabricNames() != null);
        tasks = new InitiatorTasks(
                port, allocator, fcTape ? FcpInitiator.FULL_RECOVERY : new FcpParameters(0), initiator);
        requests = new LinkRequests(port);
        logins = new PortLogins(port, database, tasks, requests, events);
    }

    public void start() {
        port.start(initiator);
    }

    /** Leaves the link without LOGO, as a card does when it is reset. */
    public void stop() {
        port.stop();
        onLinkDown();
    }

    /** Sends a LIP. A link that is no loop is taken down and brought up, which ends every login. */
    public void initializeLink() {
        LinkEvent.LoopUp loop = port.loop();
        if (!port.link().initializeLoop(Lip.F7, Lip.source(loop == null ? Alpa.NONE : loop.alpa()))) {
            stop();
            start();
        }
    }

    /** Sends a request that the driver has written, and gives it the reply unread. */
    public void passThrough(int portId, Service service, byte[] payload, Consumer<Reply> then) {
        Runnable noteSearch = PortId.isWellKnown(portId) ? events::onFabricRequest : () -> {};
        noteSearch.run();
        requests.sendTo(
                portId,
                onReply -> port.exchanges()
                        .request(port.routeTo(portId), service, Unpooled.wrappedBuffer(payload), 0, onReply),
                reply -> {
                    noteSearch.run();
                    then.accept(reply);
                });
    }

    /** Whether the port has its address, and has made or confirmed the logins that are its own work. */
    public boolean isReady() {
        return ready;
    }

    /** Whether it can take another request. One that the driver has aborted holds its exchange for some seconds more. */
    public boolean hasRoom() {
        return port.exchanges().hasRoomForCommand() && !requests.isFull();
    }

    public boolean isLinkUp() {
        return linkUp;
    }

    public long lips() {
        return lips;
    }

    public LocalPort local() {
        return port;
    }

    public PortDatabase database() {
        return database;
    }

    public PortLogins logins() {
        return logins;
    }

    public InitiatorTasks tasks() {
        return tasks;
    }

    private void unsettle() {
        ready = false;
        if (scan != null) {
            scan.cancel();
        }
    }

    private void onLinkUp() {
        if (!linkUp) {
            linkUp = true;
            events.onLinkUp();
        }
    }

    private void onLinkDown() {
        unsettle();
        requests.fail();
        logins.forgetServers();
        if (linkUp) {
            linkUp = false;
            events.onLinkDown();
        }
    }

    /** Makes the driver search again when there has been no LIP. It does so only after it has heard of one. */
    private void announceChange() {
        unsettle();
        if (port.attachment() == Attachment.FABRIC) {
            events.onPointToPoint();
        } else {
            events.onLip();
        }
    }

    /** No such card speaks VN2VN, so the driver is shown the neighbours as ports of a private loop. */
    private void examineNeighbour(PortEntry entry, int attempt) {
        logins.processLogin(entry, result -> {
            if (result instanceof LoginResult.Failed && attempt < NEIGHBOUR_ATTEMPTS) {
                port.scheduler().schedule(Duration.ofSeconds(attempt), () -> examineNeighbour(entry, attempt + 1));
            } else if (entry.pair != null && port.isOnline()) {
                announceChange();
                becomeReady();
            }
        });
    }

    private void becomeReady() {
        ready = true;
        events.onReady();
    }

    /** Tells the driver of the link's events before the port acts on them, so that a LIP comes before its logouts. */
    private final class WatchedLink extends ForwardingLink {
        WatchedLink(Link link) {
            super(link);
        }

        @Override
        public void start(Listener listener) {
            super.start(new Listener() {
                @Override
                public void onFrame(Frame frame) {
                    listener.onFrame(frame);
                }

                @Override
                public void onEvent(LinkEvent event) {
                    follow(event);
                    listener.onEvent(event);
                }
            });
        }

        private void follow(LinkEvent event) {
            if (event instanceof LinkEvent.LoopInitializing) {
                lips++;
                unsettle();
                events.onLip();
                logins.onLip();
            } else if (event instanceof LinkEvent.LoopUp) {
                onLinkUp();
            } else if (event instanceof LinkEvent.MultipointUp) {
                announceChange();
                onLinkUp();
            } else if (event instanceof LinkEvent.FabricUp) {
                unsettle();
                events.onPointToPoint();
                onLinkUp();
            } else if (event instanceof LinkEvent.Down) {
                onLinkDown();
            }
        }
    }

    private final class Initiator implements Fc4, InitiatorTasks.Owner {
        @Override
        public Fc4Role role() {
            return Fc4Role.INITIATOR;
        }

        @Override
        public boolean registersWithNameServer() {
            return false;
        }

        @Override
        @SuppressWarnings("ReferenceEquality") // a new login to the same fabric has equal names
        public void onOnline() {
            if (ready) {
                announceChange();
            }
            unsettle();
            if (port.fabricNames() != fabric) {
                fabric = port.fabricNames();
                logins.forgetServers();
            }
            scan = new LoopScan(port, database, logins, AdapterPort.this::becomeReady);
            // Its ADISCs go first, since a port discards other requests until it has had one.
            scan.start();
            requests.resume();
        }

        @Override
        public void onLogin(RemotePort remote) {
            boolean multipoint = port.attachment() == Attachment.MULTIPOINT;
            PortEntry entry = logins.onLogin(remote, multipoint || port.attachment() == Attachment.PRIVATE_LOOP);
            if (multipoint && entry != null) {
                port.scheduler().execute(() -> examineNeighbour(entry, 1));
            }
        }

        @Override
        public void onLogout(RemotePort remote, LogoutCause cause) {
            logins.onLogout(remote, cause);
        }

        @Override
        public void onAuthenticated(RemotePort remote) {
            tasks.onAuthenticated(remote);
        }

        @Override
        public void onStateChange(Rscn change) {
            change.pages().forEach(events::onStateChange);
        }

        @Override
        public ProcessPage onProcessLogin(RemotePort remote, ProcessPage request) {
            return logins.onProcessLogin(remote, request);
        }

        @Override
        public boolean onProcessLogout(RemotePort remote) {
            return logins.onProcessLogout(remote);
        }

        @Override
        public void onGlobalProcessLogout() {
            port.logins().all().forEach(logins::onProcessLogout);
        }

        @Override
        public void onNewExchange(RemotePort remote, Frame first) {
            port.statistics().drops.increment(Drop.UNSUPPORTED);
        }

        @Override
        public void onRecoveryRequest(RemotePort remote, Request request) {
            request.reject(LsRjt.NOT_SUPPORTED);
        }

        @Override
        public boolean isCurrent(ImagePair pair) {
            return database.isCurrent(pair);
        }

        /** A scan never leaves a login suspended: it resumes each one or ends it. */
        @Override
        public void onStillSuspended(RemotePort remote) {}
    }
}
