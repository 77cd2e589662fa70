package org.tapeloop.fc.frame;

import io.netty.buffer.ByteBuf;
import java.util.zip.CRC32;

/** What lies between SOF and EOF on every medium: header, payload, fill bytes and CRC. */
public final class FrameContent {
    private static final int CRC_BYTES = 4;

    public static final int MIN_BYTES = FrameHeader.BYTES + CRC_BYTES;
    public static final int MAX_BYTES = MIN_BYTES + Frame.MAX_PAYLOAD_BYTES;

    private FrameContent() {}

    public static int length(Frame frame) {
        return Math.min(
                MIN_BYTES + ((frame.payloadBytes() + 3) & ~3), frame.damage().mostBytes());
    }

    /** Appends the frame's content to {@code out}. The frame stays the caller's. */
    public static void write(Frame frame, ByteBuf out) {
        int start = out.writerIndex();
        ByteBuf payload = frame.payload();
        frame.header().write(out);
        out.writeBytes(payload, payload.readerIndex(), payload.readableBytes());
        out.writeZero(-payload.readableBytes() & 3);
        int crc = crc(out, start, out.writerIndex() - start);
        out.writeIntLE(frame.damage().badCrc() ? ~crc : crc);
        out.writerIndex(start + length(frame));
    }

    /** Checks {@code length} bytes at {@code at} and returns them as a frame that holds its own reference to {@code buf}. */
    public static Frame read(Sof sof, ByteBuf buf, int at, int length, Eof eof) throws MalformedFrameException {
        if (length > MAX_BYTES) {
            throw new MalformedFrameException(Drop.OVERSIZED, "a frame of " + length + " bytes");
        }
        if (length < MIN_BYTES || length % 4 != 0) {
            throw new MalformedFrameException(Drop.TRUNCATED, "a frame of " + length + " bytes");
        }
        if (!eof.isValid()) {
            throw new MalformedFrameException(Drop.ABORTED, "a frame that ends in EOF" + eof);
        }
        if (crc(buf, at, length - CRC_BYTES) != buf.getIntLE(at + length - CRC_BYTES)) {
            throw new MalformedFrameException(Drop.BAD_CRC, "a frame with a bad CRC");
        }
        FrameHeader header = FrameHeader.read(buf, at);
        int payloadBytes = length - MIN_BYTES - (header.fCtl() & FCtl.FILL_BYTES);
        if (payloadBytes < 0) {
            throw new MalformedFrameException(Drop.TRUNCATED, "fill bytes in a frame with no data field");
        }
        return new Frame(
                sof, header, buf.slice(at + FrameHeader.BYTES, payloadBytes).retain(), eof);
    }

    private static int crc(ByteBuf buf, int at, int length) {
        CRC32 crc = new CRC32();
        crc.update(buf.nioBufferCount() == 1 ? buf.internalNioBuffer(at, length) : buf.nioBuffer(at, length));
        return (int) crc.getValue();
    }
}
