package org.tapeloop.fc.fcp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.sense.SenseParser;

/**
 * FCP_RSP: the status of a command, or the result of a task management function.
 *
 * <pre>
 * 0  reserved (10)    10  flags    11  status    12  FCP_RESID    16  FCP_SNS_LEN    20  FCP_RSP_LEN
 * 24 FCP_RSP_INFO, whose fourth byte is the response code; then the sense data
 * </pre>
 *
 * @param residual FCP_DL less what the command moved or needed: positive for an underrun, negative for an overrun
 * @param responseCode {@link #NO_CODE} when there is no FCP_RSP_INFO
 */
@SuppressWarnings("ArrayRecordComponent") // a message that is passed on, never compared
public record FcpRsp(int status, long residual, int responseCode, byte[] sense, boolean confirm) {
    public static final int NO_CODE = -1;
    public static final int FUNCTION_COMPLETE = 0;
    public static final int WRONG_BURST_LENGTH = 1;
    public static final int INVALID_FIELDS = 2;
    public static final int WRONG_OFFSET = 3;
    public static final int FUNCTION_NOT_SUPPORTED = 4;
    public static final int FUNCTION_FAILED = 5;

    private static final int FIXED_BYTES = 24;
    private static final int INFO_BYTES = 8;
    private static final int MIN_SENSE_BYTES = 3;
    private static final int CONF_REQ = 0x10;
    private static final int RESID_UNDER = 0x08;
    private static final int RESID_OVER = 0x04;
    private static final int SNS_LEN_VALID = 0x02;
    private static final int RSP_LEN_VALID = 0x01;

    public static FcpRsp read(ByteBuf payload) throws MalformedFrameException {
        // Some targets stop after the status when nothing else is valid.
        MalformedFrameException.require(payload, 12, "FCP_RSP");
        ByteBuf in = payload.slice();
        int flags = in.getUnsignedByte(10);
        if ((flags & (RESID_UNDER | RESID_OVER | SNS_LEN_VALID | RSP_LEN_VALID)) != 0) {
            MalformedFrameException.require(in, FIXED_BYTES, "FCP_RSP");
        }
        long residual = (flags & RESID_UNDER) != 0
                ? in.getUnsignedInt(12)
                : (flags & RESID_OVER) != 0 ? -in.getUnsignedInt(12) : 0;
        long senseBytes = (flags & SNS_LEN_VALID) != 0 ? in.getUnsignedInt(16) : 0;
        long infoBytes = (flags & RSP_LEN_VALID) != 0 ? in.getUnsignedInt(20) : 0;
        if (senseBytes + infoBytes > Math.max(0, in.readableBytes() - FIXED_BYTES)) {
            throw new MalformedFrameException(Drop.MALFORMED, "an FCP_RSP that is shorter than its lengths");
        }
        return new FcpRsp(
                in.getUnsignedByte(11),
                residual,
                infoBytes >= 4 ? in.getUnsignedByte(FIXED_BYTES + 3) : NO_CODE,
                senseBytes == 0
                        ? new byte[0]
                        : ByteBufUtil.getBytes(in, FIXED_BYTES + (int) infoBytes, (int) senseBytes),
                (flags & CONF_REQ) != 0);
    }

    /** False for GOOD, and for a CHECK CONDITION whose data is still valid, such as one for a block's length. */
    public boolean isFailure() {
        if (status != Status.CHECK_CONDITION.code() || sense.length < MIN_SENSE_BYTES) {
            return status != Status.GOOD.code();
        }
        return SenseParser.parse(sense)
                .map(parsed -> parsed.key().code() > SenseKey.RECOVERED_ERROR.code())
                .orElse(true);
    }

    public ByteBuf encode() {
        int infoBytes = responseCode == NO_CODE ? 0 : INFO_BYTES;
        int flags = (confirm ? CONF_REQ : 0)
                | (residual > 0 ? RESID_UNDER : 0)
                | (residual < 0 ? RESID_OVER : 0)
                | (sense.length > 0 ? SNS_LEN_VALID : 0)
                | (infoBytes > 0 ? RSP_LEN_VALID : 0);
        ByteBuf out = Unpooled.buffer(FIXED_BYTES + infoBytes + sense.length)
                .writeLong(0)
                .writeInt(flags << 8 | status);
        out.writeInt((int) Math.abs(residual)).writeInt(sense.length).writeInt(infoBytes);
        if (infoBytes > 0) {
            out.writeInt(responseCode).writeInt(0);
        }
        return out.writeBytes(sense);
    }
}
