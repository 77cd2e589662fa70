/**
 * Cartridges on disk, in the format of docs/cartridges.md. {@link CartridgeStore} makes and opens them, a
 * {@link Cartridge} has partitions and memory, and a {@link Partition} reads, writes and syncs blocks and filemarks.
 * Everything here blocks, so it runs on a worker.
 */
@NullMarked
package org.tapeloop.tape.cartridge;

import org.jspecify.annotations.NullMarked;
