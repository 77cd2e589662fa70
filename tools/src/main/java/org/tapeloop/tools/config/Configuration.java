package org.tapeloop.tools.config;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.ApplianceException;
import org.tapeloop.appliance.library.Outline;
import org.tapeloop.appliance.library.Preview;
import org.tapeloop.appliance.library.Reconfiguration;
import org.tapeloop.text.Choices;
import org.tapeloop.tools.output.Logging;
import org.tapeloop.transport.Endpoint;
import picocli.CommandLine.Model.CommandSpec;

/** The libraries that a command line, and the file that it names, ask for. */
public final class Configuration {
    private static final String DEFAULT_DATA = "tapeloop-data";

    private final List<LibraryConfig> libraries;

    /** Above the folders of a list's libraries. */
    private final @Nullable Value parentFolder;

    private Configuration(List<LibraryConfig> libraries, @Nullable Value parentFolder) {
        this.libraries = libraries;
        this.parentFolder = parentFolder;
    }

    /** Reads the file, if there is one, and the {@link Options} that {@code command} was given, which override it. */
    public static Configuration of(@Nullable Path file, CommandSpec command) {
        return of(file, Options.given(Setting.ALL, command));
    }

    /** Likewise, for a command with the {@link Options.Hardware} options. */
    public static Configuration ofHardware(@Nullable Path file, CommandSpec command) {
        return of(file, Options.given(Setting.HARDWARE, command));
    }

    private static Configuration of(@Nullable Path file, List<Value> options) {
        if (file == null) {
            return new Configuration(List.of(LibraryConfig.of("", "", List.of(options))), null);
        }
        ConfigFile read = ConfigFile.read(file);
        LibraryConfig top =
                LibraryConfig.of("", read.top().place(), List.of(read.top().values(), options));
        if (read.libraries().isEmpty()) {
            return new Configuration(List.of(top), null);
        }
        Value parent = top.find(Setting.DATA.name()).orElseGet(() -> Setting.DATA.parse(DEFAULT_DATA, top.place()));
        // One folder cannot be every library's, so --data overrides only the folder that theirs are in.
        List<Value> forAll =
                options.stream().filter(option -> !option.overrides(parent)).toList();
        List<LibraryConfig> libraries = new ArrayList<>();
        for (ConfigFile.Section library : read.libraries()) {
            Value data =
                    Setting.DATA.parse(Path.of(parent.text(), library.name()).toString(), library.place());
            libraries.add(LibraryConfig.of(
                    library.name(),
                    library.place(),
                    List.of(read.top().values(), List.of(data), library.values(), forAll)));
        }
        return new Configuration(libraries, parent);
    }

    public Logging.Verbosity verbosity() {
        LibraryConfig any = libraries.get(0);
        Optional<Value> level = any.find(Setting.LOG_LEVEL.name());
        level.ifPresent(value -> value.applyTo(Appliance.builder()));
        return level.map(value -> Choices.parse(Logging.Verbosity.class, value.text()))
                .orElse(Logging.Verbosity.INFO);
    }

    /** Refuses all that can be known to be wrong without starting, and changes nothing. */
    Map<LibraryConfig, Outline> check() throws IOException {
        Map<LibraryConfig, Outline> outlines = new LinkedHashMap<>();
        for (LibraryConfig library : libraries) {
            outlines.put(library, library.check());
        }
        Clashes.check(outlines);
        if (parentFolder != null) {
            Clashes.checkParent(parentFolder, outlines.values());
        }
        return outlines;
    }

    /**
     * Works out how one library must change to be as configured. It refuses a change after which a start would be
     * refused. The caller closes the result.
     *
     * @param name needed if there are several
     */
    public Reconfiguration reconfigure(@Nullable String name, List<String> removedDrives) throws IOException {
        LibraryConfig chosen = choose(name);
        Reconfiguration change = chosen.builder().reconfiguration(removedDrives);
        try {
            Map<LibraryConfig, Preview> all = new LinkedHashMap<>();
            for (LibraryConfig other : libraries) {
                if (!other.equals(chosen)) {
                    all.put(other, other.builder().present());
                }
            }
            // Options alone do not say how the library will be served.
            Preview next = change.preview();
            all.put(
                    chosen,
                    chosen.place().isEmpty()
                            ? next
                            : chosen.builder().check(next).library());
            Clashes.checkIdentifiers(all);
            return change;
        } catch (IOException | RuntimeException e) {
            change.close();
            throw e;
        }
    }

    private LibraryConfig choose(@Nullable String name) {
        if (name == null && libraries.size() == 1) {
            return libraries.get(0);
        }
        if (parentFolder == null) {
            throw new IllegalArgumentException("--library goes with a --config file that lists libraries");
        }
        return libraries.stream()
                .filter(library -> name != null && library.name().equals(Choices.canonical(name)))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("--library must name one of "
                        + libraries.stream().map(LibraryConfig::name).collect(Collectors.joining(", "))));
    }

    /** Starts all of the libraries, or if one fails, none. */
    public Libraries start() throws IOException, ApplianceException {
        if (libraries.get(0).place().isEmpty()) {
            // Options alone have no line to name and nothing to clash with, and the start makes the same checks.
            return Libraries.start(libraries);
        }
        return Libraries.start(check().entrySet().stream()
                .sorted(Comparator.comparingInt(library -> turn(library.getValue())))
                .map(Map.Entry::getKey)
                .toList());
    }

    /** One that dials another's switch starts after it, and one that dials a loop after both. */
    private static int turn(Outline library) {
        if (library.endpoints().get("fibre") instanceof Endpoint.Connect) {
            return 2;
        }
        return Stream.of("fcoe", "fcoe-b")
                        .anyMatch(option -> library.endpoints().get(option) instanceof Endpoint.Connect)
                ? 1
                : 0;
    }
}
