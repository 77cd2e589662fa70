package org.tapeloop.fc.port;

import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.Fan;
import org.tapeloop.fc.els.LoginParameters;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.exchange.Route;
import org.tapeloop.fc.exchange.Service;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.gs.CtMessage;
import org.tapeloop.fc.gs.NameServerRequests;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.statistics.FcTimer;
import org.tapeloop.fc.statistics.LoginKind;
import org.tapeloop.fc.statistics.Outcome;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/**
 * A port's login with a fabric: FLOGI, then the name server's registrations and, for an initiator, SCR. On a loop it
 * falls back to private operation when no FL_Port answers, and after a LIP it waits for FAN to keep the login.
 */
final class FabricLogin {
    private static final Logger LOG = LoggerFactory.getLogger(FabricLogin.class);
    private static final Duration RETRY_DELAY = Duration.ofSeconds(1);
    private static final Duration SLOW_RETRY_DELAY = Duration.ofSeconds(10);
    private static final int FL_PORT_ALPA = 0;
    private static final int ATTEMPTS = 3;
    private static final int FULL_REGISTRATION = 3;

    private final LocalPort port;
    private final Timer timer;

    /** Goes up at each pause. A reply to a request that was sent in an earlier epoch is ignored. */
    private int epoch;

    private int failures;
    private @Nullable Fan loggedInTo;
    private @Nullable String reported;
    private boolean registered;
    private boolean awaitingFan;

    FabricLogin(LocalPort port, Scheduler scheduler) {
        this.port = port;
        timer = new Timer(scheduler);
    }

    /** Stops the requests under way. The login itself stays, so that a FAN can confirm it. */
    void pause() {
        epoch++;
        awaitingFan = false;
        timer.stop();
    }

    void forget() {
        pause();
        loggedInTo = null;
        registered = false;
    }

    @Nullable
    Fan loggedInTo() {
        return loggedInTo;
    }

    void start() {
        failures = 0;
        login();
    }

    void awaitFanOrStart() {
        if (!registered) {
            start();
            return;
        }
        awaitingFan = true;
        timer.start(port.timeouts().eDTov(), () -> {
            port.statistics().timeouts.increment(FcTimer.E_D_TOV);
            start();
        });
    }

    void onFan(Fan fan) {
        if (!awaitingFan) {
            return;
        }
        pause();
        if (fan.equals(loggedInTo)) {
            port.fabricConfirmed();
        } else {
            start();
        }
    }

    void onLogout() {
        if (loggedInTo != null) {
            start();
        }
    }

    private void login() {
        forget();
        port.leaveFabric();
        Route route = new Route(port.portId(), PortId.F_PORT, LoginParameters.MIN_RECEIVE_BYTES);
        ask(route, Service.EXTENDED, port.fabricLoginParameters().encode(ElsCommand.FLOGI), this::loggedIn);
    }

    private void loggedIn(Reply.Accepted accept) throws MalformedFrameException {
        LoginParameters fabric = LoginParameters.read(accept.payload());
        if (!fabric.common().has(LoginParameters.Common.F_PORT)
                || fabric.common().receiveBytes() < LoginParameters.MIN_RECEIVE_BYTES) {
            throw new MalformedFrameException(Drop.MALFORMED, "FLOGI was accepted by a port that is no usable F_Port");
        }
        loggedInTo = new Fan(accept.dId() & 0xFFFF00, fabric.portName(), fabric.nodeName());
        port.statistics().logins.increment(LoginKind.FLOGI);
        port.joinFabric(accept.dId(), fabric.common());
        if (port.fc4().registersWithNameServer()) {
            loginToNameServer();
        } else {
            subscribe();
        }
    }

    private void loginToNameServer() {
        ask(
                port.routeTo(PortId.DIRECTORY_SERVER),
                Service.EXTENDED,
                port.portLoginParameters(false).encode(ElsCommand.PLOGI),
                reply -> register(),
                this::nameServerFailed);
    }

