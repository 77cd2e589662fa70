package org.tapeloop.iscsi;

import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** The CRC32C that may follow a header or a data segment. It travels with its low byte first. */
final class Digest {
    static final int BYTES = 4;

    private Digest() {}

    /** Over the readable bytes of each buffer in turn. */
    static int of(ByteBuf... parts) {
        CRC32C crc = new CRC32C();
        for (ByteBuf part : parts) {
            for (ByteBuffer piece : part.nioBuffers()) {
                crc.update(piece.duplicate());
            }
        }
        return (int) crc.getValue();
    }
}
