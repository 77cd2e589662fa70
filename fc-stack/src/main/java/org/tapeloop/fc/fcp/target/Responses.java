package org.tapeloop.fc.fcp.target;

import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.scsi.sam.Completion;
import org.tapeloop.scsi.sam.Status;

/** The responses that the transport makes by itself, with no device behind them. */
final class Responses {
    private static final int ILLEGAL_REQUEST = 0x5;
    private static final int ABORTED_COMMAND = 0xB;
    private static final int INVALID_FIELD_IN_COMMAND_IU = 0x0E03;
    private static final int DATA_PHASE_ERROR = 0x4B00;
    private static final int OVERLAPPED_COMMANDS = 0x4E00;
    private static final int CURRENT_ERROR = 0x70;
    private static final int DEFERRED_ERROR = 0x71;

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
        return failure(FcpRsp.INVALID_FIELDS, ILLEGAL_REQUEST, INVALID_FIELD_IN_COMMAND_IU, dataLength);
    }

    static FcpRsp badData(int responseCode, long dataLength) {
        return failure(responseCode, ABORTED_COMMAND, DATA_PHASE_ERROR, dataLength);
    }

    static Completion overlapped() {
        return Completion.checkCondition(sense(ABORTED_COMMAND, OVERLAPPED_COMMANDS), Unpooled.EMPTY_BUFFER);
    }

    /** FCP lets the status mean nothing beside a response code, but Linux reads only the status. */
    private static FcpRsp failure(int responseCode, int key, int code, long dataLength) {
        return new FcpRsp(Status.CHECK_CONDITION.code(), dataLength, responseCode, sense(key, code), false);
    }

    private static byte[] sense(int key, int code) {
        return ByteBuffer.allocate(SENSE_BYTES)
                .put(0, (byte) CURRENT_ERROR)
                .put(2, (byte) key)
                .put(7, ADDITIONAL_SENSE_BYTES)
                .putShort(12, (short) code)
                .array();
    }

    /** The notes to table 5-22: a deferred error or an overlap is confirmed whatever the command. */
    static boolean isAlwaysConfirmed(byte[] sense) {
        return sense.length >= 14
                && ((sense[0] & 0x7F) == DEFERRED_ERROR
                        || ByteBuffer.wrap(sense).getShort(12) == OVERLAPPED_COMMANDS);
    }
}
