package org.tapeloop.fc.exchange;

/** Gives out a port's SEQ_IDs so that its open sequences all differ. Several are open when the link holds them up. */
final class SequenceIds {
    static final int NONE = -1;

    private static final int COUNT = 256;

    private final int[] open = new int[COUNT];
    private int last = NONE;

    /**
     * An identifier for the sequence after {@code previous} in its exchange. One is shared only if all 256 are in use.
     */
    int open(int previous) {
        int tried = 0;
        do {
            last = (last + 1) % COUNT;
        } while (last == previous || (open[last] > 0 && ++tried < COUNT));
        open[last]++;
        return last;
    }

    void close(int seqId) {
        open[seqId]--;
    }
}
