package org.tapeloop.fc.coding;

import static org.tapeloop.fc.coding.Code8b10b.CODES;

import java.util.stream.IntStream;

/**
 * Decodes whole words, checking every character against the running disparity. For data, the four table entries of a word
 * are XORed with the running disparity into its <i>sum</i>, and one more lookup checks that:
 *
 * <pre>
 * 63-32 the bytes, the first lowest   12 the disparity after the word   11-0 the flags of each character
 * </pre>
 */
final class WordDecoder {
    /** What a transmission word turned out to be. */
    enum Kind {
        DATA,
        ORDERED_SET,
        INVALID
    }

    // A data code is valid at one running disparity or both, and flips it or not; with none of these it is no data.
    private static final int AT_NEGATIVE = 1;
    private static final int AT_POSITIVE = 2;
    private static final int FLIPS = 4;
    private static final int FLAG_BITS = 3;
    private static final int POSITIVE = 1 << (Words.BYTES * FLAG_BITS);
    private static final int SUMMARY = 2 * POSITIVE - 1;

    /** By place and code. */
    private static final long[] ENTRIES = IntStream.range(0, Words.BYTES * CODES)
            .mapToLong(WordDecoder::dataEntry)
            .toArray();

    /** By the low bits of a sum. */
    private static final boolean[] VALID = validSummaries();

    /** By running disparity and code: the character, and above it the next running disparity. */
    private static final int[] CHARACTERS =
            IntStream.range(0, 2 * CODES).map(WordDecoder::characterEntry).toArray();

    /** 1 when positive. */
    private int disparity;

    private int word;

    private static long dataEntry(int index) {
        int place = index / CODES;
        int code = index % CODES;
        boolean atNegative = Code8b10b.decode(code, false) < Code8b10b.SPECIAL;
        boolean atPositive = Code8b10b.decode(code, true) < Code8b10b.SPECIAL;
        boolean flips = Code8b10b.endsPositive(code, atPositive) != atPositive;
        int flags = (atNegative ? AT_NEGATIVE : 0) | (atPositive ? AT_POSITIVE : 0) | (flips ? FLIPS : 0);
        long value = Code8b10b.decode(code, atPositive) & 0xFF;
        return value << (Integer.SIZE + place * Byte.SIZE) | (flips ? POSITIVE : 0) | flags << (place * FLAG_BITS);
    }

    private static boolean[] validSummaries() {
        boolean[] table = new boolean[SUMMARY + 1];
        for (int summary = 0; summary <= SUMMARY; summary++) {
            boolean positive = summary >= POSITIVE;
            boolean valid = true;
            for (int place = Words.BYTES - 1; place >= 0; place--) {
                int flags = summary >>> (place * FLAG_BITS);
                positive ^= (flags & FLIPS) != 0;
                valid &= (flags & (positive ? AT_POSITIVE : AT_NEGATIVE)) != 0;
            }
            table[summary] = valid;
        }
        return table;
    }

    private static int characterEntry(int index) {
        boolean positive = index >= CODES;
        int code = index % CODES;
        return (Code8b10b.endsPositive(code, positive) ? CODES : 0) | Code8b10b.decode(code, positive);
    }

    boolean isPositive() {
        return disparity != 0;
    }

    void setPositive(boolean positive) {
        disparity = positive ? 1 : 0;
    }

    /** The four bytes that {@link #decode} last found. */
    int word() {
        return word;
    }

    /** Decodes any word. A special character other than a leading K28.5 makes it invalid. */
    Kind decode(long coded) {
        int entry = CHARACTERS[disparity * CODES + Words.code(coded, 0)];
        int first = entry & ~CODES;
        int bytes = first;
        int others = 0;
        for (int index = 1; index < Words.BYTES; index++) {
            entry = CHARACTERS[(entry & CODES) | Words.code(coded, index)];
            bytes = bytes << 8 | (entry & 0xFF);
            others |= entry;
        }
        disparity = entry / CODES;
        word = bytes;
        if ((others & (Code8b10b.SPECIAL | Code8b10b.INVALID)) != 0) {
            return Kind.INVALID;
        }
        if (first == Code8b10b.K28_5) {
            return Kind.ORDERED_SET;
        }
        return first < Code8b10b.SPECIAL ? Kind.DATA : Kind.INVALID;
    }

    /** Decodes up to {@code words} words, stops before the first that is not valid data, and returns their number. */
    int data(byte[] in, int bitAt, int words, byte[] out, int outAt) {
        long last = isPositive() ? POSITIVE : 0;
        int end = outAt + words * Words.BYTES;
        int to = outAt;
        for (int from = bitAt >>> 3; to < end; to += Words.BYTES, from += Words.CODED_BYTES) {
            long coded = Words.getCoded(in, from, bitAt & 7);
            long entries = lookUp(coded, 0) ^ lookUp(coded, 1) ^ lookUp(coded, 2) ^ lookUp(coded, 3);
            long sum = (last & POSITIVE) ^ entries;
            if (!VALID[(int) sum & SUMMARY]) {
                break;
            }
            last = sum;
            Words.putLowByteFirst(out, to, (int) (sum >>> Integer.SIZE));
        }
        setPositive((last & POSITIVE) != 0);
        return (to - outAt) / Words.BYTES;
    }

    private static long lookUp(long coded, int place) {
        return ENTRIES[place * CODES + Words.code(coded, place)];
    }
}
