package org.tapeloop.tape.cartridge;

import java.util.List;

/**
 * What a salvage kept and lost.
 *
 * @param manifestLost whether neither manifest could be read, so that the medium and the capacity were assumed, and
 *     write protection, the WORM flag and the cartridge memory are gone
 */
public record Salvaged(boolean manifestLost, List<Part> partitions) {
    /**
     * One partition. An object is a block or a filemark.
     *
     * @param lostObjects how many more the manifest had; 0 also if there was no manifest to ask
     * @param lostFilemarks those of them that were filemarks
     * @param cutBytes what followed the last whole record in the file, and was cut off
     */
    public record Part(
            int partition, long keptObjects, long keptFilemarks, long lostObjects, long lostFilemarks, long cutBytes) {}
}
