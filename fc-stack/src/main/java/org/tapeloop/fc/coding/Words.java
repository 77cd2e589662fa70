package org.tapeloop.fc.coding;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Transmission words in byte arrays, each moved in one access. A coded word is written from the top 40 bits of a long and
 * read into the bottom 40, which saves a shift each way. The other bits mean nothing.
 */
final class Words {
    static final int BYTES = 4;
    static final int CODED_BYTES = 5;
    static final int CODED_BITS = 40;

    /** The room that an array needs past its last coded word. */
    static final int SLACK = Long.BYTES;

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    private Words() {}

    /** The word that starts {@code bit} bits into the byte at {@code at}. */
    static long getCoded(byte[] bytes, int at, int bit) {
        return (long) LONGS.get(bytes, at) >>> (Long.SIZE - CODED_BITS - bit);
    }

    static long getCoded(byte[] bytes, int bitAt) {
        return getCoded(bytes, bitAt >>> 3, bitAt & 7);
    }

    /** The code at place 0 to 3 of a word that was read. */
    static int code(long coded, int place) {
        int shift = (BYTES - 1 - place) * Code8b10b.CODE_BITS;
        return (place == 0 ? (int) (coded >>> shift) : (int) coded >>> shift) & Code8b10b.CODE_MASK;
    }

    static void putCoded(byte[] bytes, int at, long coded) {
        LONGS.set(bytes, at, coded);
    }

    /** A code at its place in a word to be written. */
    static long atPlace(int code, int place) {
        return (long) code << (Long.SIZE - (place + 1) * Code8b10b.CODE_BITS);
    }

    static void putLowByteFirst(byte[] bytes, int at, int word) {
        INTS.set(bytes, at, word);
    }
}
