package org.tapeloop.fc.port;

import io.netty.buffer.ByteBuf;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.Adisc;
import org.tapeloop.fc.els.Diagnostics;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.ExchangeAddress;
import org.tapeloop.fc.els.Fan;
import org.tapeloop.fc.els.LoginParameters;
import org.tapeloop.fc.els.Logo;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.els.ProcessPage;
import org.tapeloop.fc.els.Rscn;
import org.tapeloop.fc.exchange.Request;
import org.tapeloop.fc.exchange.Route;
import org.tapeloop.fc.exchange.Service;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.gs.CtMessage;
import org.tapeloop.fc.gs.CtReject;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.statistics.LogoutCause;
import org.tapeloop.fc.statistics.Outcome;
import org.tapeloop.fc.statistics.Recovery;
import org.tapeloop.fc.statistics.Refusal;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/** Answers the extended link services, by the L700 manual's tables 5-10 and 5-11, and for a drive ECHO and RNID too. */
final class LinkServices {
    private static final int LINIT_SUCCESS = 1;
    private static final int PLAIN_LIP = 0xF7;
    private static final int RNC_BYTES = 16;

    /** Long enough for the accept of a LINIT to leave before the LIP discards it. */
    private static final Duration LINIT_DELAY = Duration.ofMillis(100);

    private final LocalPort port;
    private final Logins logins;
    private final Timer loopInitialize;

    LinkServices(LocalPort port, Logins logins, Scheduler scheduler) {
        this.port = port;
        this.logins = logins;
        loopInitialize = new Timer(scheduler);
    }

    void answer(Request request) {
        ElsCommand command =
                request.service() == Service.EXTENDED ? ElsCommand.of(request.payload()) : ElsCommand.UNKNOWN;
        try {
            switch (command) {
                case PLOGI -> portLogin(request);
                case FLOGI -> {
                    if (port.attachment() == Attachment.MULTIPOINT) {
                        port.neighbours().onFabricLogin(request);
                    } else {
                        answerIfLoggedIn(command, request);
                    }
                }
                case ECHO, RNID -> {
                    if (port.identity().answersDiagnostics()) {
                        diagnose(command, request);
                    } else {
                        answerIfLoggedIn(command, request);
                    }
                }
                case LOGO -> logout(request);
                case FAN -> fabricAddress(request);
                case RSCN -> stateChange(request);
                default -> answerIfLoggedIn(command, request);
            }
        } catch (MalformedFrameException e) {
            request.reject(LsRjt.INVALID_LENGTH);
            if (command == ElsCommand.ADISC || command == ElsCommand.PDISC) {
                // By the manual's "Exchange Responder", the sender takes this reject to end all its exchanges.
                port.exchanges().closeAll(request.header().sId(), Outcome.CLEARED);
            }
        }
    }

    private void answerIfLoggedIn(ElsCommand command, Request request) throws MalformedFrameException {
        RemotePort remote = logins.ofSender(request.header());
        if (remote == null && PortId.isWellKnown(request.header().sId()) && request.service() == Service.EXTENDED) {
            // The sender is one of the fabric's servers. The usual LOGO would log this port out of the fabric.
            request.reject(LsRjt.NOT_SUPPORTED);
        } else if (remote == null) {
            logins.refuseNotLoggedIn(request.header());
        } else if (command == ElsCommand.ADISC) {
            Adisc claimed = Adisc.read(request.payload());
            boolean same =
                    claimed.portId() == remote.portId() && remote.hasNames(claimed.portName(), claimed.nodeName());
            authenticate(
                    remote,
                    request,
                    same,
                    () -> port.address(request.header().dId()).encode(ElsCommand.LS_ACC));
        } else if (command == ElsCommand.PDISC) {
            LoginParameters claimed = LoginParameters.read(request.payload());
            authenticate(
                    remote,
                    request,
                    remote.hasNames(claimed.portName(), claimed.nodeName()),
                    () -> port.portLoginParameters(remote.dhChap != null).encode(ElsCommand.LS_ACC));
        } else if (command == ElsCommand.AUTH_ELS && remote.dhChap != null && remote.dhChap.takesMessages()) {
            remote.dhChap.receive(request);
        } else if (remote.isSuspended()) {
            port.statistics().drops.increment(Drop.NOT_AUTHENTICATED);
        } else if (!remote.isAdmitted() && request.service() == Service.EXTENDED) {
            port.security().refuse(remote, Refusal.NOT_AUTHENTICATED);
            request.reject(LsRjt.AUTHENTICATION_REQUIRED);
        } else if ((command == ElsCommand.TPRLO || command == ElsCommand.LINIT)
                && !port.security().gate.isUnrestricted(remote.portName())) {
            request.reject(LsRjt.REQUEST_NOT_SUPPORTED);
        } else if (request.service() == Service.COMMON_TRANSPORT) {
            refuseCommonTransport(request);
        } else if (request.service() == Service.FC4 || command == ElsCommand.REC) {
            port.fc4().onRecoveryRequest(remote, request);
        } else {
            switch (command) {
                case PRLI, PRLO, TPRLO -> process(command, remote, request);
                case RLS -> readLinkErrors(request);
                case RRQ -> reinstate(request);
                case RNC -> reportCapabilities(request);
                case LINIT -> initializeLoop(request);
                default -> request.reject(LsRjt.NOT_SUPPORTED);
            }
        }
    }

