package org.tapeloop.text;

import org.yaml.snakeyaml.composer.ComposerException;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.parser.ParserException;

/**
 * A syntax error in a user's words. The exception's type says which stage of SnakeYAML refused, its context mark where
 * the refused construct begins, and its problem mark where reading stopped. SnakeYAML's own message is used only where
 * it names kinds of token, since elsewhere it repeats the text, which may be a secret.
 *
 * @param line counted from 1
 */
record YamlMistake(int line, String advice) {
    private static final String NEEDS_QUOTES =
            "put single quotes round a value that has [, *, &, !, %, @, | or a backslash in it";

    /** The characters that begin an alias, an anchor, a tag and a directive. */
    private static final String INDICATORS = "*&!%";

    static YamlMistake of(MarkedYAMLException e, String text) {
        Mark start = e.getContextMark();
        Mark stop = e.getProblemMark();
        if (e instanceof ComposerException) {
            return at(stop, start == null ? NEEDS_QUOTES : "a second document begins here, and there can be only one");
        }
        if (e instanceof ParserException) {
            // An IPv6 address with a port, such as [::1]:3302, reads as a list with something after it.
            boolean address = text.lines().skip(stop.getLine()).limit(1).anyMatch(line -> line.contains("]:"));
            return at(stop, address || INDICATORS.indexOf(charAt(stop, text)) >= 0 ? NEEDS_QUOTES : e.getProblem());
        }
        return start == null ? at(stop, misplaced(charAt(stop, text))) : unfinished(start, stop, text);
    }

    /** The scanner met a character that cannot begin a token there. */
    private static String misplaced(char found) {
        return switch (found) {
            case '\t' -> "indent with spaces, not tabs";
            case '`' -> "take out the backticks that came with it from a page";
            case ':' ->
                "a key cannot begin here; check the indentation, and the space after the colon in the line before";
            case '-' -> "sequence entries are not allowed here";
            case '?' -> "mapping keys are not allowed here";
            default -> NEEDS_QUOTES;
        };
    }

    /** The scanner began a token, and could not finish it. */
    private static YamlMistake unfinished(Mark start, Mark stop, String text) {
        char first = charAt(start, text);
        String token = text.substring(offset(start, text), offset(stop, text));
        if ((INDICATORS + "|>").indexOf(first) >= 0) {
            return at(start, NEEDS_QUOTES);
        }
        String unescaped = first == '"' ? token.replace("\\\\", "").replace("\\\"", "") : token;
        // The scanner stops just after the backslash of an escape that it does not know.
        if (first == '"' && unescaped.matches("(?s)\"[^\"]*\\\\[xuU]?")) {
            return at(stop, NEEDS_QUOTES);
        }
        if ((first == '"' || first == '\'')
                && unescaped.chars().filter(each -> each == first).count() % 2 == 1) {
            return at(start, "a quotation mark is never closed");
        }
        return at(start, "a key needs a colon and a space after it");
    }

    private static YamlMistake at(Mark mark, String advice) {
        return new YamlMistake(mark.getLine() + 1, advice);
    }

    /** The end of the text counts as a line end. */
    private static char charAt(Mark mark, String text) {
        return (text + "\n").charAt(offset(mark, text));
    }

    /** A mark counts code points. */
    private static int offset(Mark mark, String text) {
        return text.offsetByCodePoints(0, mark.getIndex());
    }
}
