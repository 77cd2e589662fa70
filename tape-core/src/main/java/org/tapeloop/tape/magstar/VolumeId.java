package org.tapeloop.tape.magstar;

import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.tape.drive.DriveCore;

/**
 * The six characters that name a cartridge: those of its VOL1 record, or else of its bar code.
 *
 * @param recorded in ASCII or, as ISO 8859-1, in EBCDIC
 */
record VolumeId(String recorded, boolean fromTape, boolean ebcdic) {
    private static final int BYTES = 6;
    private static final String VOL1 = "VOL1";
    private static final String CHARACTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    private static final String IN_EBCDIC =
            latin1(Bytes.hex("C1C2C3C4C5C6C7C8C9 D1D2D3D4D5D6D7D8D9 E2E3E4E5E6E7E8E9 F0F1F2F3F4F5F6F7F8F9"));

    static Optional<VolumeId> of(DriveCore drive, LibraryLink library) {
        return drive.tape()
                .flatMap(tape -> inRecord(latin1(tape.volumeLabel())))
                .or(() -> Optional.ofNullable(drive.snapshot().label())
                        .filter(label -> library.hasReadLabel())
                        .map(VolumeId::onLabel));
    }

    byte[] asRecorded() {
        return recorded.getBytes(StandardCharsets.ISO_8859_1);
    }

    byte[] ascii() {
        return Bytes.ascii(ebcdic ? fromEbcdic(recorded) : recorded.replaceAll("[^ -~]", " "), BYTES);
    }

    private static Optional<VolumeId> inRecord(String block) {
        boolean ebcdic = fromEbcdic(block).startsWith(VOL1);
        return block.length() >= VOL1.length() + BYTES && (ebcdic || block.startsWith(VOL1))
                ? Optional.of(new VolumeId(block.substring(VOL1.length(), VOL1.length() + BYTES), true, ebcdic))
                : Optional.empty();
    }

    /** Without its media type character. */
    private static VolumeId onLabel(String label) {
        String volser = label.length() > BYTES || label.matches("[FGH].+") ? label.substring(1) : label;
        return new VolumeId(latin1(Bytes.ascii(volser, BYTES)), false, false);
    }

    private static String fromEbcdic(String text) {
        StringBuilder ascii = new StringBuilder();
        text.chars().map(IN_EBCDIC::indexOf).forEach(at -> ascii.append(at < 0 ? ' ' : CHARACTERS.charAt(at)));
        return ascii.toString();
    }

    private static String latin1(byte[] bytes) {
        return new String(bytes, StandardCharsets.ISO_8859_1);
    }
}
