package org.tapeloop.tape.dlt;

import java.util.Arrays;
import java.util.Optional;
import org.tapeloop.tape.drive.Medium;

/** The formats in which a cartridge can be written, the oldest first (table 5-51). */
enum DltFormat {
    GB_2_6(0x17, 0),
    GB_6(0x18, 0),
    GB_10(0x19, 0x80),
    GB_20(0x1A, 0x82),
    GB_35(0x1B, 0x84);

    /** Added to a code from 80h, it asks for compression. */
    static final int COMPRESSED = 0x01;

    private final int code;
    private final int uncompressedCode;

    /** {@code uncompressedCode} is 0 for a format that has no code from 80h. */
    DltFormat(int code, int uncompressedCode) {
        this.code = code;
        this.uncompressedCode = uncompressedCode;
    }

    /** By any of its density codes. */
    static Optional<DltFormat> of(int density) {
        return Arrays.stream(values())
                .filter(format ->
                        density == format.code(false) || density == format.code(true) || density == format.code)
                .findFirst();
    }

    int code() {
        return code;
    }

    /** The code that also says whether data is compressed, if it has one. */
    int code(boolean compressed) {
        return uncompressedCode == 0 ? code : uncompressedCode | (compressed ? COMPRESSED : 0);
    }

    boolean suits(Medium medium) {
        return switch (this) {
            case GB_2_6, GB_6 -> medium.equals(Dlt.III);
            case GB_10 -> !medium.equals(Dlt.IV);
            case GB_20, GB_35 -> medium.equals(Dlt.IV);
        };
    }
}
