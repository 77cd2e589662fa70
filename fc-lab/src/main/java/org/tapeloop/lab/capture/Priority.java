package org.tapeloop.lab.capture;

import io.netty.buffer.ByteBuf;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.fcoe.FipMessage;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.scsi.sam.Opcode;

/** How important it is to keep a control frame, from least to most. The history has a separate share for each. */
enum Priority {
    /** What repeats for as long as a backup runs or a link is up. */
    ROUTINE,

    /** Logins, loop initialization, the name server, other commands, and commands that fail. */
    EVENT,

    /** REC, SRR, ABTS and RRQ. */
    RECOVERY;

    private static final int TASK_MANAGEMENT_AT = 10;
    private static final int CDB_AT = 12;
    private static final int STATUS_AT = 11;

    /** What one frame says of its exchange, which has the highest priority of any of its frames. The payload begins at index 0. */
    static Priority of(FrameHeader header, ByteBuf payload) throws MalformedFrameException {
        if (header.type() == FcType.BLS) {
            return RECOVERY;
        }
        return switch (header.rCtl()) {
            case RCtl.ELS_REQUEST, RCtl.FC4_LS_REQUEST ->
                switch (ElsCommand.of(payload)) {
                    case REC, SRR, RRQ -> RECOVERY;
                    default -> EVENT;
                };
            case RCtl.UNSOLICITED_COMMAND -> ofCommand(payload);
            case RCtl.COMMAND_STATUS -> isGood(payload) || !FcpRsp.read(payload).isFailure() ? ROUTINE : EVENT;
            default -> header.type() == FcType.FCP ? ROUTINE : EVENT;
        };
    }

    private static Priority ofCommand(ByteBuf command) throws MalformedFrameException {
        boolean repeats = Opcode.isAny(
                opcodeOf(command), Opcode.TEST_UNIT_READY, Opcode.READ, Opcode.WRITE, Opcode.READ_POSITION);
        return repeats && command.getByte(TASK_MANAGEMENT_AT) == 0 ? ROUTINE : EVENT;
    }

    /** Commands and statuses are read in place, since a backup has thousands a second. */
    static int opcodeOf(ByteBuf command) throws MalformedFrameException {
        MalformedFrameException.require(command, CDB_AT + 1, "FCP_CMND");
        return command.getUnsignedByte(CDB_AT);
    }

    private static boolean isGood(ByteBuf response) {
        return response.readableBytes() > STATUS_AT && response.getByte(STATUS_AT) == 0;
    }

    static Priority of(FipMessage message) {
        return switch (message.operation()) {
            case ADVERTISEMENT, KEEP_ALIVE, BEACON -> ROUTINE;
            default -> EVENT;
        };
    }
}
