package org.tapeloop.fc.fcp.target;

import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.scsi.sam.Completion;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.sense.SenseParser;

/** The responses that the transport makes by itself, with no device behind them. */
final class Responses {
    static final Sense INVALID_COMMAND = Sense.illegalRequest(Asc.INVALID_FIELD_IN_COMMAND_INFORMATION_UNIT);
    static final Sense BAD_DATA = SenseKey.ABORTED_COMMAND.with(Asc.DATA_PHASE_ERROR);
    static final Sense OVERLAPPED = SenseKey.ABORTED_COMMAND.with(Asc.OVERLAPPED_COMMANDS_ATTEMPTED);

    private static final int CURRENT_ERROR = 0x70;

    /** Table 5-20, though its two lengths do not add up. */
    private static final int SENSE_BYTES = 28;

    private static final byte ADDITIONAL_SENSE_BYTES = 16;

    private Responses() {}

    static FcpRsp taskManagement(int responseCode) {
        return new FcpRsp(Status.GOOD.code(), 0, responseCode, new byte[0], false);
    }

    static FcpRsp refusal(Status status, long dataLength) {
        return new FcpRsp(status.code(), dataLength, FcpRsp.NO_CODE, new byte[0], false);
    }

    static FcpRsp invalidCommand(long dataLength) {
        return failure(FcpRsp.INVALID_FIELDS, INVALID_COMMAND, dataLength);
    }

    static FcpRsp badData(int responseCode, long dataLength) {
        return failure(responseCode, BAD_DATA, dataLength);
    }

    static Completion overlapped() {
        return Completion.checkCondition(encode(OVERLAPPED), Unpooled.EMPTY_BUFFER);
    }

    /** A response code with CHECK CONDITION. FCP ignores the status beside a code, but Linux reads only the status. */
    private static FcpRsp failure(int responseCode, Sense sense, long dataLength) {
        return new FcpRsp(Status.CHECK_CONDITION.code(), dataLength, responseCode, encode(sense), false);
    }

    private static byte[] encode(Sense sense) {
        return ByteBuffer.allocate(SENSE_BYTES)
                .put(0, (byte) CURRENT_ERROR)
                .put(2, (byte) sense.key().code())
                .put(7, ADDITIONAL_SENSE_BYTES)
                .putShort(12, (short) sense.additional().code())
                .array();
    }

    /** The notes to table 5-22: a deferred error or an overlap is confirmed whatever the command. */
    static boolean isAlwaysConfirmed(byte[] sense) {
        return SenseParser.parse(sense)
                .filter(parsed -> parsed.has(Sense.Flag.DEFERRED) || parsed.is(Asc.OVERLAPPED_COMMANDS_ATTEMPTED))
                .isPresent();
    }
}
