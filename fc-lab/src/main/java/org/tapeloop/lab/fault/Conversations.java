package org.tapeloop.lab.fault;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.auth.AuthCode;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.ExchangeAddress;
import org.tapeloop.fc.els.ProcessPage;
import org.tapeloop.fc.fcp.FcpCmnd;
import org.tapeloop.fc.fcp.FcpParameters;
import org.tapeloop.fc.fcp.Srr;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.port.Authentication;
import org.tapeloop.lab.observe.AuthFrames;
import org.tapeloop.lab.observe.Direction;
import org.tapeloop.lab.observe.FrameKind;
import org.tapeloop.lab.observe.Hosts;
import org.tapeloop.lab.observe.ObservedFrame;

/** Follows the exchanges on one link, so as to say of each frame whose it is, and which command or service it serves. */
final class Conversations {
    private static final int LOGIN_NAME_AT = 20;
    private static final int ADISC_NAME_AT = 8;

    private record Id(int hostId, boolean hostBegan, int oxId) {}

    private record Opening(
            ElsCommand service,
            ObservedFrame.@Nullable Command command,
            @Nullable Wwn host) {}

    private static final Opening UNSEEN = new Opening(ElsCommand.UNKNOWN, null, null);

    private final String port;
    private final Faults faults;
    private final Map<Id, Opening> exchanges = Hosts.bounded();

    /** What each address has tried since its last PLOGI. */
    private final Map<Integer, Authentication> authentications = Hosts.bounded();

    Conversations(String port, Faults faults) {
        this.port = port;
        this.faults = faults;
    }

    /** Where the payload holds its sender's port name, or -1. */
    private static int nameOffset(FrameKind kind, ElsCommand service, Frame frame) {
        int at = switch (service) {
            case FLOGI, FDISC, PLOGI, PDISC -> LOGIN_NAME_AT;
            case ADISC -> ADISC_NAME_AT;
            default -> -1;
        };
        return kind != FrameKind.LS_RJT && frame.payloadBytes() >= at + Long.BYTES ? at : -1;
    }

    /** Forgets the commands, whose successors will pass unseen while nothing is armed. */
    void forgetCommands() {
        exchanges.values().removeIf(opening -> opening.command != null);
    }

    ObservedFrame follow(Direction direction, Frame frame) {
        FrameHeader header = frame.header();
        boolean fromHost = direction == Direction.FROM_HOST;
        int hostId = fromHost ? header.sId() : header.dId();
        FrameKind kind = FrameKind.of(frame);
        // The accept of a FLOGI goes to another address than the request came from.
        boolean fabricLogin = (fromHost ? header.dId() : header.sId()) == PortId.F_PORT;
        Id id = new Id(fabricLogin ? 0 : hostId, fromHost != header.has(FCtl.RESPONDER), header.oxId());
        Opening opening = switch (kind) {
            case FCP_CMND, LS_REQUEST, CT_REQUEST -> open(kind, hostId, frame);
            default -> exchanges.getOrDefault(id, UNSEEN);
        };
        int nameAt = fromHost ? nameOffset(kind, opening.service, frame) : -1;
        Wwn host = nameAt >= 0
                ? new Wwn(frame.payload().getLong(frame.payload().readerIndex() + nameAt))
                : fabricLogin && opening.host != null
                        ? opening.host
                        : faults.hosts().nameAt(hostId);
        if (host != null && (nameAt >= 0 || (fabricLogin && kind == FrameKind.LS_ACC))) {
            faults.hosts().learn(hostId, host);
        }
        if (kind == FrameKind.FCP_CMND || kind == FrameKind.LS_REQUEST || kind == FrameKind.CT_REQUEST) {
            exchanges.put(id, new Opening(opening.service, opening.command, host));
        }
        boolean basic = header.type() == FcType.BLS;
        return new ObservedFrame(
                port, direction, host, kind, basic ? ElsCommand.UNKNOWN : opening.service, opening.command, frame);
    }

    private Opening open(FrameKind kind, int hostId, Frame frame) {
        ElsCommand service = kind == FrameKind.LS_REQUEST ? ElsCommand.of(frame.payload()) : ElsCommand.UNKNOWN;
        try {
            if (kind == FrameKind.FCP_CMND) {
                FcpCmnd command = FcpCmnd.read(frame.payload());
                return command.taskManagement() == 0
                        ? new Opening(service, faults.newCommand(command.cdb()), null)
                        : UNSEEN;
            }
            if (service == ElsCommand.PLOGI) {
                authentications.remove(hostId);
            } else if (AuthFrames.code(frame) == AuthCode.REPLY
                    && frame.header().sId() == hostId) {
                authentications.put(
                        hostId, AuthFrames.challengesBack(frame) ? Authentication.MUTUAL : Authentication.ONE_WAY);
            } else if (service == ElsCommand.PRLI) {
                learnOffer(hostId, ProcessPage.read(frame.payload()).get(0));
            }
            int about = switch (service) {
                case REC -> ExchangeAddress.read(frame.payload()).oxId();
                case SRR -> Srr.read(frame.payload()).oxId();
                default -> -1;
            };
            return new Opening(service, exchanges.getOrDefault(new Id(hostId, true, about), UNSEEN).command, null);
        } catch (MalformedFrameException e) {
            // The port refuses it. Here it is only a frame that belongs to no command.
            return new Opening(service, null, null);
        }
    }

    private void learnOffer(int hostId, ProcessPage page) {
        Wwn host = faults.hosts().nameAt(hostId);
        if (host != null && page.type() == FcType.FCP) {
            faults.hosts()
                    .learn(new Hosts.Host(
                            host,
                            hostId,
                            new FcpParameters(page.parameters()),
                            authentications.getOrDefault(hostId, Authentication.NONE)));
        }
    }
}
