package org.tapeloop.tools.exercise;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.tapeloop.lab.exercise.Scenario;
import org.tapeloop.lab.exercise.Scenarios;
import org.tapeloop.text.Choices;
import org.tapeloop.text.YamlNode;

/** The scenarios that a command line names. All are read before any runs. */
final class Selection {
    /** @param source the name of a built-in scenario, or a file's path */
    @SuppressWarnings("ArrayRecordComponent") // passed on, never compared
    record Item(Scenario scenario, String source, byte[] text) {}

    private Selection() {}

    static List<Item> of(List<String> words) {
        Map<String, Item> byName = new LinkedHashMap<>();
        for (String word : words.isEmpty() ? List.of("*") : words) {
            for (Item item : items(word)) {
                Item earlier = byName.putIfAbsent(item.scenario.name(), item);
                if (earlier != null && !earlier.source.equals(item.source)) {
                    throw new IllegalArgumentException("%s and %s both have the name %s; change one"
                            .formatted(earlier.source, item.source, item.scenario.name()));
                }
            }
        }
        return List.copyOf(byName.values());
    }

    private static List<Item> items(String word) {
        String pattern = Stream.of(Choices.canonical(word).split("\\*", -1))
                .map(Pattern::quote)
                .collect(Collectors.joining(".*"));
        List<Item> builtIn = Scenarios.names().stream()
                .filter(name -> name.matches(pattern))
                .map(name -> read(Scenarios.text(name), name))
                .toList();
        if (!builtIn.isEmpty()) {
            return builtIn;
        }
        if (word.contains(".") || word.contains("/") || Files.isRegularFile(Path.of(word))) {
            return List.of(read(YamlNode.load(Path.of(word)), word));
        }
        throw new IllegalArgumentException("there is no scenario '" + word + "'; give a YAML file, or choose from "
                + String.join(", ", Scenarios.names()));
    }

    private static Item read(byte[] text, String source) {
        return new Item(Scenario.read(text, source), source, text);
    }
}
