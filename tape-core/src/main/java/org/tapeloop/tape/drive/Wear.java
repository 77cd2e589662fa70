package org.tapeloop.tape.drive;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.Command;

/** What a family's heads and tape path add to the work on a sound cartridge. */
public interface Wear {
    Wear NONE = new Wear() {};

    /** What keeps the drive from being ready, with a cartridge or without. Every READ and WRITE asks. */
    default Optional<Sense> obstacle() {
        return Optional.empty();
    }

    /** Why a cartridge of this kind, which has been opened, does not load after all. */
    default Optional<Sense> refusalOf(Medium medium) {
        return Optional.empty();
    }

    /** Hears of each command that has read or written blocks, and may give a recovered error to stand in place of GOOD. */
    default @Nullable Sense afterTransfer(Command command) {
        return null;
    }

    /** Throws if a read, write, erase or search fails at the tape. Its CDB and the write protection have been checked. */
    default void beforeMotion(Command command) {}
}
