package org.tapeloop.vault;

import java.io.IOException;

/**
 * Something that a vault has lost.
 *
 * @param label of the cartridge; empty for the head or a commit
 * @param objects how many blocks and filemarks cannot be read; 0 if the loss is not of a range
 * @param givenUp whether a salvage has already accepted the loss
 */
public record Damage(String label, int partition, long firstObject, long objects, String cause, boolean givenUp) {
    /** Hears of each loss that a copy meets. Unless it throws, the copy goes on, with those objects unreadable. */
    public interface Listener {
        void found(Damage damage) throws IOException;
    }

    static Damage ofWhole(String label, String cause) {
        return new Damage(label, 0, 0, 0, cause, false);
    }

    /** For a copy that is no salvage. */
    public void requireGivenUp() throws IOException {
        if (!givenUp) {
            throw new IOException(cause + "; --salvage copies the rest");
        }
    }
}
