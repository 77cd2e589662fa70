package org.tapeloop.lab.trace;

import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.tapeloop.fc.auth.AuthCode;
import org.tapeloop.fc.els.Adisc;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.ExchangeAddress;
import org.tapeloop.fc.els.ExchangeStatus;
import org.tapeloop.fc.els.LoginParameters;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.els.ProcessPage;
import org.tapeloop.fc.els.Rscn;
import org.tapeloop.fc.fcp.FcpParameters;
import org.tapeloop.fc.fcp.Srr;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;

/** The particulars of extended link services. */
final class LinkServiceText {
    private static final List<Map.Entry<Integer, String>> PRLI_FLAGS = List.of(
            Map.entry(FcpParameters.INITIATOR, "initiator"),
            Map.entry(FcpParameters.TARGET, "target"),
            Map.entry(FcpParameters.RETRY, "retry"),
            Map.entry(FcpParameters.CONFIRMED_COMPLETION, "confirm"),
            Map.entry(FcpParameters.TASK_RETRY_IDENTIFIERS, "task-retry-id"));

    private LinkServiceText() {}

    /** What follows the name of a request, or of its accept. */
    static String details(ElsCommand command, boolean accept, ByteBuf payload) throws MalformedFrameException {
        return switch (command) {
            case PLOGI, FLOGI, FDISC, PDISC ->
                " " + LoginParameters.read(payload).portName();
            case ADISC -> " " + Adisc.read(payload).portName();
            case PRLI -> process(ProcessPage.read(payload).get(0));
            case REC, RRQ ->
                !accept
                        ? " for OX_ID %04x"
                                .formatted(ExchangeAddress.read(payload).oxId())
                        : command == ElsCommand.REC ? status(ExchangeStatus.read(payload)) : "";
            case SRR -> accept ? "" : retransmission(Srr.read(payload));
            case RSCN ->
                accept
                        ? ""
                        : Rscn.read(payload).pages().stream()
                                .limit(8)
                                .map(page -> " " + PortId.format(page & 0xFFFFFF))
                                .collect(Collectors.joining());
            case AUTH_ELS -> accept || AuthCode.of(payload) == null ? "" : " " + AuthCode.of(payload);
            default -> "";
        };
    }

    private static String process(ProcessPage page) {
        return page.type() != FcType.FCP
                ? " for FC-4 type %02Xh".formatted(page.type())
                : PRLI_FLAGS.stream()
                        .filter(flag -> (page.parameters() & flag.getKey()) != 0)
                        .map(flag -> " " + flag.getValue())
                        .collect(Collectors.joining());
    }

    private static String status(ExchangeStatus status) {
        return " " + (status.complete() ? "complete" : status.holdsInitiative() ? "working" : "waiting") + ", "
                + Integer.toUnsignedString(status.bytesMoved()) + " bytes moved";
    }

    private static String retransmission(Srr srr) {
        String what = switch (srr.kind()) {
            case SRR_DATA -> "data from offset " + srr.offset();
            case SRR_XFER_RDY -> "XFER_RDY from offset " + srr.offset();
            default -> "status";
        };
        return " for OX_ID %04x: %s".formatted(srr.oxId(), what);
    }

    static String reject(ByteBuf payload) throws MalformedFrameException {
        MalformedFrameException.require(payload, 8, "LS_RJT");
        int reason = payload.getUnsignedByte(payload.readerIndex() + 5);
        int explanation = payload.getUnsignedByte(payload.readerIndex() + 6);
        return " %02Xh/%02Xh".formatted(reason, explanation)
                + Stream.of(LsRjt.values())
                        .filter(known -> known.reason() == reason && known.explanation() == explanation)
                        .map(known -> " " + Names.words(known))
                        .findFirst()
                        .orElse("");
    }
}
