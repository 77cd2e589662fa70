package org.tapeloop.appliance.state;

import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.operator.Operator;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.catalog.DriveModels;
import org.tapeloop.tape.drive.Medium;

/** Labels that differ only in a running number. A series that cannot be made throws IllegalArgumentException. */
public final class LabelSeries {
    /** The number is the last run of digits, apart from the digit of a media suffix such as L9. */
    private static final Pattern PARTS = Pattern.compile("(.*?)(\\d+)(\\D*|[LM]\\d)");

    /** Only the prefix of a kind of cartridge may come before the T, so HOST00001 is not one of these. */
    private static final Pattern OWN = Pattern.compile(DriveModels.media().stream()
            .map(medium -> Pattern.quote(medium.labelPrefix()))
            .distinct()
            .collect(Collectors.joining("|", "^(?:", ")T(?:L(\\d{4})|(\\d{5}))(?!\\d)")));

    private static final int FIRST_OF_FIVE_DIGITS = 10_000;

    private record Parts(String before, String digits, String after) {
        static Parts of(String label) {
            CartridgeSpec.checkLabel(label);
            Matcher parts = PARTS.matcher(label);
            if (!parts.matches()) {
                throw new IllegalArgumentException(
                        label + " has no number to count from; begin with a label such as ABC001L9");
            }
            return new Parts(parts.group(1), parts.group(2), parts.group(3));
        }

        BigInteger number() {
            return new BigInteger(digits);
        }

        String with(BigInteger number) {
            return before + String.format(Locale.ROOT, "%0" + digits.length() + "d", number) + after;
        }
    }

    private LabelSeries() {}

    /** A library's own numbering: TL0001L9 to TL9999L9, and then T10000L9, which still has six characters before its suffix. */
    public static String own(Medium medium, int number) {
        String volser = String.format(Locale.ROOT, number < FIRST_OF_FIVE_DIGITS ? "TL%04d" : "T%d", number);
        return medium.labelPrefix() + volser + medium.labelSuffix();
    }

    /** The library's own numbering, from the number after the highest that is known. */
    public static List<String> ownAfter(List<Placement> known, Medium medium, int count) {
        int highest = known.stream()
                .flatMap(cartridge -> OWN.matcher(cartridge.barcode()).results())
                .mapToInt(found -> Integer.parseInt(Objects.requireNonNullElse(found.group(1), found.group(2))))
                .max()
                .orElse(0);
        return IntStream.rangeClosed(1, checked(BigInteger.valueOf(count)))
                .mapToObj(step -> own(medium, highest + step))
                .toList();
    }

    /** So many labels from the first on, all of its length. */
    public static List<String> counted(String first, int count) {
        Parts parts = Parts.of(first);
        List<String> labels = IntStream.range(0, checked(BigInteger.valueOf(count)))
                .mapToObj(step -> parts.with(parts.number().add(BigInteger.valueOf(step))))
                .toList();
        if (labels.get(count - 1).length() > first.length()) {
            throw new IllegalArgumentException(
                    "the number in %s has too few digits for %d cartridges".formatted(first, count));
        }
        return labels;
    }

    /** The labels from the first to the last, with both. */
    public static List<String> between(String first, String last) {
        Parts from = Parts.of(first);
        BigInteger end = Parts.of(last).number();
        if (!from.with(end).equals(last) || last.length() != first.length() || end.compareTo(from.number()) < 0) {
            throw new IllegalArgumentException(
                    "%s to %s is not a range; the last label must be the first with a higher number of as many digits"
                            .formatted(first, last));
        }
        return counted(first, checked(end.subtract(from.number()).add(BigInteger.ONE)));
    }

    private static int checked(BigInteger count) {
        if (count.signum() < 1 || count.compareTo(BigInteger.valueOf(Operator.MAX_CARTRIDGES)) > 0) {
            throw new IllegalArgumentException(
                    "1 to %d cartridges can be made at once, not %d".formatted(Operator.MAX_CARTRIDGES, count));
        }
        return count.intValue();
    }
}
