package org.tapeloop.tape.magstar;

import static java.util.Objects.requireNonNull;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.log.LogPage;
import org.tapeloop.scsi.log.LogPages;
import org.tapeloop.scsi.log.LogParameter;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.unit.Command;

/** A log page of counters, each of which stops at its threshold ("Threshold Notes", page 40). */
final class CounterPage implements LogPage {
    static final int HEADER_BYTES = 4;
    private static final int CONTROL = 0x60;

    private static final class Counter {
        final int width;
        final long maximum;
        final LongSupplier source;

        /** A gauge shows its source as it is. */
        final boolean gauge;

        long threshold;
        long value;
        long seen;

        /** It counts kilobytes of what its source has grown by since {@link #origin}. */
        boolean scaled;

        long origin;

        Counter(int width, LongSupplier source, boolean gauge) {
            this.width = width;
            this.source = source;
            this.gauge = gauge;
            maximum = (1L << (Byte.SIZE * width)) - 1;
            threshold = maximum;
        }

        /** Since the last reset. Anything under two kilobytes counts as one (appendix C). */
        long total() {
            long grown = source.getAsLong() - origin;
            return scaled && grown > 0 ? Math.max(1, grown / Logs.KILOBYTE) : grown;
        }

        boolean isFull() {
            return !gauge && value >= threshold;
        }
    }

    private final Map<Integer, Counter> counters = new TreeMap<>();
    private final List<Counter> counting = new ArrayList<>();
    private final boolean locksAsOne;
    private boolean locked;
    private boolean filledByEvent;

    /** With {@code locksAsOne}, a full counter stops all the others. */
    CounterPage(boolean locksAsOne) {
        this.locksAsOne = locksAsOne;
    }

    /** Adds two-byte counters that only {@link #add} raises. */
    CounterPage events(int firstCode, int lastCode) {
        IntStream.rangeClosed(firstCode, lastCode).forEach(code -> counters.put(code, new Counter(2, () -> 0, false)));
        return this;
    }

    /** Adds a counter of how much its source grows. */
    CounterPage counter(int code, int width, LongSupplier source) {
        Counter counter = new Counter(width, source, false);
        counters.put(code, counter);
        counting.add(counter);
        return this;
    }

    /** Adds a four-byte counter of kilobytes. */
    CounterPage scaled(int code, LongSupplier bytes) {
        counter(code, Integer.BYTES, bytes);
        requireNonNull(counters.get(code)).scaled = true;
        return this;
    }

    CounterPage gauge(int code, int width, LongSupplier source) {
        counters.put(code, new Counter(width, source, true));
        return this;
    }

    /** Counts one event in each of these counters. */
    void add(int... codes) {
        for (int code : codes) {
            Counter counter = requireNonNull(counters.get(code));
            if (!locked && !counter.isFull()) {
                counter.value++;
                filledByEvent |= counter.isFull();
            }
        }
        locked |= filledByEvent && locksAsOne;
    }

    /** Takes up what has happened, and says whether that filled a counter. */
    boolean update() {
        boolean filled = filledByEvent;
        filledByEvent = false;
        for (Counter counter : counting) {
            long now = counter.total();
            if (now > counter.seen && !locked && !counter.isFull()) {
                counter.value = Math.min(counter.threshold, counter.value + now - counter.seen);
                filled |= counter.isFull();
            }
            counter.seen = now;
        }
        locked |= filled && locksAsOne;
        return filled;
    }

    void restore(boolean thresholds, boolean values) {
        for (Counter counter : counters.values()) {
            counter.threshold = thresholds ? counter.maximum : counter.threshold;
            if (values) {
                counter.value = 0;
                counter.seen = 0;
                counter.origin = counter.source.getAsLong();
            }
        }
        relock();
    }

    /** Sets thresholds or values from a whole page, or throws and changes nothing. */
    void set(ParameterList page, boolean thresholds, CheckCondition truncated) {
        Map<Counter, Long> changes = new HashMap<>();
        int previous = -1;
        int offset = HEADER_BYTES;
        while (offset < page.length()) {
            int left = page.length() - offset - HEADER_BYTES;
            if (left < 0 || left < page.u8(offset + 3)) {
                throw truncated;
            }
            Counter counter = counters.get(page.u16(offset));
            if (counter == null || page.u16(offset) <= previous) {
                throw page.invalid(offset);
            }
            if (page.u8(offset + 2) != CONTROL) {
                throw page.invalid(offset + 2);
            }
            if (page.u8(offset + 3) != counter.width) {
                throw page.invalid(offset + 3);
            }
            changes.put(
                    counter,
                    new BigInteger(
                                    1,
                                    page.part(offset + HEADER_BYTES, counter.width)
                                            .toByteArray())
                            .longValue());
            previous = page.u16(offset);
            offset += HEADER_BYTES + counter.width;
        }
        changes.forEach((counter, number) -> {
            if (thresholds) {
                counter.threshold = number;
            } else {
                counter.value = number;
            }
        });
        relock();
    }

    @Override
    public List<LogParameter> parameters(Command command) {
        int control = LogPages.pageControl(command.cdb());
        return counters.entrySet().stream()
                .map(entry -> LogParameter.counter(
                        entry.getKey(), CONTROL, entry.getValue().width, shown(entry.getValue(), control)))
                .toList();
    }

    private static long shown(Counter counter, int pageControl) {
        return switch (pageControl) {
            case LogPages.CURRENT_THRESHOLD -> counter.threshold;
            case LogPages.CURRENT_CUMULATIVE -> counter.gauge ? counter.source.getAsLong() : counter.value;
            default -> counter.maximum;
        };
    }

    private void relock() {
        locked = locksAsOne && counters.values().stream().anyMatch(Counter::isFull);
    }
}
