package org.tapeloop.tape.image;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.cartridge.Run;

/**
 * SIMH's standard format: each block between two copies of its length, little-endian, and padded to an even length.
 * E11's format is the same without the padding.
 */
final class Simh implements ImageReader {
    /** Whether a byte follows each block of odd length. */
    enum Padding {
        PADDED,
        UNPADDED,
        /** The first block of odd length decides. */
        EITHER
    }

    private static final int TAPE_MARK = 0;
    private static final int END_OF_MEDIUM = 0xFFFF_FFFF;
    private static final int ERASE_GAP = 0xFFFF_FFFE;
    private static final int HALF_GAP = 0xFFFE_FFFF;
    private static final int ERROR_FLAG = 0x8000_0000;

    /** A gap yields no record, so without a limit of its own an endless one would never be refused. */
    private static final int MAX_GAP_MIB = 64;

    private final ImageInput in;
    private Padding padding;

    Simh(InputStream in, Padding padding) {
        this.in = new ImageInput(in, "");
        this.padding = padding;
    }

    static ImageWriter writer(OutputStream out) {
        return new ImageWriter() {
            @Override
            public void write(byte[] record) throws IOException {
                write(record.length, record);
            }

            @Override
            public void writeBad(byte[] data) throws IOException {
                write(ERROR_FLAG | data.length, data);
            }

            private void write(int word, byte[] data) throws IOException {
                byte[] length = ByteBuffer.allocate(Integer.BYTES)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putInt(word)
                        .array();
                out.write(length);
                if (word != TAPE_MARK) {
                    out.write(data);
                    out.write(new byte[data.length % 2]);
                    out.write(length);
                }
            }
        };
    }

    @Override
    public String format() {
        return padding == Padding.UNPADDED ? "E11" : "SIMH";
    }

    @Override
    public @Nullable ImageRecord next() throws IOException {
        long start = in.offset();
        int word;
        do {
            if (in.offset() - start > MAX_GAP_MIB << 20) {
                throw in.problem("an erase gap is longer than the limit of " + MAX_GAP_MIB + " MiB");
            }
            ByteBuffer header = in.begin(Integer.BYTES);
            word = header == null ? END_OF_MEDIUM : header.getInt();
            if (word == HALF_GAP) {
                // A record has overwritten half of a gap marker, so the next marker began two bytes ago.
                word = word >>> Short.SIZE | in.fields(Short.BYTES).getShort() << Short.SIZE;
            }
        } while (word == ERASE_GAP);
        if (word == END_OF_MEDIUM) {
            return null;
        }
        return word == TAPE_MARK ? ImageRecord.FILEMARK : block(word);
    }

    private ImageRecord block(int word) throws IOException {
        int length = word & ~ERROR_FLAG;
        if (length > Run.MAX_BLOCK_BYTES) {
            throw in.problem("%08Xh is no record length or marker of SIMH's standard format".formatted(word));
        }
        byte[] data = in.bytes(length);
        int trailer = in.fields(Integer.BYTES).getInt();
        if (length % 2 != 0) {
            // A pad byte and three bytes of an odd length never spell that length, whose top byte is even.
            if (padding == Padding.EITHER) {
                padding = trailer == word ? Padding.UNPADDED : Padding.PADDED;
            }
            if (padding == Padding.PADDED) {
                trailer = trailer >>> Byte.SIZE | in.fields(1).get() << (3 * Byte.SIZE);
            }
        }
        // A bad record's flag counts at either end, since not every program sets both.
        if ((trailer & ~ERROR_FLAG) != length) {
            throw in.problem(
                    "the record's length is %d before it and %d behind it".formatted(length, trailer & ~ERROR_FLAG));
        }
        return new ImageRecord(data, ((word | trailer) & ERROR_FLAG) != 0);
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
