package org.tapeloop.fc.fcp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.TaskAttribute;

/**
 * A command or a task management request.
 *
 * <pre>
 * 0  FCP_LUN (8)    8  CRN    9  task attribute    10  task management flags
 * 11 additional CDB length (6 bits), RDDATA, WRDATA    12  CDB (16)    28  FCP_DL
 * </pre>
 */
public record FcpCmnd(
        Lun lun, int attribute, int taskManagement, boolean reads, boolean writes, Cdb cdb, long dataLength) {
    public static final int SIMPLE = 0;
    public static final int HEAD_OF_QUEUE = 1;
    public static final int ORDERED = 2;
    public static final int UNTAGGED = 5;

    private static final int BYTES = 32;
    private static final int RDDATA = 2;
    private static final int WRDATA = 1;

    public static FcpCmnd read(ByteBuf payload) throws MalformedFrameException {
        MalformedFrameException.require(payload, BYTES, "FCP_CMND");
        int at = payload.readerIndex();
        int control = payload.getUnsignedByte(at + 11);
        if (control >>> 2 != 0) {
            throw new MalformedFrameException(Drop.UNSUPPORTED, "a CDB of more than 16 bytes");
        }
        return new FcpCmnd(
                new Lun(payload.getLong(at)),
                payload.getByte(at + 9) & 7,
                payload.getUnsignedByte(at + 10),
                (control & RDDATA) != 0,
                (control & WRDATA) != 0,
                new Cdb(ByteBufUtil.getBytes(payload, at + 12, Cdb.MAX_BYTES)),
                payload.getUnsignedInt(at + 28));
    }

    /** Null for ACA and for the reserved codes. */
    public @Nullable TaskAttribute taskAttribute() {
        return switch (attribute) {
            case SIMPLE, UNTAGGED -> TaskAttribute.SIMPLE;
            case HEAD_OF_QUEUE -> TaskAttribute.HEAD_OF_QUEUE;
            case ORDERED -> TaskAttribute.ORDERED;
            default -> null;
        };
    }

    public ByteBuf encode() {
        return Unpooled.buffer(BYTES)
                .writeLong(lun.bits())
                .writeInt(attribute << 16 | taskManagement << 8 | (reads ? RDDATA : 0) | (writes ? WRDATA : 0))
                .writeBytes(cdb.toByteArray())
                .writeInt((int) dataLength);
    }
}
