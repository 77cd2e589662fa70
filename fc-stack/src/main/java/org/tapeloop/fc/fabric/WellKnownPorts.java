package org.tapeloop.fc.fabric;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.Diagnostics;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.exchange.ExchangeManager;
import org.tapeloop.fc.exchange.Request;
import org.tapeloop.fc.exchange.Service;
import org.tapeloop.fc.exchange.Timeouts;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.gs.CtMessage;
import org.tapeloop.fc.gs.CtRefusal;
import org.tapeloop.fc.gs.CtReject;
import org.tapeloop.fc.statistics.Outcome;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.runtime.Scheduler;

/** The exchanges of the switch's own addresses. It hands each request to the server that it is for. */
final class WellKnownPorts implements ExchangeManager.Owner {
    private static final Set<Integer> TAKE_LOGINS =
            Set.of(PortId.MANAGEMENT_SERVER, PortId.DIRECTORY_SERVER, PortId.FABRIC_CONTROLLER);

    private final FabricSwitch fabric;
    private final Directory directory;
    private final ExchangeManager exchanges;
    private final LoginServer loginServer;
    private final FabricController controller;
    private final NameServer nameServer;
    private final FdmiServer fdmi = new FdmiServer();

    /**
     * The switch port of the frame being handled. The reply leaves there, since a FLOGI's sender has no address yet.
     */
    private @Nullable SwitchPort ingress;

    WellKnownPorts(FabricSwitch fabric, Directory directory, Scheduler scheduler, PortStatistics statistics) {
        this.fabric = fabric;
        this.directory = directory;
        exchanges = new ExchangeManager(scheduler, this, statistics);
        loginServer = new LoginServer(fabric, directory);
        controller = new FabricController(directory, exchanges, scheduler);
        nameServer = new NameServer(directory, controller::changed);
    }

    ExchangeManager exchanges() {
        return exchanges;
    }

    void receive(SwitchPort from, Frame frame) {
        ingress = from;
        try {
            if (!gather(frame)) {
                exchanges.receive(frame);
            }
        } finally {
            ingress = null;
            frame.release();
        }
    }

    /** Says whether the frame is part of a {@link LongRequest}, and answers that at its last frame. */
    private boolean gather(Frame frame) {
        NxPort asker = directory.find(frame.header().sId());
        if (asker == null) {
            return false;
        }
        boolean begins = LongRequest.isBegunBy(frame);
        LongRequest parts = begins ? new LongRequest(frame.header()) : asker.longRequest;
        if (parts == null || !(begins || parts.isContinuedBy(frame))) {
            return false;
        }
        parts.add(frame);
        asker.longRequest = parts;
        if (frame.header().has(FCtl.END_SEQUENCE)) {
            asker.longRequest = null;
            answerCommonTransport(
                    exchanges.gathered(Service.COMMON_TRANSPORT, parts.first, parts.payload), parts.isWhole());
        }
        return true;
    }

    HostFacts factsOf(NxPort port) {
        return fdmi.factsOf(port);
    }

    boolean hearsOfChanges(NxPort port) {
        return controller.isRegistered(port);
    }

    void reportChange(NxPort port, Predicate<NxPort> toWhom) {
        controller.changed(port, toWhom);
    }

    void onLogout(NxPort port) {
        controller.onLogout(port);
        fdmi.onLogout(port);
        exchanges.closeAll(port.portId, Outcome.LOGGED_OUT);
    }

    void stop() {
        controller.stop();
    }

    @Override
    public void onRequest(Request request) {
        try {
            if (request.service() == Service.EXTENDED) {
                answerLinkService(request);
            } else if (request.service() == Service.COMMON_TRANSPORT) {
                answerCommonTransport(request, true);
            } else {
                fabric.statistics().drops.increment(Drop.UNSUPPORTED);
            }
        } catch (MalformedFrameException e) {
            request.reject(LsRjt.INVALID_LENGTH);
        }
    }