    /**
     * Refuses a CT request. A drive's port rejects it. A changer's port discards it, as it does any frame that its
     * manual does not list.
     */
    private void refuseCommonTransport(Request request) {
        if (!port.identity().answersDiagnostics()) {
            port.statistics().drops.increment(Drop.UNSUPPORTED);
            return;
        }
        try {
            request.accept(CtReject.NOT_SUPPORTED.encode(
                    CtMessage.read(request.payload()).service()));
        } catch (MalformedFrameException e) {
            // The request is too short to name a service.
            request.accept(CtReject.INVALID_SIZE.encode(0));
        }
    }

    /**
     * Answers ECHO or RNID. Neither needs a login, because a switch sends them from an address that never logs in, and
     * they change nothing.
     */
    private void diagnose(ElsCommand command, Request request) throws MalformedFrameException {
        PortIdentity identity = port.identity();
        if (command == ElsCommand.RNID) {
            request.accept(Diagnostics.acceptRnid(
                    request.payload(), identity.portName(), identity.nodeName(), Diagnostics.NodeType.STORAGE_DEVICE));
            return;
        }
        FrameHeader header = request.header();
        RemotePort remote = logins.ofSender(header);
        // Without a login the sender's frame size is unknown, so the echo goes back as it came, in one frame.
        Route route = remote == null ? new Route(header.dId(), header.sId(), Frame.MAX_PAYLOAD_BYTES) : remote.route();
        request.accept(Diagnostics.acceptEcho(request.payload()), route);
    }

    private void portLogin(Request request) throws MalformedFrameException {
        int portId = request.header().sId();
        LoginParameters offered = LoginParameters.read(request.payload());
        boolean withDhChap = port.security().answersWithDhChap(offered);
        LsRjt refusal = logins.refusal(portId, offered, withDhChap);
        if (refusal != null) {
            request.reject(refusal);
            return;
        }
        RemotePort remote = logins.add(request.header().dId(), portId, offered, withDhChap);
        request.accept(port.portLoginParameters(withDhChap).encode(ElsCommand.LS_ACC));
        logins.open(remote);
    }

    private void logout(Request request) throws MalformedFrameException {
        Logo.read(request.payload());
        request.accept(ElsCommand.LS_ACC.payload());
        if (request.header().sId() == PortId.F_PORT) {
            port.fabric().onLogout();
        } else {
            logins.end(request.header().sId(), LogoutCause.LOGO_RECEIVED);
        }
    }

    private void fabricAddress(Request request) {
        try {
            if (request.header().sId() == PortId.F_PORT) {
                port.fabric().onFan(Fan.read(request.payload()));
            }
        } catch (MalformedFrameException e) {
            // FAN has no reply, not even a reject.
            port.statistics().drops.increment(e.reason());
        }
    }

    /** Table 5-11 says that RSCN needs no response, but table 5-10 gives one, and a fabric waits for it. */
    private void stateChange(Request request) throws MalformedFrameException {
        Rscn change = Rscn.read(request.payload());
        request.accept(ElsCommand.LS_ACC.payload());
        if (port.security().gate.watchesFabric() && request.header().sId() == PortId.FABRIC_CONTROLLER) {
            logins.all().stream()
                    .filter(remote -> change.covers(remote.portId()))
                    .forEach(logins::reauthenticate);
        }
        port.fc4().onStateChange(change);
    }

