package org.tapeloop.tape.image;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.compress.archivers.tar.TarUtils;
import org.jspecify.annotations.Nullable;

/** Says what a file seems to be, once it has failed to read as a tape image, and what its owner can do about that. */
final class Lookalike {
    private static final String NO_BLOCKS = ", which has no blocks or filemarks; a host can write it to a cartridge";
    private static final String UNPACK = "; unpack it first";
    private static final String TAR = "a tar archive" + NO_BLOCKS + ", or you can unpack an image from it";
    private static final int TAR_HEADER_BYTES = 512;

    private record Signature(int offset, String hex, String what) {
        boolean isIn(byte[] sample) {
            byte[] bytes = HexFormat.of().parseHex(hex);
            return offset + bytes.length <= sample.length
                    && Arrays.equals(sample, offset, offset + bytes.length, bytes, 0, bytes.length);
        }
    }

    private static final List<Signature> SIGNATURES = List.of(
            new Signature(257, "7573746172", TAR),
            new Signature(24, "6cea0000", "the output of dump" + NO_BLOCKS),
            new Signature(24, "0000ea6c", "the output of dump" + NO_BLOCKS),
            new Signature(0, "3037303730", "a cpio archive" + NO_BLOCKS),
            new Signature(0, "c771", "a cpio archive" + NO_BLOCKS),
            new Signature(0, "54415045", "a Microsoft Tape Format backup" + NO_BLOCKS),
            new Signature(32769, "4344303031", "an ISO 9660 disc image" + NO_BLOCKS),
            new Signature(0, "504b0304", "a zip archive" + UNPACK),
            new Signature(0, "377abcaf271c", "a 7z archive" + UNPACK),
            new Signature(0, "28b52ffd", "compressed with zstd" + UNPACK),
            new Signature(0, "04224d18", "compressed with lz4" + UNPACK),
            new Signature(0, "4c5a4950", "compressed with lzip" + UNPACK),
            new Signature(0, "5d00008000", "compressed with lzma" + UNPACK),
            new Signature(0, "526172211a07", "a RAR archive" + UNPACK),
            new Signature(0, "1f9d", "compressed with compress" + UNPACK),
            new Signature(0, "d4c3b2a1", "a capture, which tapeloop trace reads"),
            new Signature(0, "0a0d0d0a", "a capture, which tapeloop trace reads"));

    /** The bit that begins a record in P7B. The other seven are six of data and their parity. */
    private static final int P7B_START = 0x80;

    private Lookalike() {}

    /** What follows "it seems to be", or null if the start of the file has no signature that is known. */
    static @Nullable String bySignature(byte[] sample) {
        for (Signature signature : SIGNATURES) {
            if (signature.isIn(sample)) {
                return signature.what;
            }
        }
        if (isOldTar(sample)) {
            return TAR;
        }
        if (isExtendedSimh(sample)) {
            return "a SIMH image in the extended format, whose private and descriptive records Tapeloop does not read";
        }
        Packing packing = Packing.of(sample);
        return packing == null ? null : "compressed with " + packing + " once more" + UNPACK;
    }

    /** A weaker guess, which a damaged image can also fit. The sample is the start of the file, or {@code whole}. */
    static @Nullable String byShape(byte[] sample, boolean whole) {
        if (isText(sample)) {
            return "text";
        }
        if (isP7b(sample)) {
            return "a P7B image of a seven-track tape, which Tapeloop does not read";
        }
        return isTpc(sample, whole) ? "a TPC image, which its content cannot prove; give --format tpc" : null;
    }

    /** A tar archive from before POSIX has no signature, only its header's checksum. */
    private static boolean isOldTar(byte[] sample) {
        try {
            return sample.length >= TAR_HEADER_BYTES
                    && TarUtils.verifyCheckSum(Arrays.copyOf(sample, TAR_HEADER_BYTES));
        } catch (IllegalArgumentException e) {
            return false;
        }
    }

    /** The top four bits of a length are the record's class. The standard format has only 0 and 8. */
    private static boolean isExtendedSimh(byte[] sample) {
        ByteBuffer words = ByteBuffer.wrap(sample).order(ByteOrder.LITTLE_ENDIAN);
        int word = sample.length < Integer.BYTES ? 0 : words.getInt(0);
        int trailerAt = Integer.BYTES + (((word & 0x0FFF_FFFF) + 1) & ~1);
        return (word & 0x7000_0000) != 0
                && trailerAt + Integer.BYTES <= sample.length
                && words.getInt(trailerAt) == word;
    }

    /** The last character may be cut by the sample's end. */
    private static boolean isText(byte[] sample) {
        String text = new String(sample, StandardCharsets.UTF_8);
        return IntStream.range(0, text.length())
                .allMatch(at -> text.charAt(at) == '\uFFFD'
                        ? at > 0 && at == text.length() - 1
                        : text.charAt(at) >= ' ' || Character.isWhitespace(text.charAt(at)));
    }

    /** The characters of a P7B record all have the same parity. A few may have been misread from the tape. */
    private static boolean isP7b(byte[] sample) {
        int parity = 0;
        int starts = 0;
        int misread = 0;
        for (byte character : sample) {
            int own = Integer.bitCount(character & ~P7B_START & 0xFF) % 2;
            if ((character & P7B_START) != 0) {
                parity = own;
                starts++;
            } else if (own != parity) {
                misread++;
            }
        }
        return (sample[0] & P7B_START) != 0 && starts <= sample.length / 8 && misread <= sample.length / 100;
    }

    /** A whole file must end with a record. Of a longer one, a length must repeat, as those of random bytes do not. */
    private static boolean isTpc(byte[] sample, boolean whole) {
        Tpc reader = new Tpc(new ByteArrayInputStream(sample));
        int blocks = 0;
        int repeats = 0;
        int previous = 0;
        try {
            for (ImageRecord record = reader.next(); record != null; record = reader.next()) {
                if (!record.isFilemark()) {
                    blocks++;
                    repeats += record.data().length == previous ? 1 : 0;
                    previous = record.data().length;
                }
            }
        } catch (IOException e) {
            if (whole) {
                return false;
            }
        }
        return whole ? blocks > 0 : repeats > blocks / 2;
    }
}
