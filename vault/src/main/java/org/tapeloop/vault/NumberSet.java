package org.tapeloop.vault;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.LongStream;
import org.tapeloop.vault.format.Kind;

/** Numbers of objects, at a bit each. */
final class NumberSet {
    private final Map<Integer, BitSet> byTerm = new HashMap<>();

    boolean has(long number) {
        return bits(number).get((int) number);
    }

    /** Returns false if it was there. */
    boolean add(long number) {
        boolean fresh = !has(number);
        bits(number).set((int) number);
        return fresh;
    }

    void addAll(NumberSet other) {
        other.byTerm.forEach((term, bits) -> bits(Kind.firstOfTerm(term)).or(bits));
    }

    void remove(long number) {
        bits(number).clear((int) number);
    }

    void flip(long number) {
        bits(number).flip((int) number);
    }

    LongStream stream() {
        return byTerm.entrySet().stream()
                .flatMapToLong(
                        term -> term.getValue().stream().mapToLong(count -> Kind.firstOfTerm(term.getKey()) + count));
    }

    long size() {
        return byTerm.values().stream().mapToLong(BitSet::cardinality).sum();
    }

    private BitSet bits(long number) {
        return byTerm.computeIfAbsent(Kind.termOf(number), term -> new BitSet());
    }
}
