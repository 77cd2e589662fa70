package org.tapeloop.fc.gs;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.tapeloop.fc.frame.MalformedFrameException;

/**
 * A common transport information unit: a 16-byte preamble, then the body.
 *
 * @param service GS_Type over GS_Subtype
 * @param maxWords in a request, the most that the reply's body may hold, or 0 for no limit; in an accept, what was cut
 * @param body a view of the payload that it was read from
 */
public record CtMessage(int service, int code, int maxWords, int reason, int explanation, ByteBuf body) {
    public static final int PREAMBLE_BYTES = 16;
    public static final int NAME_SERVER = 0xFC02;
    public static final int FDMI = 0xFA10;
    public static final int REJECT = 0x8001;
    public static final int ACCEPT = 0x8002;

    private static final int REVISION = 1;

    public static CtMessage read(ByteBuf payload) throws MalformedFrameException {
        MalformedFrameException.require(payload, PREAMBLE_BYTES, "a common transport unit");
        ByteBuf in = payload.slice();
        return new CtMessage(
                in.getUnsignedShort(4),
                in.getUnsignedShort(8),
                in.getUnsignedShort(10),
                in.getUnsignedByte(13),
                in.getUnsignedByte(14),
                in.slice(PREAMBLE_BYTES, in.readableBytes() - PREAMBLE_BYTES));
    }

    public ByteBuf encode() {
        return Unpooled.buffer(PREAMBLE_BYTES + body.readableBytes())
                .writeInt(REVISION << 24)
                .writeInt(service << 16)
                .writeShort(code)
                .writeShort(maxWords)
                .writeInt(reason << 16 | explanation << 8)
                .writeBytes(body, body.readerIndex(), body.readableBytes());
    }
}
