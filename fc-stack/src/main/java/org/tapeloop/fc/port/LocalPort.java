package org.tapeloop.fc.port;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.els.Adisc;
import org.tapeloop.fc.els.Fan;
import org.tapeloop.fc.els.LoginParameters;
import org.tapeloop.fc.exchange.ExchangeManager;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.exchange.Request;
import org.tapeloop.fc.exchange.Route;
import org.tapeloop.fc.exchange.Service;
import org.tapeloop.fc.exchange.Timeouts;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.statistics.LogoutCause;
import org.tapeloop.fc.statistics.Outcome;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.runtime.Scheduler;

/**
 * One Nx_Port on any link. It handles the link's events and holds the port's address. Incoming frames go to
 * {@link FrameFilter}, link service requests to {@link LinkServices}, and logins are kept by {@link Logins},
 * {@link FabricLogin} and {@link NeighbourLogins}.
 */
public final class LocalPort {
    private static final Logger LOG = LoggerFactory.getLogger(LocalPort.class);
    private static final int FL_PORT_ALPA = 0;

    private final PortIdentity identity;
    private final Link link;
    private final Scheduler scheduler;
    private final boolean publicLoop;
    private final PortStatistics statistics;
    private final ExchangeManager exchanges;
    private final Logins logins;
    private final LinkServices services;
    private final Security security;
    private final FabricLogin fabric;
    private final NeighbourLogins neighbours;

    private @Nullable Fc4 fc4;
    private LinkEvent.@Nullable LoopUp loop;
    private Timeouts timeouts = Timeouts.PRIVATE;
    private int fabricReceiveBytes = Frame.MAX_PAYLOAD_BYTES;

    // Volatile for health checks and metrics.
    private volatile Attachment attachment = Attachment.NONE;
    private volatile int portId;
    private volatile boolean online;

    /**
     * Makes a port that is off its link until {@link #start}.
     *
     * @param publicLoop on a loop, log in to a fabric if an FL_Port is there
     */
    public LocalPort(
            PortIdentity identity, Link link, Scheduler scheduler, PortStatistics statistics, boolean publicLoop) {
        this(identity, link, scheduler, statistics, publicLoop, Gate.OPEN);
    }

    /** Makes a port whose logins {@code gate} controls. */
    public LocalPort(
            PortIdentity identity,
            Link link,
            Scheduler scheduler,
            PortStatistics statistics,
            boolean publicLoop,
            Gate gate) {
        this.identity = identity;
        this.link = link;
        this.scheduler = scheduler;
        this.statistics = statistics;
        this.publicLoop = publicLoop;
        exchanges = new ExchangeManager(scheduler, new ExchangeOwner(), statistics);
        logins = new Logins(this, scheduler);
        security = new Security(this, gate);
        services = new LinkServices(this, logins, scheduler);
        fabric = new FabricLogin(this, scheduler);
        neighbours = new NeighbourLogins(this, scheduler);
    }

    public void start(Fc4 upperLevel) {
        fc4 = upperLevel;
        FrameFilter filter = new FrameFilter(this);
        link.start(new Link.Listener() {
            @Override
            public void onFrame(Frame frame) {
                try {
                    filter.receive(frame);
                } finally {
                    frame.release();
                }
            }

            @Override
            public void onEvent(LinkEvent event) {
                follow(event);
            }
        });
    }

    /** Leaves the link without sending LOGO, as at power-off. */
    public void stop() {
        link.stop();
        loseAddress(LogoutCause.LINK);
    }

