package org.tapeloop.vault;

import java.io.IOException;

/**
 * Something that a vault has lost.
 *
 * @param label of the cartridge; empty for the head or a commit
 * @param objects how many blocks and filemarks cannot be read; 0 if the loss is not of a range
 */
public record Damage(String label, int partition, long firstObject, long objects, String cause) {
    /** Hears of each loss that a copy meets. Unless it throws, the copy goes on, with those objects unreadable. */
    public interface Listener {
        Listener REFUSE = damage -> {
            throw new IOException(damage.cause() + "; --salvage copies the rest");
        };

        void found(Damage damage) throws IOException;
    }
}
