package org.tapeloop.changer.scalar;

import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.robot.Usage;

/** The library's own lifetime counts, for log pages 30h and 33h. */
final class ScalarCounts {
    /** What is counted. */
    enum Count {
        PICK_RETRIES("pick-retries"),
        PUT_RETRIES("put-retries"),
        /** Puts that end no move: those of the get/put test, and of a cartridge that was brought back. */
        RETURNS("returns"),
        SCANS("scans"),
        SCAN_RETRIES("scan-retries"),
        INSERT_CYCLES("insert-cycles");

        private final String storedAs;

        Count(String storedAs) {
            this.storedAs = storedAs;
        }
    }

    private final Usage usage;

    ScalarCounts(Usage usage) {
        this.usage = usage;
    }

    void add(Count count, int amount) {
        usage.add(count.storedAs, amount);
    }

    /** Adds to an element's count, and to the library's. */
    void add(Count count, Element element, int amount) {
        add(count, amount);
        usage.add(nameOf(count, element), amount);
    }

    long get(Count count) {
        return usage.get(count.storedAs);
    }

    long get(Count count, Element element) {
        return usage.get(nameOf(count, element));
    }

    private static String nameOf(Count count, Element element) {
        return count.storedAs + "." + element.id();
    }
}
