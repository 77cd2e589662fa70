package org.tapeloop.tape.drive;

import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;

/** The methods of logical block protection: the four bytes that follow a block. */
public enum BlockCrc {
    /** Sent most significant byte first. */
    REED_SOLOMON {
        @Override
        int of(ByteBuf block) {
            int crc = 0;
            for (ByteBuffer part : block.nioBuffers()) {
                while (part.hasRemaining()) {
                    crc = (crc << Byte.SIZE) ^ REMAINDERS[(crc >>> 24) ^ Byte.toUnsignedInt(part.get())];
                }
            }
            return crc;
        }
    },
    /** CRC32C, sent least significant byte first. */
    CASTAGNOLI {
        @Override
        int of(ByteBuf block) {
            CRC32C crc = new CRC32C();
            for (ByteBuffer part : block.nioBuffers()) {
                crc.update(part);
            }
            return Integer.reverseBytes((int) crc.getValue());
        }
    };

    /** The coefficients of the Reed-Solomon generator polynomial after its leading 1, each an element of GF(256). */
    private static final int GENERATOR = 0x38CF_3801;

    /** The field's polynomial, x^8 + x^4 + x^3 + x^2 + 1, without its first term. */
    private static final int FIELD = 0x1D;

    private static final int[] REMAINDERS =
            IntStream.range(0, 256).map(BlockCrc::timesGenerator).toArray();

    /** The bytes as they go on the link, read as a big-endian number. */
    abstract int of(ByteBuf block);

    /** Multiplies all four coefficients at once, by doubling and adding. */
    private static int timesGenerator(int factor) {
        int product = 0;
        for (int bit = Byte.SIZE - 1; bit >= 0; bit--) {
            int carries = (product >>> 7) & 0x0101_0101;
            product = ((product & 0x7F7F_7F7F) << 1) ^ (carries * FIELD) ^ (((factor >> bit) & 1) * GENERATOR);
        }
        return product;
    }
}
