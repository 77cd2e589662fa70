package org.tapeloop.text;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;

/** Enum constants as users type them: in any case, with hyphens, underscores or spaces between words. */
public final class Choices {
    private Choices() {}

    public static <E extends Enum<E>> E parse(Class<E> kinds, String text) {
        List<E> all = List.of(kinds.getEnumConstants());
        return all.stream()
                .filter(kind -> nameOf(kind).equals(canonical(text)))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("'" + text + "' is not one of "
                        + all.stream().map(Choices::nameOf).collect(Collectors.joining(", "))));
    }

    /** A name in lower case, with hyphens for its spaces and underscores. */
    public static String canonical(String name) {
        return name.strip().toLowerCase(Locale.ROOT).replaceAll("[\\s_]+", "-");
    }

    /** The name that {@code typed} is most likely a slip for, or else a part of, if there is one. */
    public static Optional<String> nearest(String typed, Collection<String> names) {
        String word = canonical(typed).replaceFirst("^-+", "");
        Comparator<String> nearness = Comparator.comparingInt(name -> edits(word, name));
        return names.stream()
                .filter(name -> edits(word, name) <= Math.max(1, name.length() / 3))
                .min(nearness)
                .or(() -> names.stream()
                        .filter(name -> word.length() > 2 && (name.contains(word) || word.contains(name)))
                        .min(nearness));
    }

    /** How many letters must be added, dropped, changed or swapped with a neighbour. */
    private static int edits(String from, String to) {
        int[][] cost = new int[from.length() + 1][to.length() + 1];
        for (int i = 0; i <= from.length(); i++) {
            for (int j = 0; j <= to.length(); j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                int changed = cost[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                cost[i][j] = Math.min(changed, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
                if (i > 1
                        && j > 1
                        && from.charAt(i - 1) == to.charAt(j - 2)
                        && from.charAt(i - 2) == to.charAt(j - 1)) {
                    cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
                }
            }
        }
        return cost[from.length()][to.length()];
    }

    public static String nameOf(Enum<?> kind) {
        return kind.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
