package org.tapeloop.fc.fabric;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.exchange.ExchangeManager;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.TappedLink;
import org.tapeloop.fc.statistics.LoginKind;
import org.tapeloop.fc.statistics.LogoutCause;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.fc.statistics.Refusal;
import org.tapeloop.fc.statistics.RefusalLog;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.Scheduler;

/**
 * The switch: it checks where each frame comes from, and passes it to its destination's port or to a well-known server.
 * It keeps no frames, since its links queue them and {@link BackPressure} slows their senders. Class 3 only; E_Ports and
 * broadcast are left out, and of the management server there is only FDMI.
 */
public final class FabricSwitch {
    static final Duration E_D_TOV = Duration.ofSeconds(2);
    static final Duration R_A_TOV = Duration.ofSeconds(10);

    private static final Logger LOG = LoggerFactory.getLogger(FabricSwitch.class);

    /** A port's name is the switch's, with the port's number in these bits. */
    private static final int PORT_NUMBER_SHIFT = 48;

    private final Wwn name;
    private final Scheduler scheduler;
    private final PortStatistics statistics;
    private final Counters<HoldEvent> holds = new Counters<>(HoldEvent.class);
    private final Directory directory;
    private final WellKnownPorts servers;
    private final Zoning zoning;
    private final RefusalLog refusals;
    private final Map<Wwn, SwitchPort> ports = new LinkedHashMap<>();
    private final Set<BackPressure> watched = new LinkedHashSet<>();
    private UnaryOperator<Link> wrapper = link -> link;

    /** Makes a switch with no ports. {@code name} is its own and the fabric's. */
    public FabricSwitch(Wwn name, Zoning zoning, Scheduler scheduler, PortStatistics statistics) {
        this.name = name;
        this.scheduler = scheduler;
        this.statistics = statistics;
        this.zoning = zoning;
        refusals = new RefusalLog("switch", statistics, scheduler);
        directory = new Directory(zoning);
        servers = new WellKnownPorts(this, directory, scheduler, statistics);
    }

    /**
     * A locally assigned (NAA 3) name for the switch, derived from the library's node name so that it never changes.
     */
    public static Wwn nameFor(Wwn nodeName) {
        return new Wwn(0x3L << 60 | (nodeName.bits() & ((1L << PORT_NUMBER_SHIFT) - 1)));
    }

    /** Whether the frame is the LOGO that this kind of switch sends in the name of a port that has left. */
    public static boolean isProxyLogout(Frame frame) {
        return ProxyLogout.isRequest(frame);
    }

    /** Wraps the links that are attached from now on. */
    public void wrapLinks(UnaryOperator<Link> newWrapper) {
        wrapper = newWrapper;
    }

    /** Reports by RSCN that the port at this address has changed, though it has not: to one port, or (null) to all. */
    public void reportChange(int portId, @Nullable Wwn onlyTo) {
        NxPort port = directory.find(portId);
        if (port != null) {
            servers.reportChange(port, listener -> onlyTo == null || listener.portName.equals(onlyTo));
        }
    }

    /** Makes an F_Port of a link to one host, and starts the link. The caller bounds their number. */
    public SwitchPort attach(Link link) {
        return add(new SwitchPort(this, wrapper.apply(link), freePortName(), BackPressure.Limit.DEDICATED));
    }

    /** Makes the switch's one FL_Port, on a link that takes AL_PA 00 under the name that it is given, and starts it. */
    public SwitchPort attachLoop(Function<Wwn, Link> newLink) {
        if (ports.values().stream().anyMatch(FlPort.class::isInstance)) {
            throw new IllegalStateException("the switch has a loop already");
        }
        Wwn portName = freePortName();
        return add(new FlPort(this, wrapper.apply(newLink.apply(portName)), portName));
    }

    /** Makes an F_Port, and returns the other end of its fibre for an N_Port of this process. */
    public Link newDirectLink() {
        DirectLink link = new DirectLink(scheduler, statistics.drops);
        add(new SwitchPort(this, link, freePortName(), BackPressure.Limit.SHARED));
        return link.otherEnd();
    }

    private Wwn freePortName() {
        for (long number = 1; ; number++) {
            if (!ports.containsKey(portName(number))) {
                return portName(number);
            }
        }
    }

