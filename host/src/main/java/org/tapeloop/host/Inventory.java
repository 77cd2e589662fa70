package org.tapeloop.host;

import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.tapeloop.text.Choices;

/** What a library holds where, at one moment. */
public record Inventory(List<Place> places) {
    private static final int VOLSER_CHARACTERS = 6;

    /** A suffix begins with a letter. Otherwise the name BACKUP would match BACKUP02, and a write could erase that. */
    private static final Pattern MEDIA_SUFFIX = Pattern.compile("(?i)[A-Z][A-Z0-9]?");

    private static final Pattern NUMBERED = Pattern.compile("(?i)(slot|drive|cap|ptp|hand):(\\d{1,5})");

    /** No leading zeros, so that a missing cartridge 001000 is not taken for element 1000. */
    private static final Pattern ADDRESS = Pattern.compile("0|[1-9]\\d{0,4}|0[xX]\\p{XDigit}{1,4}");

    /** Throws IllegalArgumentException if {@link #find} could not take this in any library. */
    public static void checkName(String name) {
        if (name.isBlank() || (name.contains(":") && !NUMBERED.matcher(name).matches())) {
            throw new IllegalArgumentException(
                    "'" + name + "' is not a barcode, slot:N, drive:N, cap:N, ptp:N or an element address");
        }
    }

    public List<Place> of(PlaceKind kind) {
        return places.stream().filter(place -> place.kind() == kind).toList();
    }

    public Optional<Place> at(int address) {
        return places.stream().filter(place -> place.address() == address).findFirst();
    }

    public Place get(PlaceKind kind, int number) throws IOException {
        List<Place> all = of(kind);
        String choice = all.isEmpty() ? "none" : all.get(0) + " to " + all.get(all.size() - 1);
        return all.stream()
                .filter(place -> place.number() == number)
                .findFirst()
                .orElseThrow(
                        () -> new IOException("there is no " + kind + ":" + number + "; the library has " + choice));
    }

    /** Takes {@code slot:N}, {@code drive:N}, {@code cap:N}, {@code ptp:N}, a barcode or, failing that, an element address. */
    public Place find(String name) throws IOException {
        checkName(name);
        Matcher numbered = NUMBERED.matcher(name);
        if (numbered.matches()) {
            return get(Choices.parse(PlaceKind.class, numbered.group(1)), Integer.parseInt(numbered.group(2)));
        }
        if (ADDRESS.matcher(name).matches() && holdersOf(name).isEmpty()) {
            return at(Integer.decode(name)).orElseThrow(() -> new IOException("there is no element " + name));
        }
        return holderOf(name);
    }

    /** The place of a cartridge. The media suffix may be missing from the barcode, or from what the library reports. */
    public Place holderOf(String barcode) throws IOException {
        List<Place> holders = holdersOf(barcode);
        if (holders.isEmpty()) {
            // The library may report only six characters. That is a hint and no match, since other labels start alike.
            List<Place> alike = barcode.length() <= VOLSER_CHARACTERS
                    ? List.of()
                    : labelled(label -> isReportedAs(barcode.substring(0, VOLSER_CHARACTERS), label));
            throw new IOException("there is no cartridge " + barcode + " in the library"
                    + (alike.isEmpty()
                            ? ""
                            : "; if the library reports only six characters of that label, it could be " + either(alike)
                                    + ", so name its slot"));
        }
        if (holders.size() > 1) {
            throw new IOException(barcode + " could be " + either(holders));
        }
        return holders.get(0);
    }

    private static String either(List<Place> holders) {
        return holders.stream().map(place -> place.barcode() + " in " + place).collect(Collectors.joining(" or "));
    }

    private static boolean isReportedAs(String volser, String label) {
        return label.equalsIgnoreCase(volser) || isVolserOf(volser, label);
    }

    /** The exact matches, or else those that differ only in case, or else only in the media suffix. */
    private List<Place> holdersOf(String barcode) {
        return Stream.of(
                        labelled(barcode::equals),
                        labelled(barcode::equalsIgnoreCase),
                        labelled(label -> isVolserOf(label, barcode) || isVolserOf(barcode, label)))
                .filter(holders -> !holders.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    private List<Place> labelled(Predicate<String> wanted) {
        return places.stream()
                .filter(place -> !place.barcode().isEmpty() && wanted.test(place.barcode()))
                .toList();
    }

    private static boolean isVolserOf(String volser, String barcode) {
        return volser.length() == VOLSER_CHARACTERS
                && barcode.regionMatches(true, 0, volser, 0, VOLSER_CHARACTERS)
                && MEDIA_SUFFIX.matcher(barcode.substring(VOLSER_CHARACTERS)).matches();
    }

    /** A free slot for a cartridge: the one it came from, or else the first that is not another loaded cartridge's source. */
    public Place homeOf(Place holder) throws IOException {
        List<OptionalInt> sourcesOfLoaded =
                of(PlaceKind.DRIVE).stream().map(Place::source).toList();
        return of(PlaceKind.SLOT).stream()
                .filter(slot -> !slot.full() && slot.accessible())
                .min(Comparator.comparing((Place slot) -> !holder.source().equals(OptionalInt.of(slot.address())))
                        .thenComparing(slot -> sourcesOfLoaded.contains(OptionalInt.of(slot.address()))))
                .orElseThrow(() -> new IOException("no slot is free for " + holder.cartridge()));
    }
}
