package org.tapeloop.lab.fault;

import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.loop.Alpa;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.text.Choices;
import org.tapeloop.text.Durations;

/** Readers of the values in rules. Each throws IllegalArgumentException with the valid choices. */
public final class Values {
    static final Duration MAX_TIME = Duration.ofMinutes(10);

    private static final Pattern HEX_BYTE = Pattern.compile("(?i)(?:0x)?([0-9a-f]{1,2})h?");

    private Values() {}

    /** A name in any letter case, with spaces or underscores for hyphens. */
    public static String canonical(String name) {
        return Choices.canonical(name);
    }

    /** From 1 ms to 10 min. */
    public static Duration time(String text) {
        Duration time = Durations.parse(text);
        if (time.isZero() || time.compareTo(MAX_TIME) > 0) {
            throw new IllegalArgumentException("'" + text + "' is not a time from 1ms to 10min");
        }
        return time;
    }

    static Function<String, Long> number(long least, long most) {
        return text -> {
            if (!text.matches("\\d{1,18}") || Long.parseLong(text) < least || Long.parseLong(text) > most) {
                throw new IllegalArgumentException(
                        "'" + text + "' is not a whole number from " + least + " to " + most);
            }
            return Long.parseLong(text);
        };
    }

    static double probability(String text) {
        Matcher number = Pattern.compile("(\\d{1,3}(?:\\.\\d+)?|\\.\\d+) *(%)?").matcher(text);
        double value = number.matches() ? Double.parseDouble(number.group(1)) / (number.group(2) == null ? 1 : 100) : 0;
        if (value <= 0 || value > 1) {
            throw new IllegalArgumentException("'" + text + "' is not above 0 and at most 1, such as 0.05 or 5%");
        }
        return value;
    }

    /** Any of several values, with commas between them. */
    static <T> Function<String, Set<T>> anyOf(Function<String, T> one) {
        return text ->
                Stream.of(text.split(",", -1)).map(String::strip).map(one).collect(Collectors.toSet());
    }

    public static <E extends Enum<E>> Function<String, E> choice(Class<E> kinds) {
        return text -> Choices.parse(kinds, canonical(text));
    }

    static String names(Enum<?>[] choices) {
        return Stream.of(choices).map(Choices::nameOf).collect(Collectors.joining(", "));
    }

    /** So many hexadecimal bytes between slashes or commas; empty if the text is anything else. */
    static List<Integer> hexBytes(String text, int count) {
        List<Matcher> bytes = Stream.of(text.split("[/,]", -1))
                .map(part -> HEX_BYTE.matcher(part.strip()))
                .toList();
        return bytes.size() == count && bytes.stream().allMatch(Matcher::matches)
                ? bytes.stream()
                        .map(each -> Integer.parseInt(each.group(1), 16))
                        .toList()
                : List.of();
    }

    /** A constant by its name, or else so many bytes. */
    static <E extends Enum<E>> List<Integer> namedBytes(
            String text, E[] named, Function<E, List<Integer>> bytesOf, String example) {
        List<Integer> bytes = Stream.of(named)
                .filter(each -> Choices.nameOf(each).equals(canonical(text)))
                .findFirst()
                .map(bytesOf)
                .orElseGet(() -> hexBytes(text, bytesOf.apply(named[0]).size()));
        if (bytes.isEmpty()) {
            throw new IllegalArgumentException(
                    "'" + text + "' is not one of " + names(named) + ", or hexadecimal such as " + example);
        }
        return bytes;
    }

    static ElsCommand service(String text) {
        ElsCommand[] requests = EnumSet.complementOf(
                        EnumSet.of(ElsCommand.LS_ACC, ElsCommand.LS_RJT, ElsCommand.UNKNOWN))
                .toArray(ElsCommand[]::new);
        return Stream.of(requests)
                .filter(request -> Choices.nameOf(request).equals(canonical(text)))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("'" + text + "' is not one of " + names(requests)));
    }

    static List<Integer> reason(String text) {
        return namedBytes(text, LsRjt.values(), known -> List.of(known.reason(), known.explanation()), "09/29");
    }

    static int alpa(String text) {
        List<Integer> bytes = hexBytes(text, 1);
        if (bytes.isEmpty() || bytes.get(0) == Alpa.FL_PORT || !Alpa.isValid(bytes.get(0))) {
            throw new IllegalArgumentException("'" + text + "' is not an AL_PA, such as 01, 02, 04, 08, 0F, E8 or EF");
        }
        return bytes.get(0);
    }

    static Sense sense(String text) {
        List<Integer> bytes = hexBytes(text, 3);
        return Stream.of(SenseKey.values())
                .filter(key -> !bytes.isEmpty() && key.code() == bytes.get(0))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "'" + text + "' is not a sense key, ASC and ASCQ in hexadecimal, such as 3/11/00"))
                .with(() -> bytes.get(1) << 8 | bytes.get(2));
    }

    static Sense attention(String text) {
        if (hexBytes(text, 2).isEmpty()) {
            throw new IllegalArgumentException("'" + text + "' is not an ASC and ASCQ in hexadecimal, such as 29/00");
        }
        return sense("6/" + text);
    }
}
