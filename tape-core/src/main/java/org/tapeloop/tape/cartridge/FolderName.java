package org.tapeloop.tape.cartridge;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Pattern;

/** A label as a file name that no other label has, also where the file system ignores case. */
final class FolderName {
    private static final int MAX_LABEL_BYTES = 64;
    private static final Pattern PLAIN_OR_ESCAPED = Pattern.compile("%([0-9A-F]{2})|.");

    private FolderName() {}

    static void check(String label) {
        if (label.isEmpty()
                || label.getBytes(StandardCharsets.UTF_8).length > MAX_LABEL_BYTES
                || label.chars().anyMatch(Character::isISOControl)
                || !StandardCharsets.UTF_8.newEncoder().canEncode(label)) {
            throw new IllegalArgumentException(
                    "a label is 1 to " + MAX_LABEL_BYTES + " bytes of text with no control characters");
        }
    }

    static String of(String label) {
        check(label);
        StringBuilder name = new StringBuilder();
        for (byte b : label.getBytes(StandardCharsets.UTF_8)) {
            if ((b >= 'A' && b <= 'Z') || (b >= '0' && b <= '9') || b == '_') {
                name.append((char) b);
            } else {
                name.append('%').append(HexFormat.of().withUpperCase().toHexDigits(b));
            }
        }
        return name.toString();
    }

    /** The label that has exactly this name, if one does. */
    static Optional<String> labelOf(String name) {
        try {
            String hex = PLAIN_OR_ESCAPED
                    .matcher(name)
                    .replaceAll(part -> part.group(1) != null
                            ? part.group(1)
                            : HexFormat.of().toHexDigits((byte) part.group().charAt(0)));
            return Optional.of(new String(HexFormat.of().parseHex(hex), StandardCharsets.UTF_8))
                    .filter(label -> of(label).equals(name));
        } catch (IllegalArgumentException notALabel) {
            return Optional.empty();
        }
    }
}