    private void authenticate(RemotePort remote, Request request, boolean unchanged, Supplier<ByteBuf> accept) {
        if (unchanged) {
            request.accept(accept.get());
            logins.resume(remote);
        } else {
            logins.logout(remote.portId(), () -> {});
        }
    }

    private void process(ElsCommand command, RemotePort remote, Request request) throws MalformedFrameException {
        List<ProcessPage> pages = ProcessPage.read(request.payload());
        ProcessPage page = pages.get(0);
        if (pages.size() > 1) {
            request.accept(ProcessPage.encode(
                    ElsCommand.LS_ACC,
                    pages.stream()
                            .map(each -> each.answer(ProcessPage.ONE_PAGE_ONLY))
                            .toList()));
            return;
        }
        // A logout may name type 00h, which stands for every FC-4.
        if (page.type() != FcType.FCP && (command == ElsCommand.PRLI || page.type() != 0)) {
            request.reject(LsRjt.REQUEST_NOT_SUPPORTED);
            return;
        }
        ProcessPage answer;
        if (page.has(ProcessPage.PROCESS_ASSOCIATORS_VALID)) {
            answer = page.answer(ProcessPage.INVALID_PARAMETERS);
        } else if (command == ElsCommand.PRLI) {
            answer = port.fc4().onProcessLogin(remote, page);
        } else {
            answer = page.answer(command == ElsCommand.PRLO ? processLogout(remote) : thirdPartyLogout(page));
        }
        request.accept(answer.encode(ElsCommand.LS_ACC));
    }

    private int processLogout(@Nullable RemotePort remote) {
        return remote != null && port.fc4().onProcessLogout(remote) ? ProcessPage.EXECUTED : ProcessPage.NO_IMAGE_PAIR;
    }

    private int thirdPartyLogout(ProcessPage page) {
        if (page.has(ProcessPage.GLOBAL)) {
            port.fc4().onGlobalProcessLogout();
            return ProcessPage.EXECUTED;
        }
        return page.has(ProcessPage.THIRD_PARTY_VALID)
                ? processLogout(logins.find(page.parameters() & 0xFFFFFF))
                : ProcessPage.INVALID_PARAMETERS;
    }

    private void readLinkErrors(Request request) throws MalformedFrameException {
        MalformedFrameException.require(request.payload(), 8, "RLS");
        int asked = request.payload().slice().getUnsignedMedium(5);
        if (asked != 0 && asked != request.header().dId()) {
            request.reject(LsRjt.INVALID_PORT_ID);
            return;
        }
        ByteBuf accept = ElsCommand.LS_ACC.payload();
        for (LinkError error : LinkError.values()) {
            accept.writeInt((int) port.link().errors().get(error));
        }
        request.accept(accept);
    }

    /** Answers RRQ. There is nothing to free, since an RX_ID is not used again for 65,000 exchanges. */
    private void reinstate(Request request) throws MalformedFrameException {
        int originatorId = ExchangeAddress.read(request.payload()).originatorId();
        if (originatorId == request.header().sId()
                || originatorId == request.header().dId()) {
            port.statistics().recoveries.increment(Recovery.RRQ);
            request.accept(ElsCommand.LS_ACC.payload());
        } else {
            request.reject(LsRjt.INVALID_ORIGINATOR);
        }
    }

    /** The manual lists no capability entries, so the accept names the vendor and no more. */
    private void reportCapabilities(Request request) throws MalformedFrameException {
        MalformedFrameException.require(request.payload(), RNC_BYTES, "RNC");
        byte[] vendor = "%-8.8s".formatted(port.identity().vendor()).getBytes(StandardCharsets.US_ASCII);
        request.accept(ElsCommand.LS_ACC.payload(0, RNC_BYTES).writeInt(0).writeBytes(vendor));
    }

    private void initializeLoop(Request request) throws MalformedFrameException {
        MalformedFrameException.require(request.payload(), 8, "LINIT");
        if (port.loop() == null) {
            request.reject(LsRjt.REQUEST_NOT_SUPPORTED);
            return;
        }
        int lip = request.payload().slice().getUnsignedShort(6);
        request.accept(ElsCommand.LS_ACC.payload().writeInt(LINIT_SUCCESS));
        loopInitialize.start(LINIT_DELAY, () -> {
            if (!port.link().initializeLoop(lip >>> 8, lip & 0xFF)) {
                // The requested bytes make no valid LIP. Send a plain one, since the accept has promised it.
                port.link().initializeLoop(PLAIN_LIP, PLAIN_LIP);
            }
        });
    }
}
