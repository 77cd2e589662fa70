package org.tapeloop.vault.format;

import java.util.HexFormat;
import java.util.List;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The kinds of immutable object, each in a folder of its own. An object's number is its writer's term in the high 32 bits
 * and a count in the low 31. No two objects have the same number, whatever their kinds, and 0 means none.
 */
public enum Kind {
    COMMIT("commits"),
    STATE("states"),
    PAGE("pages"),
    SEGMENT("segments");

    private static final Pattern NUMBER = Pattern.compile("/([0-7][0-9a-f]{7})/([0-7][0-9a-f]{4})/([0-9a-f]{3})");

    private final String folder;

    Kind(String folder) {
        this.folder = folder;
    }

    public static long firstOfTerm(int term) {
        return (long) term << Integer.SIZE;
    }

    public static int termOf(long number) {
        return (int) (number >>> Integer.SIZE);
    }

    /** All but segments have a second copy, their mirror, since the loss of one would cost far more than itself. */
    public boolean isMirrored() {
        return this != SEGMENT;
    }

    List<String> folders() {
        return isMirrored() ? List.of(folder, "mirrors/" + folder) : List.of(folder);
    }

    /** Those of its copies. The number's digits are split so that no folder gets more than 4,096 files. */
    List<String> namesOf(long number) {
        String digits = HexFormat.of().toHexDigits(number);
        String path = "/" + digits.substring(0, 8) + "/" + digits.substring(8, 13) + "/" + digits.substring(13);
        return folders().stream().map(each -> each + path).toList();
    }

    /** From what follows the folder in an object's name. Empty unless a vault would have written that. */
    static OptionalLong numberOf(String path) {
        Matcher parts = NUMBER.matcher(path);
        return parts.matches()
                ? OptionalLong.of(HexFormat.fromHexDigitsToLong(parts.group(1) + parts.group(2) + parts.group(3)))
                : OptionalLong.empty();
    }
}
