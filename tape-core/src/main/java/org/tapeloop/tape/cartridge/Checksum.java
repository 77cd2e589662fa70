package org.tapeloop.tape.cartridge;

import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** CRC32C. */
final class Checksum {
    private Checksum() {}

    static int of(ByteBuffer... parts) {
        CRC32C crc = new CRC32C();
        for (ByteBuffer part : parts) {
            int start = part.position();
            crc.update(part);
            part.position(start);
        }
        return (int) crc.getValue();
    }

    /** The CRC of some bytes followed by the number of their place, so that a copy in another place fails the check. */
    static int placed(ByteBuffer buffer, int start, int length, long place) {
        byte[] bytes = new byte[length + Long.BYTES];
        buffer.get(start, bytes, 0, length);
        ByteBuffer.wrap(bytes).putLong(length, place);
        CRC32C crc = new CRC32C();
        crc.update(bytes);
        return (int) crc.getValue();
    }
}
