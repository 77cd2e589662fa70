package org.tapeloop.vault.format;

import java.util.HexFormat;
import java.util.List;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The kinds of immutable object, each in a folder of its own. An object's number is its writer's term in the high 32 bits
 * and a count in the low 31. Only a commit and its mirror have the same number, and 0 means none.
 */
public enum Kind {
    COMMIT("commits"),
    /** A second copy of a commit, without which one lost object could cost the whole catalog. */
    MIRROR("mirrors"),
    STATE("states"),
    PAGE("pages"),
    SEGMENT("segments");

    public static final List<Kind> COMMIT_COPIES = List.of(COMMIT, MIRROR);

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

    public String folder() {
        return folder;
    }

    /** The number's digits are split so that no folder gets more than 4,096 files. */
    public String nameOf(long number) {
        String digits = HexFormat.of().toHexDigits(number);
        return folder + "/" + digits.substring(0, 8) + "/" + digits.substring(8, 13) + "/" + digits.substring(13);
    }

    /** Empty unless a vault would have given an object of this kind that name. */
    public OptionalLong numberOf(String name) {
        Matcher parts = NUMBER.matcher(name.startsWith(folder) ? name.substring(folder.length()) : "");
        return parts.matches()
                ? OptionalLong.of(HexFormat.fromHexDigitsToLong(parts.group(1) + parts.group(2) + parts.group(3)))
                : OptionalLong.empty();
    }
}
