package org.tapeloop.iscsi;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** The names of initiators and targets, which are compared without regard to case. */
public final class IscsiName {
    private static final int MAX_BYTES = 223;

    /** Wider than RFC 3722's rule, since hosts make their names from host names with underscores and the like. */
    private static final Pattern CHARACTERS = Pattern.compile("[^\\p{C}\\p{Z},]+");

    private IscsiName() {}

    /** Returns the name in lower case, or nothing if the text cannot be a name. */
    public static Optional<String> normalize(String text) {
        return Optional.of(text.toLowerCase(Locale.ROOT))
                .filter(name -> name.getBytes(UTF_8).length <= MAX_BYTES
                        && CHARACTERS.matcher(name).matches());
    }
}
