package org.tapeloop.appliance.cartridge;

import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.cartridge.Run;

/**
 * The form in which records travel through the API: for each a word of four bytes, big-endian, with its length, and then
 * that much data. Length 0 is a filemark. An instance parses one stream, which arrives in chunks that are cut anywhere.
 */
public final class RecordStream {
    /** Set beside the length of a block that is flagged as bad. Such a block may have no data. */
    public static final int FLAGGED_BAD = 0x8000_0000;

    /** A word that is no record. In an import, the records behind it go to the next partition. */
    public static final int NEXT_PARTITION = 0x4000_0000;

    private final ByteBuffer word = ByteBuffer.allocate(Integer.BYTES);
    private @Nullable ByteBuffer block;

    RecordStream() {}

    /** The records that this chunk completes: a list for the current partition, and one for each that it begins. */
    List<List<Run>> parse(ByteBuffer chunk) {
        List<Run> runs = new ArrayList<>();
        List<List<Run>> partitions = new ArrayList<>(List.of(runs));
        while (fill(word, chunk)) {
            int value = word.getInt(0);
            if (value == NEXT_PARTITION) {
                runs = new ArrayList<>();
                partitions.add(runs);
            } else {
                ByteBuffer data = block != null ? block : allocate(value);
                if (!fill(data, chunk)) {
                    block = data;
                    break;
                }
                block = null;
                runs.add(run(value, data.flip()));
            }
            word.clear();
        }
        return partitions;
    }

    boolean isBetweenRecords() {
        return word.position() == 0;
    }

    private static ByteBuffer allocate(int word) {
        if ((word & ~FLAGGED_BAD) > Run.MAX_BLOCK_BYTES) {
            throw new IllegalArgumentException("no record has " + Integer.toUnsignedString(word) + " bytes");
        }
        return ByteBuffer.allocate(word & ~FLAGGED_BAD);
    }

    private static Run run(int word, ByteBuffer data) {
        if ((word & FLAGGED_BAD) != 0) {
            return Run.flaggedBad(Unpooled.wrappedBuffer(data));
        }
        return word == 0 ? Run.filemarks(1) : Run.block(Unpooled.wrappedBuffer(data));
    }

    /** Says whether {@code target} is full. */
    private static boolean fill(ByteBuffer target, ByteBuffer chunk) {
        int count = Math.min(target.remaining(), chunk.remaining());
        target.put(chunk.slice(chunk.position(), count));
        chunk.position(chunk.position() + count);
        return !target.hasRemaining();
    }
}
