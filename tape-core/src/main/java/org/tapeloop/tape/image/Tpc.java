package org.tapeloop.tape.image;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * TPC: each block behind two bytes of length, little-endian, and padded to an even length. Length 0 is a tape mark.
 * Nothing in it can be checked, so almost any file reads as TPC for a while.
 */
final class Tpc implements ImageReader {
    /** As the last two bytes of a file it marks the end of the medium. Anywhere else it is a length. */
    private static final int END_OF_MEDIUM = 0xFFFF;

    private final ImageInput in;

    Tpc(InputStream in) {
        this.in = new ImageInput(in, "");
    }

    @Override
    public String format() {
        return "TPC";
    }

    @Override
    public @Nullable ImageRecord next() throws IOException {
        ByteBuffer header = in.begin(Short.BYTES);
        if (header == null) {
            return null;
        }
        int length = header.getChar();
        byte[] data = length == END_OF_MEDIUM ? in.bytesOrEnd(length) : in.bytes(length);
        if (data == null) {
            return null;
        }
        in.bytes(length % 2);
        return ImageRecord.good(data);
    }

    @Override
    public String place() {
        return in.place();
    }

    @Override
    public long bytesRead() {
        return in.offset();
    }
}
