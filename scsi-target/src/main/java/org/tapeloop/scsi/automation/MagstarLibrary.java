package org.tapeloop.scsi.automation;

import java.time.Duration;
import java.util.function.Consumer;

/** What an IBM 3570 library offers one of its drives. The other direction is {@link MagstarDrive}. */
public interface MagstarLibrary {
    /** How the library diagnostic ended. */
    enum Verdict {
        PASSED,
        FAILED,
        BLOCKED
    }

    /** The product identification, such as {@code 03570C12}. */
    String product();

    /** The drive's SCSI ID, as set at the panel. */
    int scsiId();

    /** Byte 2 of mode page 20h. */
    int loaderMode();

    /** Byte 18 of the sense data, as far as the library knows it. */
    int loaderFlags();

    /** Byte 20 of the sense data. */
    int status();

    /** The language that the operator has chosen, as in mode page 22h. */
    int language();

    /** Whether the drive is set up as a tester, which may write on the edge tracks. */
    boolean isTester();

    /** Whether the drive has feature 2007 or 9007 (table 2), and so takes extended-length cartridges. */
    boolean isXlReady();

    /** Whether the bar code of the drive's cartridge has been read. */
    boolean hasReadLabel();

    Duration powerUpTime();

    /** A parameter of log page 3Dh. */
    int statistic(int code);

    /** Runs the library diagnostic, and calls {@code then} once, now or later. */
    void diagnose(Consumer<Verdict> then);
}
