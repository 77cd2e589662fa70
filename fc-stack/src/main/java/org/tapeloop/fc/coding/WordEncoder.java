package org.tapeloop.fc.coding;

import java.util.List;
import java.util.stream.IntStream;

/**
 * Encodes whole words and keeps the running disparity, which starts negative. Each character is looked up in its form
 * for negative disparity, and those that start at positive are then corrected together, so no lookup waits for another.
 *
 * <p>The four table entries of a word are XORed with the running disparity into its <i>sum</i>:
 *
 * <pre>
 * 63-24 the codes at negative disparity   12 the disparity after the word   11-0 the pattern of each character
 * </pre>
 */
final class WordEncoder {
    /** The bits in which a character's code for positive disparity differs, and whether it flips the disparity. */
    private record Pattern(int difference, boolean flips) {
        static Pattern of(int character) {
            int code = Code8b10b.encode(character, false);
            return new Pattern(code ^ Code8b10b.encode(character, true), Code8b10b.endsPositive(code, false));
        }
    }

    private static final int VALUES = 256;

    /** The 256 data characters have eight patterns, and K28.5 has one of those. */
    private static final List<Pattern> PATTERNS =
            IntStream.range(0, VALUES).mapToObj(Pattern::of).distinct().toList();

    private static final int PATTERN_BITS = 3;
    private static final int POSITIVE = 1 << (Words.BYTES * PATTERN_BITS);
    private static final int SUMMARY = 2 * POSITIVE - 1;

    /** By place and byte. */
    private static final long[] ENTRIES = IntStream.range(0, Words.BYTES * VALUES)
            .mapToLong(index -> entry(index / VALUES, index % VALUES))
            .toArray();

    private static final long K28_5 = entry(0, Code8b10b.K28_5);

    /** By the low bits of a sum: what turns it into the coded word. */
    private static final long[] CORRECTIONS = corrections();

    private long sum;

    private static long entry(int place, int character) {
        Pattern pattern = Pattern.of(character);
        return Words.atPlace(Code8b10b.encode(character, false), place)
                | (pattern.flips() ? POSITIVE : 0)
                | (long) PATTERNS.indexOf(pattern) << (place * PATTERN_BITS);
    }

    private static long[] corrections() {
        long[] table = new long[SUMMARY + 1];
        for (int summary = 0; summary <= SUMMARY; summary++) {
            boolean positive = summary >= POSITIVE;
            for (int place = Words.BYTES - 1; place >= 0; place--) {
                Pattern pattern = PATTERNS.get(summary >>> (place * PATTERN_BITS) & ((1 << PATTERN_BITS) - 1));
                positive ^= pattern.flips();
                table[summary] |= positive ? Words.atPlace(pattern.difference(), place) : 0;
            }
        }
        return table;
    }

    boolean isPositive() {
        return (sum & POSITIVE) != 0;
    }

    /** The coded word of K28.5 and the three low bytes of {@code word}. */
    long orderedSet(int word) {
        sum = (sum & POSITIVE) ^ K28_5 ^ lookUp(1, word >>> 16) ^ lookUp(2, word >>> 8) ^ lookUp(3, word);
        return coded(sum);
    }

    /** Encodes the first {@code words} words of {@code in} to {@code out}, which has {@link Words#SLACK}. */
    void data(byte[] in, int words, byte[] out, int outAt) {
        long last = sum;
        int end = words * Words.BYTES;
        for (int from = 0, to = outAt; from < end; from += Words.BYTES, to += Words.CODED_BYTES) {
            long entries =
                    lookUp(0, in[from]) ^ lookUp(1, in[from + 1]) ^ lookUp(2, in[from + 2]) ^ lookUp(3, in[from + 3]);
            last = (last & POSITIVE) ^ entries;
            Words.putCoded(out, to, coded(last));
        }
        sum = last;
    }

    private static long lookUp(int place, int lowByte) {
        return ENTRIES[place * VALUES + (lowByte & 0xFF)];
    }

    private static long coded(long sum) {
        return sum ^ CORRECTIONS[(int) sum & SUMMARY];
    }
}
