package org.tapeloop.fc.els;

import io.netty.buffer.ByteBuf;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.Wwn;

/** The accepts of ECHO and RNID, which tools such as fcping send to see whether a port is there and what it is. */
public final class Diagnostics {
    /** RNID's "associated type". */
    public enum NodeType {
        SWITCH(0x04),
        STORAGE_DEVICE(0x09);

        private final int code;

        NodeType(int code) {
            this.code = code;
        }
    }

    private static final int COMMAND_BYTES = 4;
    private static final int RNID_BYTES = 8;
    private static final int COMMON_ONLY = 0x00;
    private static final int TOPOLOGY_DISCOVERY = 0xDF;
    private static final int COMMON_BYTES = 16;
    private static final int TOPOLOGY_BYTES = 52;
    private static final int VENDOR_BYTES = 16;

    private Diagnostics() {}

    public static ByteBuf acceptEcho(ByteBuf request) throws MalformedFrameException {
        MalformedFrameException.require(request, COMMAND_BYTES, "ECHO");
        return ElsCommand.LS_ACC.payload().writeBytes(request.slice().skipBytes(COMMAND_BYTES));
    }

    /**
     * Any format but general topology discovery is answered with the names alone, as Linux answers it.
     *
     * <pre>
     *  0  LS_ACC    4  format, length of the common data, 0, length of the specific data    8  port name, node name
     * 24  vendor specific (16)    40  associated type    44  physical port, attached nodes and management address
     * </pre>
     */
    public static ByteBuf acceptRnid(ByteBuf request, Wwn portName, Wwn nodeName, NodeType type)
            throws MalformedFrameException {
        MalformedFrameException.require(request, RNID_BYTES, "RNID");
        boolean topology = request.slice().getUnsignedByte(COMMAND_BYTES) == TOPOLOGY_DISCOVERY;
        ByteBuf accept = ElsCommand.LS_ACC
                .payload()
                .writeByte(topology ? TOPOLOGY_DISCOVERY : COMMON_ONLY)
                .writeByte(COMMON_BYTES)
                .writeShort(topology ? TOPOLOGY_BYTES : 0)
                .writeLong(portName.bits())
                .writeLong(nodeName.bits());
        if (topology) {
            accept.writeZero(VENDOR_BYTES).writeInt(type.code).writeZero(TOPOLOGY_BYTES - VENDOR_BYTES - Integer.BYTES);
        }
        return accept;
    }
}
