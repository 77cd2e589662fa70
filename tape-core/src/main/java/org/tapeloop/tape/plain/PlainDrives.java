package org.tapeloop.tape.plain;

import java.util.List;
import java.util.Set;
import org.tapeloop.tape.drive.DriveFamily;
import org.tapeloop.tape.drive.DriveModel;
import org.tapeloop.tape.drive.Medium;
import org.tapeloop.tape.scsi2.Scsi2Family;

/**
 * The AIT and half-inch drives of the Scalar 1000. They have their makers' names and cartridges, and otherwise only the
 * standard's commands. A label's seventh character is the media letter that the library reads.
 */
public final class PlainDrives extends Scsi2Family {
    private static final long MB = 1_000_000L;
    private static final long GB = 1000 * MB;
    private static final int HALF_INCH = 127;
    private static final int EIGHT_MM = 80;
    private static final int LONGEST_BLOCK_BYTES = 0xFF_FFFF;
    private static final int HALF_INCH_BLOCK_BYTES = 256 << 10;

    private static final DriveFamily ALDC = new PlainDrives(0x03);
    private static final DriveFamily IDRC = new PlainDrives(0x10);

    public static final List<DriveModel> DRIVES = List.of(
            new DriveModel(
                    "ait1",
                    "SONY",
                    "SDX-300C",
                    "0404",
                    LONGEST_BLOCK_BYTES,
                    List.of(cleaner("AIT"), data("AIT-1", "A", 25 * GB, 0x30, EIGHT_MM)),
                    Set.of(),
                    ALDC),
            halfInch(
                    "8490",
                    "ADIC",
                    "8490",
                    IDRC,
                    cleaner("3490"),
                    data("3480", "1", 200 * MB, 0x09, HALF_INCH),
                    data("3490E", "E", 800 * MB, 0x09, HALF_INCH)),
            halfInch("nctp", "ADIC", "NCTP", ALDC, cleaner("NCTP"), data("NCTP", "M", 18 * GB, 0x80, HALF_INCH)),
            halfInch("3590", "IBM", "03590B11", ALDC, cleaner("3590"), data("3590", "J", 10 * GB, 0x29, HALF_INCH)));

    private PlainDrives(int algorithm) {
        super(WIDE, algorithm);
    }

    private static DriveModel halfInch(
            String name, String vendor, String product, DriveFamily family, Medium... media) {
        return new DriveModel(name, vendor, product, "0100", HALF_INCH_BLOCK_BYTES, List.of(media), Set.of(), family);
    }

    private static Medium cleaner(String format) {
        return Medium.cleaning(format + "-CLEAN", "CLN", "");
    }

    /** No command of these drives reports more of a density than its code. */
    private static Medium data(String name, String letter, long capacityBytes, int densityCode, int width) {
        Medium.Density density = new Medium.Density(densityCode, 0, width, 0, "", name, "");
        return new Medium(name, Medium.Kind.DATA, "", letter, capacityBytes, 1, 0, density);
    }
}
