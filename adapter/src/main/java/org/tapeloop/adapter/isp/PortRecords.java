package org.tapeloop.adapter.isp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.tapeloop.adapter.port.PortEntry;
import org.tapeloop.fc.fcp.FcpParameters;

/**
 * A row of the port database as a driver reads it.
 *
 * <pre>
 * 0 flags           3 last state       14 handle         22 FCP service parameters    32 node name (8)
 * 2 present state   8 address (3)      16 payload size   24 port name (8)
 * </pre>
 */
final class PortRecords {
    private static final int CONFIRMED_COMPLETION = 1 << 5;
    private static final int FC_TAPE = 1 << 7;
    private static final int TASK_RETRY_IDENTIFIERS = 1 << 14;

    private PortRecords() {}

    /** The address and the names are in the order of the wire. */
    static ByteBuf database(PortEntry entry) {
        return common(entry)
                .setMedium(8, entry.portId())
                .setLong(24, entry.portName().bits())
                .setLong(32, entry.nodeName().bits());
    }

    /** The address and the names are little-endian. */
    static ByteBuf nameList(PortEntry entry) {
        return common(entry)
                .setMediumLE(8, entry.portId())
                .setLongLE(24, entry.portName().bits())
                .setLongLE(32, entry.nodeName().bits());
    }

    static int code(PortEntry.State state) {
        return switch (state) {
            case PLOGI_PENDING -> 3;
            case PLOGI_COMPLETE -> 4;
            case PRLI_COMPLETE -> 6;
        };
    }

    private static ByteBuf common(PortEntry entry) {
        FcpParameters agreed =
                entry.pair() == null ? new FcpParameters(0) : entry.pair().agreed();
        int flags = (agreed.has(FcpParameters.CONFIRMED_COMPLETION) ? CONFIRMED_COMPLETION : 0)
                | (agreed.has(FcpParameters.RETRY) ? FC_TAPE : 0)
                | (agreed.has(FcpParameters.TASK_RETRY_IDENTIFIERS) ? TASK_RETRY_IDENTIFIERS : 0);
        return Unpooled.wrappedBuffer(new byte[64])
                .setShortLE(0, flags)
                .setByte(2, code(entry.state()))
                .setByte(3, code(entry.state()))
                .setShortLE(14, entry.handle())
                .setShortLE(16, entry.payloadBytes())
                .setShortLE(22, entry.serviceParameters());
    }
}