    private void follow(LinkEvent event) {
        if (event instanceof LinkEvent.Writable) {
            exchanges.resumeSending();
        } else if (event instanceof LinkEvent.LoopInitializing lip) {
            loopInitializing(lip.reset());
        } else if (event instanceof LinkEvent.LoopUp up) {
            loopUp(up);
        } else if (event instanceof LinkEvent.MultipointUp up) {
            loseAddress(LogoutCause.LINK);
            portId = up.portId();
            attachment = Attachment.MULTIPOINT;
            goOnline();
        } else if (event instanceof LinkEvent.FabricUp) {
            loseAddress(LogoutCause.LINK);
            fabric.start();
        } else if (event instanceof LinkEvent.Down) {
            if (attachment != Attachment.NONE) {
                LOG.info("{}: link down", this);
            }
            loseAddress(LogoutCause.LINK);
        } else if (event instanceof LinkEvent.PeerFound peer) {
            neighbours.onFound(peer.portId());
        } else if (event instanceof LinkEvent.PeerLost peer) {
            neighbours.onLost(peer.portId());
            logins.end(peer.portId(), LogoutCause.GONE);
        } else if (event instanceof LinkEvent.Unreachable peer) {
            exchanges.closeRequests(id -> id == peer.portId(), Outcome.UNREACHABLE);
        }
    }

    private void loopInitializing(boolean reset) {
        online = false;
        if (reset) {
            LOG.info("{}: reset by LIP", this);
            loseAddress(LogoutCause.RESET);
            fc4().onLinkReset();
            return;
        }
        fabric.pause();
        logins.suspendAll();
        // Pending requests fail: the LIP may have destroyed their frames, and may give their addresses to other ports.
        exchanges.closeRequests(id -> true, Outcome.UNREACHABLE);
    }

    private void loopUp(LinkEvent.LoopUp up) {
        if (loop == null || loop.alpa() != up.alpa()) {
            loseAddress(LogoutCause.LINK);
        }
        loop = up;
        KeptFramePolicy.onLoopUp(link);
        logins.awaitAuthentication();
        if (!publicLoop || !(up.positionMap().isEmpty() || up.positionMap().contains(FL_PORT_ALPA))) {
            fabric.forget();
            leaveFabric();
            goOnline();
        } else if (up.loginRequired()) {
            fabric.start();
        } else {
            fabric.awaitFanOrStart();
        }
    }

    private void loseAddress(LogoutCause cause) {
        online = false;
        loop = null;
        fabric.forget();
        neighbours.clear();
        attachment = Attachment.NONE;
        logins.endAll(cause);
        exchanges.closeAll(Outcome.LOGGED_OUT);
        leaveFabric();
    }

    /** Drops the fabric address, leaving the AL_PA on a loop and no address elsewhere. Logins to the AL_PA stay. */
    void leaveFabric() {
        online = false;
        portId = loop == null ? 0 : loop.alpa();
        attachment = loop == null ? Attachment.NONE : Attachment.PRIVATE_LOOP;
        timeouts = Timeouts.PRIVATE;
        fabricReceiveBytes = Frame.MAX_PAYLOAD_BYTES;
        logins.endIf(remote -> remote.route().localId() != portId, LogoutCause.LINK);
    }

    void joinFabric(int assignedId, LoginParameters.Common fabricParameters) {
        portId = assignedId;
        attachment = loop == null ? Attachment.FABRIC : Attachment.PUBLIC_LOOP;
        timeouts = Timeouts.onFabric(fabricParameters.errorDetectTimeout());
        fabricReceiveBytes = fabricParameters.receiveBytes() & ~3;
        LOG.debug("{}: logged in to the fabric at {}", this, PortId.format(assignedId));
    }

    /**
     * Resumes the logins with ports beyond the FL_Port. They never saw the LIP and send no ADISC, so FAN does instead.
     */
    void fabricConfirmed() {
        logins.all().stream().filter(remote -> !isOnLocalLoop(remote.portId())).forEach(logins::resume);
        goOnline();
    }

    private boolean isOnLocalLoop(int otherId) {
        return otherId >>> 8 == 0 || otherId >>> 8 == portId >>> 8;
    }

    void goOnline() {
        online = true;
        KeptFramePolicy.onOnline(link, logins);
        fc4().onOnline();
    }

