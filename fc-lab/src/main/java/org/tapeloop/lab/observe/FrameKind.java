package org.tapeloop.lab.observe;

import io.netty.buffer.ByteBuf;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.RCtl;

/** The kinds of frame that rules and the judge tell apart. */
public enum FrameKind {
    FCP_CMND,
    FCP_XFER_RDY,
    FCP_DATA,
    FCP_RSP,
    FCP_CONF,
    /** The request of an extended link service, or SRR. */
    LS_REQUEST,
    LS_ACC,
    LS_RJT,
    ABTS,
    BA_ACC,
    BA_RJT,
    CT_REQUEST,
    CT_REPLY,
    OTHER;

    static FrameKind of(FrameHeader header, ByteBuf payload) {
        boolean fcp = header.type() == FcType.FCP;
        return switch (header.rCtl()) {
            case RCtl.UNSOLICITED_COMMAND -> fcp ? FCP_CMND : OTHER;
            case RCtl.DATA_DESCRIPTOR -> fcp ? FCP_XFER_RDY : OTHER;
            case RCtl.SOLICITED_DATA -> fcp ? FCP_DATA : OTHER;
            case RCtl.COMMAND_STATUS -> fcp ? FCP_RSP : OTHER;
            case RCtl.UNSOLICITED_CONTROL -> fcp ? OTHER : CT_REQUEST;
            case RCtl.SOLICITED_CONTROL -> fcp ? FCP_CONF : CT_REPLY;
            case RCtl.ELS_REQUEST, RCtl.FC4_LS_REQUEST -> LS_REQUEST;
            case RCtl.ELS_REPLY, RCtl.FC4_LS_REPLY -> ElsCommand.of(payload) == ElsCommand.LS_ACC ? LS_ACC : LS_RJT;
            case RCtl.ABTS -> ABTS;
            case RCtl.BA_ACC -> BA_ACC;
            case RCtl.BA_RJT -> BA_RJT;
            default -> OTHER;
        };
    }
}
