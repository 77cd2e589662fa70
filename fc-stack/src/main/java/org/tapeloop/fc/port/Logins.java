package org.tapeloop.fc.port;

import io.netty.buffer.ByteBuf;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.auth.DhChap;
import org.tapeloop.fc.els.Adisc;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.LoginParameters;
import org.tapeloop.fc.els.Logo;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.exchange.Route;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.statistics.FcTimer;
import org.tapeloop.fc.statistics.LoginKind;
import org.tapeloop.fc.statistics.LogoutCause;
import org.tapeloop.fc.statistics.Outcome;
import org.tapeloop.fc.statistics.Recovery;
import org.tapeloop.runtime.Scheduler;

/**
 * A port's table of port logins, and the requests that make, check and end them. After a LIP every login is suspended
 * until it authenticates, and RR_TOV ends those that do not.
 */
public final class Logins {
    public static final int MAX_LOGINS = 255;

    private static final Logger LOG = LoggerFactory.getLogger(Logins.class);

    private final LocalPort port;
    private final Map<Integer, RemotePort> byPortId = new LinkedHashMap<>();
    private final Set<Integer> logoPending = new HashSet<>();
    private final Scheduler scheduler;
    private int suspended;

    Logins(LocalPort port, Scheduler scheduler) {
        this.port = port;
        this.scheduler = scheduler;
    }

    public @Nullable RemotePort find(int portId) {
        return byPortId.get(portId);
    }

    /** A public NL_Port has two addresses, and a login is with one of them. */
    @Nullable
    RemotePort ofSender(FrameHeader header) {
        RemotePort remote = find(header.sId());
        return remote != null && remote.route().localId() == header.dId() ? remote : null;
    }

    public List<RemotePort> all() {
        return List.copyOf(byPortId.values());
    }

    /**
     * Sends PLOGI, which ends any earlier login even if no answer comes. On an accept the FC-4 is told of the new login
     * before {@code then} runs.
     */
    public void login(int portId, Consumer<Reply> then) {
        login(portId, null, then);
    }

    void login(int portId, @Nullable Wwn expected, Consumer<Reply> then) {
        Route route = port.routeTo(portId);
        if (find(portId) != null) {
            end(portId, LogoutCause.NEW_LOGIN);
        }
        boolean offersDhChap = port.security().gate.dhChapWith(expected) != null;
        port.request(route, port.portLoginParameters(offersDhChap).encode(ElsCommand.PLOGI), reply -> {
            LsRjt fault = null;
            if (reply instanceof Reply.Accepted accepted) {
                try {
                    fault = onAccept(route, LoginParameters.read(accepted.payload()), offersDhChap);
                } catch (MalformedFrameException e) {
                    fault = LsRjt.INVALID_LENGTH;
                }
            }
            then.accept(fault == null ? reply : new Reply.Rejected(fault.reason(), fault.explanation()));
        });
    }

    /**
     * Makes the login from a PLOGI's accept, or returns why it cannot. An accept cannot be rejected, so a target keeps
     * a login that lacks a required DH-CHAP, and gives the reason when it rejects the PRLI.
     */
    private @Nullable LsRjt onAccept(Route route, LoginParameters offered, boolean offeredDhChap) {
        boolean withDhChap = (offeredDhChap && offered.common().has(LoginParameters.Common.SECURITY))
                || (port.fc4().role() == Fc4Role.TARGET && port.security().requiresDhChap(offered.portName()));
        LsRjt fault = refusal(route.remoteId(), offered, withDhChap);
        if (fault == null) {
            open(add(route.localId(), route.remoteId(), offered, withDhChap));
        }
        return fault;
    }