    /** Every request gets an accept or a reject, since a driver that hears nothing waits 30 s and then asks again. */
    private void answerCommonTransport(Request request, boolean whole) {
        NxPort asker = asker(request);
        int server = request.header().dId();
        // A reject names the service that was asked for, if the request is long enough to say.
        int service = server == PortId.MANAGEMENT_SERVER ? CtMessage.FDMI : CtMessage.NAME_SERVER;
        ByteBuf reply;
        try {
            CtMessage message = CtMessage.read(request.payload());
            service = message.service();
            CtRefusal.require(whole, CtReject.INVALID_SIZE);
            reply = serve(asker, server, message).encode();
        } catch (MalformedFrameException e) {
            reply = CtReject.INVALID_SIZE.encode(service);
        } catch (CtRefusal refusal) {
            reply = refusal.reject().encode(service);
        }
        request.accept(reply, asker.routeFrom(server));
    }

    private CtMessage serve(NxPort asker, int server, CtMessage request) throws CtRefusal {
        if (server == PortId.DIRECTORY_SERVER && request.service() == CtMessage.NAME_SERVER) {
            return nameServer.answer(asker, request);
        }
        if (server == PortId.MANAGEMENT_SERVER && request.service() == CtMessage.FDMI) {
            return fdmi.answer(asker, request);
        }
        throw new CtRefusal(CtReject.NOT_SUPPORTED);
    }

    private void answerLinkService(Request request) throws MalformedFrameException {
        int server = request.header().dId();
        ElsCommand command = ElsCommand.of(request.payload());
        if (server == PortId.F_PORT && (command == ElsCommand.FLOGI || command == ElsCommand.FDISC)) {
            loginServer.logIn(requireNonNull(ingress), request);
        } else if (server == PortId.F_PORT && command == ElsCommand.LOGO) {
            loginServer.logOut(asker(request), request);
        } else if (server == PortId.FABRIC_CONTROLLER && command == ElsCommand.SCR) {
            controller.register(asker(request), request);
        } else if (command == ElsCommand.ECHO && isServed(server)) {
            request.accept(
                    Diagnostics.acceptEcho(request.payload()), asker(request).routeFrom(server));
        } else if (command == ElsCommand.RNID && isServed(server)) {
            // The names are those that a login with this address gives.
            Wwn portName = server == PortId.F_PORT ? asker(request).switchPort.name : fabric.serverName(server);
            request.accept(
                    Diagnostics.acceptRnid(request.payload(), portName, fabric.name(), Diagnostics.NodeType.SWITCH));
        } else if (!TAKE_LOGINS.contains(server)) {
            request.reject(LsRjt.NOT_SUPPORTED);
        } else if (command == ElsCommand.PLOGI) {
            loginServer.acceptServerLogin(asker(request), request);
        } else if (command == ElsCommand.LOGO) {
            request.accept(ElsCommand.LS_ACC.payload());
        } else {
            request.reject(LsRjt.NOT_SUPPORTED);
        }
    }

    private static boolean isServed(int server) {
        return server == PortId.F_PORT || TAKE_LOGINS.contains(server);
    }

    /** The switch lets nothing but a login through from a port that is not logged in. */
    private NxPort asker(Request request) {
        return requireNonNull(directory.find(request.header().sId()));
    }

    @Override
    public void transmit(Frame frame) {
        NxPort destination = directory.find(frame.header().dId());
        if (ingress != null && frame.header().has(FCtl.RESPONDER)) {
            ingress.send(frame);
        } else if (destination != null) {
            destination.switchPort.send(frame);
        } else {
            fabric.drop(frame, Drop.NO_ROUTE);
        }
    }

    @Override
    public boolean isWritable(int remoteId) {
        return true;
    }

    @Override
    public boolean isSuspended(int remoteId) {
        return false;
    }

    @Override
    public Timeouts timeouts() {
        // A single switch adds no delay, so the short timeouts of a private loop are enough.
        return Timeouts.PRIVATE;
    }

    @Override
    public void onNewExchange(Frame first) {
        fabric.statistics().drops.increment(Drop.UNSUPPORTED);
    }
}
