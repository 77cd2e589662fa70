package org.tapeloop.lab.observe;

import io.netty.buffer.ByteBuf;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.auth.AuthCode;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.ProcessPage;
import org.tapeloop.fc.fcp.FcpParameters;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.port.Authentication;

/** The part of an {@link ExchangeTracker} that learns from logins who each host is, and what it offers. */
final class Logins {
    private static final int LOGIN_NAME_AT = 20;
    private static final int ADISC_NAME_AT = 8;

    private final Hosts hosts;

    /** The authentication that each address has tried since its last PLOGI. */
    private final Map<Integer, Authentication> authentications = new BoundedMap<>(Hosts.MAX_HOSTS);

    Logins(Hosts hosts) {
        this.hosts = hosts;
    }

    /** The port name in the request or the accept of a service, if it has one. */
    static @Nullable Wwn senderOf(ElsCommand service, ByteBuf payload) {
        int at = switch (service) {
            case FLOGI, FDISC, PLOGI, PDISC -> LOGIN_NAME_AT;
            case ADISC -> ADISC_NAME_AT;
            default -> -1;
        };
        return at >= 0 && payload.readableBytes() >= at + Long.BYTES
                ? new Wwn(payload.getLong(payload.readerIndex() + at))
                : null;
    }

    /** Learns from a frame, and returns the name of its host, if any login has shown it. */
    @Nullable
    Wwn follow(Direction direction, FrameKind kind, Request request, Frame frame) {
        boolean fromHost = direction == Direction.FROM_HOST;
        int hostId = fromHost ? frame.header().sId() : frame.header().dId();
        if (kind == FrameKind.LS_REQUEST) {
            onRequest(request.service(), hostId, frame);
        }
        Wwn named = null;
        if (fromHost && kind != FrameKind.LS_RJT) {
            named = senderOf(request.service(), frame.payload());
        } else if (frame.header().sId() == PortId.F_PORT && request instanceof Request.LinkService login) {
            // The reply to a FLOGI is for the host that asked, and only an accept gives it the address in D_ID.
            named = login.sender();
            if (named != null && kind != FrameKind.LS_ACC) {
                return named;
            }
        }
        if (named == null) {
            return hosts.nameAt(hostId);
        }
        hosts.learn(hostId, named);
        return named;
    }

    private void onRequest(ElsCommand service, int hostId, Frame frame) {
        if (service == ElsCommand.PLOGI) {
            authentications.remove(hostId);
        } else if (AuthFrames.code(frame) == AuthCode.REPLY && frame.header().sId() == hostId) {
            authentications.put(
                    hostId, AuthFrames.challengesBack(frame) ? Authentication.MUTUAL : Authentication.ONE_WAY);
        } else if (service == ElsCommand.PRLI) {
            learnOffer(hostId, frame.payload());
        }
    }

    private void learnOffer(int hostId, ByteBuf prli) {
        Wwn host = hosts.nameAt(hostId);
        try {
            ProcessPage page = ProcessPage.read(prli).get(0);
            if (host != null && page.type() == FcType.FCP) {
                hosts.learn(new Hosts.Host(
                        host,
                        hostId,
                        new FcpParameters(page.parameters()),
                        authentications.getOrDefault(hostId, Authentication.NONE)));
            }
        } catch (MalformedFrameException e) {
            // The port rejects such a PRLI, so it offers nothing.
        }
    }
}