    /** The L700 manual's "Fabric F_PORT Attachment Initialization": a target also serves a fabric that has no name server. */
    private void nameServerFailed(String why, boolean unreachable) {
        if (unreachable || failures + 1 < ATTEMPTS || port.fc4().role() != Fc4Role.TARGET) {
            failed(why, unreachable);
            return;
        }
        if (!port.isOnline()) {
            LOG.warn("{}: no name server takes its login ({}), so hosts must know its address", port, why);
            port.goOnline();
        }
        timer.start(SLOW_RETRY_DELAY, this::loginToNameServer);
    }

    /** Registers the symbolic name before the FC-4 type, since hosts look the port up as soon as it has a type. */
    private void register() {
        Route server = port.routeTo(PortId.DIRECTORY_SERVER);
        int portId = port.portId();
        ask(
                server,
                Service.COMMON_TRANSPORT,
                NameServerRequests.registerSymbolicName(portId, port.identity().symbolicName()),
                named -> ask(
                        server,
                        Service.COMMON_TRANSPORT,
                        NameServerRequests.registerFcp(portId),
                        this::typeRegistered));
    }

    private void typeRegistered(Reply.Accepted reply) throws MalformedFrameException {
        if (CtMessage.read(reply.payload()).code() != CtMessage.ACCEPT) {
            throw new MalformedFrameException(Drop.UNSUPPORTED, "the name server refused RFT_ID");
        }
        ask(
                port.routeTo(PortId.DIRECTORY_SERVER),
                Service.COMMON_TRANSPORT,
                NameServerRequests.registerFeatures(
                        port.portId(), port.fc4().role().featureBits()),
                features -> subscribe());
    }

    /** Sends SCR. A target does not (table 5-10), unless it needs RSCNs to know when to repeat DH-CHAP. */
    private void subscribe() {
        if (port.fc4().role() == Fc4Role.TARGET && !port.security().gate.watchesFabric()) {
            ready();
        } else {
            ask(
                    port.routeTo(PortId.FABRIC_CONTROLLER),
                    Service.EXTENDED,
                    ElsCommand.SCR.payload().writeInt(FULL_REGISTRATION),
                    reply -> ready());
        }
    }

    private void ready() {
        registered = true;
        reported = null;
        port.goOnline();
    }

    private interface Step {
        void next(Reply.Accepted reply) throws MalformedFrameException;
    }

    private void ask(Route route, Service service, ByteBuf payload, Step step) {
        ask(route, service, payload, step, this::failed);
    }

    private void ask(Route route, Service service, ByteBuf payload, Step step, BiConsumer<String, Boolean> onFailure) {
        int asked = epoch;
        port.exchanges().request(route, service, payload, 0, reply -> {
            if (asked != epoch) {
                return;
            }
            try {
                if (reply instanceof Reply.Accepted accepted) {
                    step.next(accepted);
                } else {
                    onFailure.accept(reply.toString(), reply.equals(new Reply.Failed(Outcome.UNREACHABLE)));
                }
            } catch (MalformedFrameException e) {
                onFailure.accept(String.valueOf(e.getMessage()), false);
            }
        });
    }

    private void failed(String why, boolean unreachable) {
        failures++;
        LinkEvent.LoopUp loop = port.loop();
        if (loop != null && (unreachable || failures >= ATTEMPTS)) {
            LOG.debug("{}: no fabric login ({}), so the loop is private", port, why);
            forget();
            port.leaveFabric();
            port.goOnline();
            if (!unreachable || loop.positionMap().contains(FL_PORT_ALPA)) {
                // The loop has an FL_Port, so try again. Otherwise the fabric's hosts would not see this port until the
                // next LIP.
                timer.start(SLOW_RETRY_DELAY, this::start);
            }
            return;
        }
        // A reason is logged only once, since the link may go down and up with every attempt.
        if (!why.equals(reported)) {
            reported = why;
            LOG.warn("{}: the fabric login failed ({}); trying again", port, why);
        }
        timer.start(RETRY_DELAY, this::login);
    }
}
