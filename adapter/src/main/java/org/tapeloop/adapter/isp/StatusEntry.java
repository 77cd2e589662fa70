package org.tapeloop.adapter.isp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.Arrays;
import org.tapeloop.fc.fcp.FcpRsp;

/**
 * The answer to a command or a task management function. Response and sense data fill the end of the entry, and then 60
 * bytes of each continuation entry, with each four bytes in reverse order.
 *
 * <pre>
 * 8  completion status          22 SCSI status and FCP_RSP flags   28 FCP_SNS_LEN   36 data (28)
 * 12 the adapter's own residual 24 FCP_RESID                       32 FCP_RSP_LEN
 * </pre>
 */
final class StatusEntry {
    private static final int STATUS = 0x03;
    private static final int CONTINUATION = 0x10;
    private static final int DATA = 36;
    private static final int CONTINUATION_DATA = 4;
    private static final int RSP_FIXED_BYTES = 24;
    private static final int MAX_SENSE_BYTES = 252;

    private StatusEntry() {}

    /** For a request that has no FCP_RSP. */
    static ByteBuf of(Iocb request, Completion status) {
        return header(request, status, 1);
    }

    /** For one that has. The residual is the count of bytes that did not move. */
    static ByteBuf of(Iocb request, FcpRsp response, long residual) {
        byte[] sense = Arrays.copyOf(response.sense(), Math.min(response.sense().length, MAX_SENSE_BYTES));
        ByteBuf wire =
                new FcpRsp(response.status(), response.residual(), response.responseCode(), sense, false).encode();
        int dataBytes = wire.readableBytes() - RSP_FIXED_BYTES;
        int inContinuation = Iocb.BYTES - CONTINUATION_DATA;
        int count = 1 + (Math.max(0, dataBytes - (Iocb.BYTES - DATA)) + inContinuation - 1) / inContinuation;
        ByteBuf entries = header(request, residual > 0 ? Completion.DATA_UNDERRUN : Completion.COMPLETE, count);
        entries.setIntLE(12, (int) residual).setShortLE(22, wire.getShort(10));
        entries.setIntLE(24, wire.getInt(12)).setIntLE(28, wire.getInt(16)).setIntLE(32, wire.getInt(20));
        wire.skipBytes(RSP_FIXED_BYTES).writeZero(-dataBytes & 3);
        for (int at = DATA; wire.isReadable(); at += 4) {
            if (at % Iocb.BYTES == 0) {
                entries.setByte(at, CONTINUATION).setByte(at + 1, 1);
                at += CONTINUATION_DATA;
            }
            entries.setIntLE(at, wire.readInt());
        }
        wire.release();
        return entries;
    }

    private static ByteBuf header(Iocb request, Completion status, int count) {
        return Unpooled.wrappedBuffer(new byte[count * Iocb.BYTES])
                .setByte(0, STATUS)
                .setByte(1, count)
                .setIntLE(4, request.handle())
                .setShortLE(8, status.code);
    }
}