    /** Sends an extended link service. */
    public void request(Route route, ByteBuf payload, Consumer<Reply> then) {
        exchanges.request(route, Service.EXTENDED, payload, 0, then);
    }

    /** The route of the login with that port. Without a login, a route with a frame size that it must accept. */
    public Route routeTo(int remoteId) {
        RemotePort remote = logins.find(remoteId);
        if (remote != null) {
            return remote.route();
        }
        // Use our bare AL_PA for a private port. It would send its answer to a fabric address through the FL_Port, with
        // which it has no login.
        int localId = loop != null && remoteId >>> 8 == 0 ? loop.alpa() : portId;
        return new Route(
                localId, remoteId, PortId.isWellKnown(remoteId) ? sendBytes() : LoginParameters.MIN_RECEIVE_BYTES);
    }

    int sendBytes() {
        return Math.min(ServiceParameters.receiveBytes(link), fabricReceiveBytes);
    }

    public LoginParameters portLoginParameters(boolean withDhChap) {
        // Offer no larger a frame than the fabric can carry.
        return ServiceParameters.portLogin(identity, loop != null, sendBytes(), withDhChap);
    }

    LoginParameters fabricLoginParameters() {
        return ServiceParameters.fabricLogin(identity, loop != null, ServiceParameters.receiveBytes(link));
    }

    Adisc address(int localId) {
        return new Adisc(loop == null ? 0 : loop.hardAlpa(), identity.portName(), identity.nodeName(), localId);
    }

    public PortIdentity identity() {
        return identity;
    }

    /** Zero while the port has no address. Any thread may ask. */
    public int portId() {
        return portId;
    }

    /** Any thread may ask. */
    public Attachment attachment() {
        return attachment;
    }

    /** Whether others can find the port and log in. Any thread may ask. */
    public boolean isOnline() {
        return online;
    }

    /** Whether every VN2VN neighbour that the link has announced has logged in, or has failed to. */
    public boolean isLoggedInToNeighbours() {
        return neighbours.areAllLoggedIn();
    }

    /** The last loop initialization, if the link is a loop. */
    public LinkEvent.@Nullable LoopUp loop() {
        return loop;
    }

    /** The F_Port's names and the fabric's, while the port is logged in to one. Each FLOGI makes a new object. */
    public @Nullable Fan fabricNames() {
        return fabric.loggedInTo();
    }

    public Timeouts timeouts() {
        return timeouts;
    }

    public Scheduler scheduler() {
        return scheduler;
    }

    public PortStatistics statistics() {
        return statistics;
    }

    public ExchangeManager exchanges() {
        return exchanges;
    }

    public Logins logins() {
        return logins;
    }

    public Security security() {
        return security;
    }

    public Link link() {
        return link;
    }

    Fc4 fc4() {
        return requireNonNull(fc4, "the port has not been started");
    }

    FabricLogin fabric() {
        return fabric;
    }

    NeighbourLogins neighbours() {
        return neighbours;
    }

    @Override
    public String toString() {
        return identity.label();
    }

    private final class ExchangeOwner implements ExchangeManager.Owner {
        @Override
        public void transmit(Frame frame) {
            link.send(frame);
        }

        @Override
        public boolean isWritable(int remoteId) {
            return link.isWritable(remoteId);
        }

        @Override
        public boolean isSuspended(int remoteId) {
            return logins.isSuspended(remoteId);
        }

        @Override
        public Timeouts timeouts() {
            return timeouts;
        }

        @Override
        public void onRequest(Request request) {
            services.answer(request);
        }

        @Override
        public void onNewExchange(Frame first) {
            RemotePort remote = logins.find(first.header().sId());
            if (remote == null || first.header().type() != FcType.FCP) {
                statistics.drops.increment(Drop.UNSUPPORTED);
            } else {
                fc4().onNewExchange(remote, first);
            }
        }
    }
}