    /** A well-known port's number is the low 12 bits of its address. */
    Wwn serverName(int wellKnownId) {
        return portName(wellKnownId & 0xFFF);
    }

    private Wwn portName(long number) {
        return new Wwn(name.bits() ^ (number << PORT_NUMBER_SHIFT));
    }

    private SwitchPort add(SwitchPort port) {
        ports.put(port.name, port);
        port.start();
        return port;
    }

    void detached(SwitchPort port) {
        ports.remove(port.name, port);
    }

    /** Detaches every port. */
    public void stop() {
        servers.stop();
        List.copyOf(ports.values()).forEach(SwitchPort::detach);
    }

    void receive(SwitchPort ingress, Frame frame) {
        statistics.frames.increment(TappedLink.Direction.RECEIVED);
        FrameHeader header = frame.header();
        NxPort source = directory.find(header.sId());
        if (!frame.sof().isClass3()) {
            drop(frame, Drop.BAD_DELIMITER);
        } else if (LoginServer.isLogin(frame)) {
            servers.receive(ingress, frame);
        } else if (source == null) {
            drop(frame, Drop.NOT_LOGGED_IN);
        } else if (source.switchPort != ingress) {
            drop(frame, Drop.MISADDRESSED);
        } else if (PortId.isWellKnown(header.dId())) {
            servers.receive(ingress, frame);
        } else if (ProxyLogout.takesReply(source, header)) {
            frame.release();
        } else {
            route(source, frame);
        }
    }

    private void route(NxPort source, Frame frame) {
        NxPort destination = directory.find(frame.header().dId());
        if (destination == null || !directory.sees(source, destination)) {
            drop(frame, Drop.NO_ROUTE);
        } else if (frame.payloadBytes() > destination.receiveBytes) {
            drop(frame, Drop.OVERSIZED);
        } else {
            ProxyLogout.observe(source, destination, frame);
            forward(destination, frame);
            if (destination.isCongested()) {
                watched.add(source.switchPort.hold);
                source.switchPort.hold.await(destination);
            }
        }
    }

    private void forward(NxPort destination, Frame frame) {
        statistics.frames.increment(TappedLink.Direction.SENT);
        destination.switchPort.send(frame);
    }

    void drop(Frame frame, Drop reason) {
        statistics.drops.increment(reason);
        frame.release();
    }

    void reviewHolds() {
        watched.removeIf(hold -> !hold.review());
    }

    void logIn(NxPort port) {
        directory.add(port);
        statistics.logins.increment(LoginKind.FLOGI);
        statistics.loggedInPorts.lazySet(directory.size());
        LOG.debug("fabric login of {}", port);
        if (zoning.shutsOut(port.portName)) {
            refusals.add(port.portName, Refusal.NOT_ALLOWED);
        }
    }

    /** Ends these logins together, so that none of them is told about the others. */
    void logOut(List<NxPort> leaving, LogoutCause cause) {
        for (NxPort port : leaving) {
            port.loggedIn = false;
            directory.remove(port);
            statistics.logouts.increment(cause);
            LOG.debug("fabric logout of {}: {}", port, cause);
        }
        statistics.loggedInPorts.lazySet(directory.size());
        for (NxPort port : leaving) {
            servers.onLogout(port);
            for (NxPort partner : port.partners) {
                if (partner.loggedIn) {
                    partner.partners.remove(port);
                    if (partner.entry.features(FcType.FCP) == Fc4Role.TARGET.featureBits()
                            || !servers.hearsOfChanges(partner)) {
                        forward(partner, ProxyLogout.request(port, partner));
                    }
                }
            }
        }
        reviewHolds();
    }

    /** The ports that are logged in, in the order of their addresses. */
    public List<Registration> registrations() {
        return directory.matching(port -> true).stream()
                .map(port -> Registration.of(port, servers.factsOf(port)))
                .toList();
    }

    public Wwn name() {
        return name;
    }

    /** Frames, drops, logins and rejects of the whole switch. */
    public PortStatistics statistics() {
        return statistics;
    }

    public Counters<HoldEvent> holds() {
        return holds;
    }

    Scheduler scheduler() {
        return scheduler;
    }

    Directory directory() {
        return directory;
    }

    ExchangeManager exchanges() {
        return servers.exchanges();
    }
}
