package org.tapeloop.tape.drive;

import java.util.List;
import java.util.Map;
import org.tapeloop.scsi.log.TapeAlert;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;

/** A drive's TapeAlert flags, and the conditions that raise them. A family that has the page serves {@link #page}. */
public final class Alerts {
    private static final int HARD_ERROR = 3;
    private static final int READ_FAILURE = 5;
    private static final int WRITE_FAILURE = 6;
    private static final int WRITE_PROTECT = 9;
    private static final int NO_REMOVAL = 10;
    private static final int UNSUPPORTED_FORMAT = 12;
    private static final int READ_ONLY_FORMAT = 17;
    private static final int DIRECTORY_CORRUPTED_ON_LOAD = 18;
    private static final int LOADING_FAILURE = 55;
    private static final int WORM_OVERWRITE_ATTEMPTED = 60;
    static final int CLEANING_MEDIA = 11;
    static final int CLEAN_NOW = 20;
    private static final int EXPIRED_CLEANING_MEDIA = 22;

    /** DS and TSD: the flags are never saved. */
    private static final int CONTROL = 0x60;

    private static final Map<String, List<Integer>> RAISED_BY = Map.ofEntries(
            raises(TapeSense.READ_ERROR, HARD_ERROR, READ_FAILURE),
            raises(TapeSense.WRITE_ERROR, HARD_ERROR, WRITE_FAILURE),
            raises(TapeSense.WRITE_PROTECTED, WRITE_PROTECT),
            raises(TapeSense.SOFTWARE_WRITE_PROTECTED, WRITE_PROTECT),
            raises(TapeSense.APPEND_ONLY, WRITE_PROTECT),
            raises(TapeSense.REMOVAL_PREVENTED, NO_REMOVAL),
            raises(TapeSense.CLEANING_CARTRIDGE, CLEANING_MEDIA),
            raises(TapeSense.INCOMPATIBLE_MEDIUM, UNSUPPORTED_FORMAT),
            raises(TapeSense.UNKNOWN_FORMAT, UNSUPPORTED_FORMAT),
            raises(TapeSense.READ_ONLY_FORMAT, READ_ONLY_FORMAT),
            raises(TapeSense.FORMAT_CORRUPTED, DIRECTORY_CORRUPTED_ON_LOAD),
            raises(TapeSense.CLEANING_FAILURE, EXPIRED_CLEANING_MEDIA),
            raises(TapeSense.LOAD_FAILED, LOADING_FAILURE),
            raises(TapeSense.WORM_OVERWRITE, WORM_OVERWRITE_ATTEMPTED));

    private final TapeAlert flags = new TapeAlert(CONTROL);

    Alerts() {}

    public TapeAlert page() {
        return flags;
    }

    /** Raises a flag from 1 to 64. It stays until a host has read it. */
    public void raise(int flag) {
        flags.raise(flag);
    }

    void clear(int flag) {
        flags.clear(flag);
    }

    void note(Sense condition) {
        if (condition.key() != SenseKey.NO_SENSE) { // which every short block has
            RAISED_BY.getOrDefault(condition.code(), List.of()).forEach(flags::raise);
        }
    }

    /** What was said of the last cartridge must not be held against the next. */
    void forgetCartridge() {
        RAISED_BY.values().forEach(raised -> raised.forEach(flags::clear));
    }

    private static Map.Entry<String, List<Integer>> raises(Sense condition, Integer... raised) {
        return Map.entry(condition.code(), List.of(raised));
    }
}