    /** Sends ADISC. If the accept has the same names as the login, the login resumes. If not, it is logged out. */
    public void authenticate(int portId, Consumer<Reply> then) {
        Route route = port.routeTo(portId);
        port.request(route, port.address(route.localId()).encode(ElsCommand.ADISC), reply -> {
            RemotePort remote = find(portId);
            if (remote != null && reply instanceof Reply.Accepted accepted) {
                if (describes(accepted.payload(), remote)) {
                    resume(remote);
                } else {
                    logout(portId, () -> {});
                }
            }
            then.accept(reply);
        });
    }

    private static boolean describes(ByteBuf adiscAccept, RemotePort remote) {
        try {
            Adisc answer = Adisc.read(adiscAccept);
            return answer.portId() == remote.portId() && remote.hasNames(answer.portName(), answer.nodeName());
        } catch (MalformedFrameException e) {
            return false;
        }
    }

    /** Ends any login with this address and sends it LOGO; {@code then} runs on its answer or timeout. */
    public void logout(int portId, Runnable then) {
        Route route = port.routeTo(portId);
        end(portId, LogoutCause.LOGO_SENT);
        sendLogo(route, then);
    }

    /**
     * Sends LOGO to a port that sent a request without being logged in (table 5-11), one LOGO at a time. Stray replies
     * and data get no LOGO, because it could cross a PLOGI that is already on its way and undo that login.
     */
    void refuseNotLoggedIn(FrameHeader offender) {
        port.statistics().drops.increment(Drop.NOT_LOGGED_IN);
        int portId = offender.sId();
        boolean asks =
                offender.has(FCtl.FIRST_SEQUENCE) || (offender.type() == FcType.BLS && offender.rCtl() == RCtl.ABTS);
        if (asks && !PortId.isWellKnown(portId) && logoPending.size() < MAX_LOGINS && logoPending.add(portId)) {
            sendLogo(
                    new Route(offender.dId(), portId, LoginParameters.MIN_RECEIVE_BYTES),
                    () -> logoPending.remove(portId));
        }
    }

    private void sendLogo(Route route, Runnable then) {
        port.request(route, new Logo(route.localId(), port.identity().portName()).encode(), reply -> then.run());
    }

    /**
     * Returns the reject for this login, or null if it may be made. A refusal also ends an earlier login at the same
     * address if that used DH-CHAP or had another name, so that the refused port cannot use it.
     */
    @Nullable
    LsRjt refusal(int portId, LoginParameters offered, boolean withDhChap) {
        LsRjt fault = ServiceParameters.fault(offered, port.identity());
        if (fault == null) {
            fault = port.security().refusal(portId, offered.portName(), withDhChap);
        }
        RemotePort earlier = find(portId);
        if (fault != null
                && earlier != null
                && (earlier.dhChap != null || !earlier.portName().equals(offered.portName()))) {
            end(portId, LogoutCause.NEW_LOGIN);
        }
        boolean full = earlier == null
                && byPortId.size() >= MAX_LOGINS
                && all().stream().noneMatch(replacedBy(offered.portName(), withDhChap));
        return fault == null && full ? LsRjt.TOO_MANY_LOGINS : fault;
    }

    /**
     * Selects the logins that a new one replaces: those of the same port name at other addresses. A login that has not
     * yet passed DH-CHAP does not replace an admitted one, since anyone can claim a name.
     */
    private static Predicate<RemotePort> replacedBy(Wwn portName, boolean unproved) {
        return other -> other.portName().equals(portName) && !(unproved && other.isAdmitted());
    }

    /** Makes a login in place of the one at its address. {@link #open} follows, once any accept has been sent. */
    RemotePort add(int localId, int portId, LoginParameters offered, boolean withDhChap) {
        end(portId, LogoutCause.NEW_LOGIN);
        endIf(replacedBy(offered.portName(), withDhChap), LogoutCause.NEW_LOGIN);
        Route route = new Route(localId, portId, Math.min(offered.receiveBytes(), port.sendBytes()));
        RemotePort remote = new RemotePort(route, offered.portName(), offered.nodeName());
        DhChap settings = withDhChap ? port.security().gate.dhChapWith(offered.portName()) : null;
        remote.dhChap = settings == null ? null : new LoginAuthentication(port, remote, settings);
        byPortId.put(portId, remote);
        port.statistics().logins.increment(LoginKind.PLOGI);
        port.statistics().loggedInPorts.lazySet(byPortId.size());
        LOG.debug("{}: port login with {}", port, remote);
        return remote;
    }

