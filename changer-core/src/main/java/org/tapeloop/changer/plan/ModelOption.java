package org.tapeloop.changer.plan;

import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Something that a user chooses with {@code --set NAME=VALUE}. Names and values are stored, so they stay as they are.
 *
 * @param values in lower case, the default first
 * @param isRange whether it takes every whole number from the least of its values to the greatest
 */
public record ModelOption(String name, Kind kind, String description, List<String> values, boolean isRange) {
    /** Every model has this one and the next. */
    public static final ModelOption AUTO_EJECT = of(
            "auto-eject",
            Kind.PANEL,
            "Whether a move from a loaded drive unloads it, where the real library refuses",
            "off",
            "on");

    public static final ModelOption TIMING = of(
            "timing",
            Kind.RESTART,
            "Whether the drives take a real drive's time to load, stream, search and unload",
            "instant",
            "realistic");

    /** When an option can change. */
    public enum Kind {
        /** Changed only by a reconfiguration of the stopped library. */
        HARDWARE,
        /** At a start, since it changes ports, addresses or identity. */
        RESTART,
        /** At a start, or while the library runs. */
        PANEL
    }

    public ModelOption {
        values = List.copyOf(values);
    }

    public ModelOption(String name, Kind kind, String description, List<String> values) {
        this(name, kind, description, values, false);
    }

    public static ModelOption of(String name, Kind kind, String description, String... values) {
        return new ModelOption(name, kind, description, List.of(values));
    }

    /** An option whose values are whole numbers. */
    public static ModelOption number(String name, Kind kind, String description, int byDefault, int least, int most) {
        IntStream others = IntStream.rangeClosed(least, most).filter(value -> value != byDefault);
        return new ModelOption(
                name,
                kind,
                description,
                IntStream.concat(IntStream.of(byDefault), others)
                        .mapToObj(Integer::toString)
                        .toList());
    }

    /** As {@link #number}, where there are too many numbers to list. */
    public static ModelOption range(String name, Kind kind, String description, int byDefault, int least, int most) {
        return new ModelOption(
                name,
                kind,
                description,
                Stream.of(byDefault, least, most).map(String::valueOf).toList(),
                true);
    }

    /** The same option with another of its values as the default. */
    public ModelOption byDefault(String value) {
        return new ModelOption(
                name,
                kind,
                description,
                Stream.concat(Stream.of(value), values.stream()).distinct().toList(),
                isRange);
    }

    boolean takes(String value) {
        if (isRange && value.matches("[1-9]\\d{0,8}")) {
            int number = Integer.parseInt(value);
            return number >= ends().getMin() && number <= ends().getMax();
        }
        return values.contains(value);
    }

    /** The values as users read them: those listed, or the default and then such as {@code 1 to 255}. */
    public List<String> choices() {
        return isRange ? List.of(byDefault(), ends().getMin() + " to " + ends().getMax()) : values;
    }

    private IntSummaryStatistics ends() {
        return values.stream().mapToInt(Integer::parseInt).summaryStatistics();
    }

    public String byDefault() {
        return values.get(0);
    }
}
