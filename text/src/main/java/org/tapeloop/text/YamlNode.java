package org.tapeloop.text;

import java.io.StringReader;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.CollectionNode;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.reader.ReaderException;

/**
 * A part of a YAML or JSON text that knows its line. Every value is read as the text that was typed, so that YAML's
 * guesses at types cannot turn an opcode into a number or a port name into a time. Whatever is wrong is an
 * IllegalArgumentException that names the place. A text may hold secrets, so no error here quotes a value or a line.
 */
public final class YamlNode {
    public static final int MAX_BYTES = 128 * 1024;

    /** Where a slip has run a key and its value together, this is the key. */
    private static final Pattern KEY_PART = Pattern.compile("[\\p{L}\\p{N}<_-]{0,24}");

    private final Node node;
    private final String source;

    private YamlNode(Node node, String source) {
        this.node = node;
        this.source = source;
    }

    /** The bytes of a file that is small enough to be one of ours. */
    public static byte[] load(Path file) {
        return TextFiles.load(file, MAX_BYTES);
    }

    /** Reads a whole text. Errors give {@code source} and the line or, if it is empty, no place. */
    public static YamlNode read(byte[] bytes, String source) {
        requireSmall(bytes, source);
        // A no-break space comes with text that is pasted from a web page.
        String text = TextFiles.decode(bytes, line -> place(source, line)).replace('\u00A0', ' ');
        try {
            // JSON may be indented with tabs, which YAML forbids.
            Node root = new Yaml(new LoaderOptions())
                    .compose(new StringReader(text.stripLeading().startsWith("{") ? text.replace('\t', ' ') : text));
            if (root == null) {
                throw new IllegalArgumentException(place(source, 1) + "there is nothing but blank lines and comments");
            }
            return new YamlNode(root, source);
        } catch (MarkedYAMLException e) {
            // The exception is not kept as the cause, since its message shows the line.
            YamlMistake mistake = YamlMistake.of(e, text);
            throw new IllegalArgumentException(place(source, mistake.line()) + "this is not YAML: " + mistake.advice());
        } catch (ReaderException e) {
            int at = Math.max(0, text.indexOf(e.getCodePoint()));
            throw new IllegalArgumentException(place(source, TextFiles.lastLine(text.substring(0, at)))
                    + "this is not YAML: it has the control character U+%04X".formatted(e.getCodePoint()));
        } catch (YAMLException e) {
            throw new IllegalArgumentException(place(source, 1) + "this is not YAML: " + Causes.of(e));
        }
    }

    private static void requireSmall(byte[] bytes, String source) {
        if (bytes.length > MAX_BYTES) {
            throw new IllegalArgumentException(place(source, 1) + "the text is longer than " + Sizes.format(MAX_BYTES));
        }
    }

    private static String place(String source, int line) {
        return source.isEmpty() ? "" : source + ", line " + line + ": ";
    }

    /** How an error about this node begins. */
    public String place() {
        return place(source, node.getStartMark().getLine() + 1);
    }

    public IllegalArgumentException error(String problem) {
        return new IllegalArgumentException(place() + problem);
    }

    /** A single value, as {@code parser} reads it. */
    public <T> T value(Function<String, T> parser) {
        if (!(node instanceof ScalarNode scalar) || scalar.getValue().isBlank()) {
            throw error("a value is needed here");
        }
        try {
            return parser.apply(scalar.getValue().strip());
        } catch (IllegalArgumentException e) {
            throw error(String.valueOf(e.getMessage()));
        }
    }

    public String text() {
        return value(text -> text);
    }

    /** The items of a list. Anything else counts as a list of one. */
    public List<YamlNode> items() {
        if (!(node instanceof SequenceNode list)) {
            return List.of(this);
        }
        if (list.getValue().isEmpty()) {
            throw error("the list is empty");
        }
        return list.getValue().stream().map(item -> new YamlNode(item, source)).toList();
    }

    public boolean isList() {
        return node instanceof SequenceNode;
    }

    /** Whether nothing follows the key, or {@code []} or <code>{}</code>. */
    public boolean isEmpty() {
        return node instanceof CollectionNode<?> many
                ? many.getValue().isEmpty()
                : node instanceof ScalarNode scalar && scalar.getValue().isBlank();
    }

    public boolean isMapping() {
        return node instanceof MappingNode;
    }

    public boolean has(String key) {
        return node instanceof MappingNode map
                && map.getValue().stream().anyMatch(entry -> keyOf(entry).equals(key));
    }

    /** The entries of a mapping, in their order, by their keys in lower case and with hyphens. */
    public Map<String, YamlNode> fields(Collection<String> known) {
        if (!(node instanceof MappingNode map)) {
            throw error("lines of 'key: value' are needed here, with keys from " + String.join(", ", known));
        }
        for (NodeTuple entry : map.getValue()) {
            if (!known.contains(keyOf(entry))) {
                YamlNode key = new YamlNode(entry.getKeyNode(), source);
                // Between braces a comma ends a value, so this may be the rest of a secret.
                throw map.getFlowStyle() == DumperOptions.FlowStyle.FLOW
                                && Choices.nearest(key.text(), known).isEmpty()
                        ? key.error("an unknown key, or a value with a comma that needs quotes; choose from "
                                + String.join(", ", known))
                        : key.unknownKey(known);
            }
        }
        return fields();
    }

    /** Likewise, where any key will do. */
    public Map<String, YamlNode> fields() {
        if (!(node instanceof MappingNode map)) {
            throw error("lines of 'key: value' are needed here");
        }
        Map<String, YamlNode> fields = new LinkedHashMap<>();
        for (NodeTuple entry : map.getValue()) {
            if (fields.put(keyOf(entry), new YamlNode(entry.getValueNode(), source)) != null) {
                throw new YamlNode(entry.getKeyNode(), source).error("'" + keyOf(entry) + "' is given twice");
            }
        }
        return fields;
    }

    private IllegalArgumentException unknownKey(Collection<String> known) {
        Matcher part = KEY_PART.matcher(text());
        String shown = part.lookingAt() ? part.group() : "";
        return error("unknown key '" + shown + (shown.equals(text()) ? "" : "...") + "'; "
                + Choices.nearest(text(), known)
                        .or(() -> Choices.nearest(shown, known))
                        .map(key -> "did you mean '" + key + "'?")
                        .orElseGet(() -> "choose from " + String.join(", ", known)));
    }

    private String keyOf(NodeTuple entry) {
        return new YamlNode(entry.getKeyNode(), source).value(Choices::canonical);
    }
}
