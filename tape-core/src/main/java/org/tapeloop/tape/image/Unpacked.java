package org.tapeloop.tape.image;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.compress.compressors.CompressorInputStream;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The content of a compressed file, through all its streams. Zeros may follow a stream, as they do in a file that was
 * itself read from a tape. What was unpacked before a fault is given out first, and the next read fails.
 */
final class Unpacked extends InputStream {
    private static final int MAX_PADDING_MIB = 64;
    private static final int BUFFER_BYTES = 64 << 10;

    private final Packing packing;
    private final BufferedInputStream packed;
    private @Nullable CompressorInputStream stream;
    private @Nullable IOException failure;

    Unpacked(Packing packing, InputStream file) {
        this.packing = packing;
        packed = new BufferedInputStream(CloseShieldInputStream.wrap(file), BUFFER_BYTES);
    }

    @Override
    public int read() throws IOException {
        byte[] one = readNBytes(1);
        return one.length == 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] into, int at, int length) throws IOException {
        while (failure == null) {
            long before = stream == null ? 0 : stream.getBytesRead();
            try {
                if (stream == null) {
                    if (!skipPadding()) {
                        return -1;
                    }
                    stream = packing.open(packed);
                }
                int count = stream.read(into, at, length);
                if (count >= 0) {
                    return count;
                }
                stream = null;
            } catch (IOException | RuntimeException e) {
                failure = packing.failure(e);
                if (stream != null && stream.getBytesRead() > before) {
                    return (int) (stream.getBytesRead() - before);
                }
            }
        }
        throw failure;
    }

    /** False at the end of the file. */
    private boolean skipPadding() throws IOException {
        for (int zeros = 0; zeros <= MAX_PADDING_MIB << 20; zeros++) {
            packed.mark(1);
            int next = packed.read();
            if (next != 0) {
                packed.reset();
                return next > 0;
            }
        }
        throw new IOException("more than " + MAX_PADDING_MIB + " MiB of zeros follow it");
    }
}
