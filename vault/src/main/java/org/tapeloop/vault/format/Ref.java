package org.tapeloop.vault.format;

import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import org.tapeloop.tape.cartridge.Position;

/**
 * Points to the object that holds a run of a partition. The run starts where the one before it ends.
 *
 * @param level 0 for a segment; otherwise it is a page, which lists references of lower levels
 * @param end a segment may go on beyond this, with records that have been overwritten
 */
public record Ref(int level, long number, Position end) {
    private static final int MAX_LEVEL = 16;

    /** For records that were lost before a salvage. It names no object, and keeps their numbers. */
    public static Ref givenUp(Position end) {
        return new Ref(0, 0, end);
    }

    public boolean isGivenUp() {
        return level == 0 && number == 0;
    }

    static void encode(List<Ref> refs, ByteBuf out) {
        out.writeInt(refs.size());
        for (Ref ref : refs) {
            Fields.writePosition(out.writeByte(ref.level).writeLong(ref.number), ref.end);
        }
    }

    /** Reads a list that has to lead from one position to another. */
    static List<Ref> decode(ByteBuf in, Position from, Position to, int belowLevel) {
        List<Ref> refs = new ArrayList<>();
        Position at = from;
        for (int left = in.readInt(); left > 0; left--) {
            Ref ref = new Ref(in.readUnsignedByte(), in.readLong(), Fields.readPosition(in));
            if (ref.level >= Math.min(belowLevel, MAX_LEVEL)
                    || (ref.number <= 0 && !ref.isGivenUp())
                    || (int) ref.number < 0
                    || !at.canReach(ref.end)
                    || at.equals(ref.end)) {
                throw new IllegalArgumentException("its references are out of order");
            }
            refs.add(ref);
            at = ref.end;
        }
        if (!at.equals(to)) {
            throw new IllegalArgumentException("its references do not end where they should");
        }
        return List.copyOf(refs);
    }
}
