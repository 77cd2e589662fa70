package org.tapeloop.lab.trace;

import io.netty.buffer.ByteBuf;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.fcp.FcpCmnd;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.fc.fcp.XferRdy;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.gs.CtMessage;
import org.tapeloop.fc.gs.FdmiCommand;
import org.tapeloop.fc.gs.NameServerCommand;

/** Says what a Fibre Channel frame is. It remembers requests, to name their replies, so it is given frames in order. */
public final class FrameText {
    /**
     * A frame in words.
     *
     * @param protocol ELS, BLS, CT, FCP, LOOP or FC
     */
    public record Summary(String protocol, String text, boolean data) {}

    /** A request, by what its replies need to know of it. */
    private record Asked(
            String name, ElsCommand els, @Nullable FcpCmnd command) {}

    private record Key(int type, int originatorId, int responderId, int oxId) {}

    private static final Asked UNSEEN = new Asked("?", ElsCommand.UNKNOWN, null);
    private static final int LOOP_INITIALIZATION = 0x11;

    private final Map<Key, Asked> requests = new Recent<>();
    private final FcpText fcp = new FcpText();

    /** Borrows the frame. */
    public Summary describe(Frame frame) {
        return describe(frame.header(), frame.payload(), frame.payloadBytes());
    }

    /** For a frame that a capture has cut: {@code payload} holds the start of {@code payloadBytes}. */
    Summary describe(FrameHeader header, ByteBuf payload, int payloadBytes) {
        String protocol = switch (header.type()) {
            case FcType.BLS -> "BLS";
            case FcType.ELS -> isLoopInitialization(header, payload) ? "LOOP" : "ELS";
            case FcType.FCP -> "FCP";
            case FcType.CT -> "CT";
            default -> "FC";
        };
        try {
            boolean data = header.type() == FcType.FCP && header.rCtl() == RCtl.SOLICITED_DATA;
            return new Summary(protocol, data ? data(header, payload, payloadBytes) : text(header, payload), data);
        } catch (MalformedFrameException e) {
            return new Summary(
                    protocol,
                    "R_CTL %02Xh, %s: %s"
                            .formatted(
                                    header.rCtl(),
                                    payload.readableBytes() < payloadBytes ? "cut by the capture" : "malformed",
                                    e.getMessage()),
                    false);
        }
    }

    /** It has the code of TEST, between two addresses that no port has after initialization. */
    private static boolean isLoopInitialization(FrameHeader header, ByteBuf payload) {
        return header.sId() == header.dId()
                && payload.readableBytes() >= 4
                && payload.getByte(payload.readerIndex()) == LOOP_INITIALIZATION;
    }

    private String text(FrameHeader header, ByteBuf payload) throws MalformedFrameException {
        int rCtl = header.rCtl();
        if (header.type() == FcType.BLS && Names.BLS.containsKey(rCtl)) {
            return Names.of(Names.BLS, rCtl);
        }
        if (header.type() == FcType.ELS && isLoopInitialization(header, payload)) {
            return Names.of(Names.LOOP_INITIALIZATION, payload.getUnsignedByte(payload.readerIndex() + 1));
        }
        if (rCtl == RCtl.ELS_REQUEST || rCtl == RCtl.FC4_LS_REQUEST) {
            MalformedFrameException.require(payload, 4, "a link service");
            Asked asked = remember(
                    header,
                    Names.of(Names.ELS, payload.getUnsignedByte(payload.readerIndex())),
                    ElsCommand.of(payload),
                    null);
            return asked.name + LinkServiceText.details(asked.els, false, payload);
        }
        if (rCtl == RCtl.ELS_REPLY || rCtl == RCtl.FC4_LS_REPLY) {
            Asked asked = recall(header);
            return ElsCommand.of(payload) == ElsCommand.LS_RJT
                    ? "LS_RJT (" + asked.name + ")" + LinkServiceText.reject(payload)
                    : "ACC (" + asked.name + ")" + LinkServiceText.details(asked.els, true, payload);
        }
        if (header.type() == FcType.CT) {
            return commonTransport(header, payload);
        }
        return header.type() == FcType.FCP
                ? informationUnit(header, payload)
                : "R_CTL %02Xh, TYPE %02Xh".formatted(rCtl, header.type());
    }

    private String commonTransport(FrameHeader header, ByteBuf payload) throws MalformedFrameException {
        if (header.seqCnt() != 0 && header.rCtl() == RCtl.SOLICITED_CONTROL) {
            return "ACC (" + recall(header).name + "), continued";
        }
        if (header.seqCnt() != 0 && header.rCtl() == RCtl.UNSOLICITED_CONTROL) {
            return "CT request, continued";
        }
        CtMessage message = CtMessage.read(payload);
        if (message.code() == CtMessage.ACCEPT) {
            return "ACC (" + recall(header).name + ")";
        }
        if (message.code() == CtMessage.REJECT) {
            return "RJT (%s) %02Xh/%02Xh".formatted(recall(header).name, message.reason(), message.explanation());
        }
        Enum<?> known = switch (message.service()) {
            case CtMessage.NAME_SERVER -> NameServerCommand.of(message.code());
            case CtMessage.FDMI -> FdmiCommand.of(message.code());
            default -> null;
        };
        return remember(
                        header,
                        known != null
                                ? known.name()
                                : "command %04Xh of service %04Xh".formatted(message.code(), message.service()),
                        ElsCommand.UNKNOWN,
                        null)
                .name;
    }

    private String informationUnit(FrameHeader header, ByteBuf payload) throws MalformedFrameException {
        return switch (header.rCtl()) {
            case RCtl.UNSOLICITED_COMMAND -> {
                FcpCmnd command = FcpCmnd.read(payload);
                yield FcpText.command(
                        remember(header, fcp.name(header.dId(), command), ElsCommand.UNKNOWN, command).name, command);
            }
            case RCtl.DATA_DESCRIPTOR -> {
                XferRdy burst = XferRdy.read(payload);
                yield "FCP_XFER_RDY " + burst.burstBytes() + " bytes at " + burst.offset();
            }
            case RCtl.COMMAND_STATUS ->
                "FCP_RSP (" + recall(header).name + ") " + FcpText.response(FcpRsp.read(payload));
            case RCtl.SOLICITED_CONTROL -> "FCP_CONF";
            default -> "R_CTL %02Xh".formatted(header.rCtl());
        };
    }

    private String data(FrameHeader header, ByteBuf payload, int payloadBytes) {
        boolean in = header.has(FCtl.RESPONDER);
        FcpCmnd command = in ? recall(header).command : null;
        if (command != null) {
            fcp.learn(header, command, payload);
        }
        return "FCP_DATA " + (in ? "in, " : "out, ") + payloadBytes + " bytes at " + header.parameter();
    }

    private Asked remember(FrameHeader request, String name, ElsCommand els, @Nullable FcpCmnd command) {
        Asked asked = new Asked(name, els, command);
        requests.put(key(request.type(), request.sId(), request.dId(), request.oxId()), asked);
        return asked;
    }

    private Asked recall(FrameHeader reply) {
        return requests.getOrDefault(key(reply.type(), reply.dId(), reply.sId(), reply.oxId()), UNSEEN);
    }

    /** A FLOGI's accept goes to another address than the FLOGI came from. */
    private static Key key(int type, int originatorId, int responderId, int oxId) {
        return new Key(type, responderId == PortId.F_PORT ? 0 : originatorId, responderId, oxId);
    }
}
