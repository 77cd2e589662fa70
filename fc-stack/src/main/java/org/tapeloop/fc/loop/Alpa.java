package org.tapeloop.fc.loop;

import java.util.List;
import java.util.stream.IntStream;
import org.tapeloop.fc.coding.OrderedSet;

/** Arbitrated loop physical addresses: the 127 bytes up to EFh of neutral disparity. The lowest has most priority. */
public final class Alpa {
    public static final int FL_PORT = 0x00;

    /** The AL_PA of a port that has none. It is outside a byte's range, so it matches nothing on the wire. */
    public static final int NONE = -1;

    static final int LOWEST_PRIORITY = 0xEF;

    /** In rising order, which is also that of the bit map of loop initialization. */
    public static final List<Integer> ALL = IntStream.rangeClosed(FL_PORT, LOWEST_PRIORITY)
            .filter(OrderedSet::isNeutral)
            .boxed()
            .toList();

    private Alpa() {}

    public static boolean isValid(int alpa) {
        return alpa <= LOWEST_PRIORITY && OrderedSet.isNeutral(alpa);
    }

    /** Loop identifiers number the AL_PAs of NL_Ports from the lowest priority up, so that 0 is EFh. */
    public static int ofLoopId(int loopId) {
        if (loopId < 0 || loopId >= ALL.size() - 1) {
            throw new IllegalArgumentException("a loop ID is 0 to 125, not " + loopId);
        }
        return ALL.get(ALL.size() - 1 - loopId);
    }

    public static int loopIdOf(int alpa) {
        return ALL.size() - 1 - ALL.indexOf(alpa);
    }

    public static String format(int alpa) {
        return alpa == NONE ? "none" : "%02X".formatted(alpa);
    }

    static void requireNlPort(int alpa) {
        if (alpa == FL_PORT || !isValid(alpa)) {
            throw new IllegalArgumentException(
                    format(alpa) + " is not the AL_PA of an NL_Port, such as 01, 02, 04, E8 or EF");
        }
    }
}
