package org.tapeloop.tape.cartridge;

import org.jspecify.annotations.Nullable;

/**
 * How blocks are to be stored.
 *
 * @param compress whether to compress those that shrink
 * @param key what to encrypt them with; null to leave them clear
 * @param flaggedBad whether a read of them is to fail, as it did on the tape that they were recovered from
 */
public record Encoding(boolean compress, @Nullable DataKey key, boolean flaggedBad) {
    public static final Encoding PLAIN = new Encoding(false, null);

    static final Encoding FLAGGED_BAD = new Encoding(false, null, true);

    public Encoding(boolean compress, @Nullable DataKey key) {
        this(compress, key, false);
    }

    /** The most capacity that a block of that length takes. */
    public long footprint(int blockLength) {
        return Position.footprint(blockLength) + (key == null ? 0 : key.metadataLength() + DataKey.TAG_BYTES);
    }
}
