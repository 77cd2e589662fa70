package org.tapeloop.tape.drive;

import org.tapeloop.scsi.sense.Sense;

/** Hears what happens in a drive, on its scheduler and before the command or call that caused it ends. */
public interface DriveListener {
    default void loaded(LoadedTape tape) {}

    default void loadFailed(Sense why) {}

    /** A cartridge that did not load has been unloaded or taken out. */
    default void loadFailureEnded() {}

    /** A cartridge has come to the drive's mouth after an unload, or after it was loaded to clean. */
    default void ejected() {}

    /** The tape has been rewound or searched, for whichever command. Reads and writes do not count. */
    default void repositioned() {}

    /** The tape has been erased and given new partitions or another capacity. */
    default void formatted() {}

    default void cleaningRequested() {}

    default void cleaned() {}
}
