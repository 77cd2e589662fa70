package org.tapeloop.lab.exercise;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** The scenarios that come with Tapeloop. */
public final class Scenarios {
    private static final String FOLDER = "scenarios/";

    private Scenarios() {}

    /** In the order that they run. */
    public static List<String> names() {
        return new String(resource("index.txt"), StandardCharsets.UTF_8).lines().toList();
    }

    /** The YAML of one of {@link #names}. */
    public static byte[] text(String name) {
        return resource(name + ".yaml");
    }

    public static Scenario named(String name) {
        return Scenario.read(text(name), name);
    }

    private static byte[] resource(String file) {
        try (InputStream in = requireNonNull(Scenarios.class.getResourceAsStream(FOLDER + file), file)) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
