package org.tapeloop.tape.dlt;

import java.util.List;
import java.util.Set;
import org.tapeloop.tape.drive.DriveModel;
import org.tapeloop.tape.drive.Medium;
import org.tapeloop.tape.scsi2.Scsi2Family;

/** The DLT4000, the DLT7000 and their cartridges. A label's seventh character is the media letter that libraries read. */
public final class Dlt {
    private static final long GB = 1_000_000_000L;
    private static final int HALF_INCH = 127;

    private static final Medium.Density DLT2000 =
            new Medium.Density(0x19, 2460, HALF_INCH, 128, "QUANTUM", "DLT2000", "62500 bpi");
    private static final Medium.Density DLT7000 =
            new Medium.Density(0x1B, 3383, HALF_INCH, 208, "QUANTUM", "DLT7000", "85937 bpi");

    static final Medium III = new Medium("DLT-III", Medium.Kind.DATA, "", "C", 10 * GB, 1, 0x83, DLT2000);
    static final Medium IIIXT = new Medium("DLT-IIIXT", Medium.Kind.DATA, "", "E", 15 * GB, 1, 0x84, DLT2000);
    static final Medium IV = new Medium("DLT-IV", Medium.Kind.DATA, "", "D", 35 * GB, 1, 0x85, DLT7000);
    private static final List<Medium> MEDIA = List.of(Medium.cleaning("DLT-CLEAN", "CLN", ""), III, IIIXT, IV);

    public static final List<DriveModel> DRIVES = List.of(
            new DriveModel(
                    "dlt4000",
                    "QUANTUM",
                    "DLT4000",
                    "D469",
                    0xFF_FFFF,
                    MEDIA,
                    Set.of(),
                    new DltFamily(Scsi2Family.NARROW, 5, DltFormat.GB_20)),
            new DriveModel(
                    "dlt7000",
                    "QUANTUM",
                    "DLT7000",
                    "2769",
                    0xFF_FFFE,
                    MEDIA,
                    Set.of(),
                    new DltFamily(Scsi2Family.WIDE, 7, DltFormat.GB_35)));

    private Dlt() {}
}
