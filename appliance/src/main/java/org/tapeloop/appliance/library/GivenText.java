package org.tapeloop.appliance.library;

import java.util.List;
import java.util.regex.Pattern;
import org.tapeloop.fc.frame.Wwn;

/** Reads the names and strings that a user gives a device. Each method throws IllegalArgumentException for a bad one. */
public final class GivenText {
    /** The longest that a cartridge's memory records of a drive, and that an element descriptor of the L700 has. */
    static final int MAX_SERIAL_NUMBER = 32;

    /** The NAA values of the 64-bit names that makers assign. The built-in switch takes its names from NAA 3. */
    private static final List<Long> NAME_FORMATS = List.of(1L, 2L, 5L);

    private static final int NAA_SHIFT = 60;

    /** Part of a DEVICE=TEXT that was meant as such, and would otherwise become a name that hosts remember. */
    private static final Pattern ASSIGNMENT = Pattern.compile("(?i)\\b(changer\\d*|drive\\d+) *[=:]");

    private GivenText() {}

    public static Wwn name(String text) {
        Wwn name = Wwn.parse(text.replace("-", ""));
        if (!NAME_FORMATS.contains(name.bits() >>> NAA_SHIFT)) {
            throw new IllegalArgumentException(
                    name + " is not a Fibre Channel name from a maker; those begin with 1, 2 or 5");
        }
        return name;
    }

    public static String serialNumber(String text) {
        return field(text, "a serial number", MAX_SERIAL_NUMBER);
    }

    public static String vendor(String text) {
        return field(text, "a vendor", 8);
    }

    public static String product(String text) {
        return field(text, "a product", 16);
    }

    public static String revision(String text) {
        return field(text, "a revision", 4);
    }

    /** Without the padding that a copy from INQUIRY data may have. */
    private static String field(String typed, String what, int width) {
        String text = typed.replace('\u00A0', ' ').strip();
        if (!text.matches("[ -~]*")) {
            throw new IllegalArgumentException(what + " can have only printable ASCII characters");
        }
        if (ASSIGNMENT.matcher(text).find()) {
            throw new IllegalArgumentException(
                    "'%s' names a device, and so cannot be %s; repeat --serial-number for each device, and list the drives' other texts bay by bay"
                            .formatted(text, what));
        }
        if (text.isEmpty() || text.length() > width) {
            throw new IllegalArgumentException(
                    "%s has 1 to %d characters, and '%s' has %d".formatted(what, width, text, text.length()));
        }
        return text;
    }

    public static int ports(int count) {
        if (count < 1 || count > 2) {
            throw new IllegalArgumentException("a device has 1 or 2 ports, not " + count);
        }
        return count;
    }
}