    void open(RemotePort remote) {
        if (remote.dhChap == null) {
            admit(remote);
        } else {
            remote.dhChap.demand();
        }
    }

    private void admit(RemotePort remote) {
        endIf(replacedBy(remote.portName(), false).and(other -> other != remote), LogoutCause.NEW_LOGIN);
        remote.admit();
        port.security().forgetFailure(remote.portId());
        port.fc4().onLogin(remote);
    }

    void proved(RemotePort remote) {
        if (!remote.isAdmitted()) {
            admit(remote);
        }
        release(remote);
    }

    /** Suspends a login that uses DH-CHAP until it has authenticated again. Any other is left alone. */
    public void reauthenticate(RemotePort remote) {
        if (remote.dhChap != null && remote.dhChap.takesMessages()) {
            suspend(remote);
            resume(remote);
        }
    }

    /** The implicit logout: nothing is sent. */
    public void end(int portId, LogoutCause cause) {
        RemotePort remote = byPortId.remove(portId);
        if (remote != null) {
            clearSuspension(remote);
            if (remote.dhChap != null) {
                remote.dhChap.interrupt();
            }
            port.statistics().logouts.increment(cause);
            port.statistics().loggedInPorts.lazySet(byPortId.size());
        }
        KeptFramePolicy.onLogout(port.link(), portId);
        port.exchanges().closeAll(portId, Outcome.LOGGED_OUT);
        if (remote != null) {
            port.fc4().onLogout(remote, cause);
            port.neighbours().onLoggedOut(remote);
        }
    }

    public void endAll(LogoutCause cause) {
        endIf(remote -> true, cause);
    }

    void endIf(Predicate<RemotePort> chosen, LogoutCause cause) {
        all().stream().filter(chosen).forEach(remote -> end(remote.portId(), cause));
    }

    void suspendAll() {
        byPortId.values().forEach(this::suspend);
    }

    private void suspend(RemotePort remote) {
        if (remote.suspension == null) {
            remote.suspension = new Suspension(scheduler, () -> {
                port.statistics().timeouts.increment(FcTimer.RR_TOV);
                end(remote.portId(), LogoutCause.RR_TOV);
            });
            suspended++;
        } else {
            remote.suspension.hold();
        }
        if (remote.dhChap != null) {
            remote.dhChap.interrupt();
        }
    }

    /** Starts RR_TOV for the suspended logins, once the loop is up again. */
    void awaitAuthentication() {
        for (RemotePort remote : byPortId.values()) {
            if (remote.suspension != null) {
                remote.suspension.run();
            }
        }
    }

    /** Resumes a login whose names ADISC, PDISC or FAN has confirmed. One that uses DH-CHAP repeats that first. */
    void resume(RemotePort remote) {
        if (remote.dhChap == null) {
            release(remote);
        } else if (remote.isSuspended()) {
            remote.dhChap.demand();
        }
    }

    private void release(RemotePort remote) {
        if (remote.isSuspended()) {
            clearSuspension(remote);
            port.statistics().recoveries.increment(Recovery.AUTHENTICATION);
            KeptFramePolicy.onAuthenticated(port.link(), remote.portId());
            port.exchanges().resumeSending();
            port.fc4().onAuthenticated(remote);
        }
    }

    private void clearSuspension(RemotePort remote) {
        if (remote.suspension != null) {
            remote.suspension.hold();
            remote.suspension = null;
            suspended--;
        }
    }

    boolean isSuspended(int portId) {
        RemotePort remote = suspended == 0 ? null : find(portId);
        return remote != null && remote.isSuspended();
    }
}
