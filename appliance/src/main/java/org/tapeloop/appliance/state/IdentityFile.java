package org.tapeloop.appliance.state;

import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.tape.disk.FolderSync;
import org.tapeloop.text.Causes;

/** A text copy of the library's model, names and serial numbers, from which a lost database is rebuilt. */
final class IdentityFile {
    static final String NAME = "identity.properties";

    private static final String FORMAT = "1";
    private static final String OPTION = "option.";
    private static final int MAX_BYTES = 1 << 20;
    private static final String HEADING = """
            # What this library is. Tapeloop writes this file from library.db. Do not edit it.
            # If library.db is lost, tapeloop library rebuild makes it again from this file.
            """;

    private final Path path;
    private final Reserve reserve;

    IdentityFile(Path folder, Reserve reserve) {
        this.path = folder.resolve(NAME);
        this.reserve = reserve;
    }

    /** Writes the file unless it says this already. A failure is only logged, since the database is sound. */
    void keep(StoredLibrary library) {
        try {
            String text = format(library);
            if (!Files.exists(path) || !text.equals(text())) {
                reserve.lendTo(() -> replace(text));
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(IdentityFile.class)
                    .warn("{} cannot be written, and the next start tries again: {}", path, Causes.of(e));
        }
    }

    /** Whether the file names another library. Options do not count, since a crash may leave them one change behind. */
    boolean contradicts(StoredLibrary library) {
        try {
            return read().filter(named -> !named.with(library.settings()).equals(library))
                    .isPresent();
        } catch (IOException e) {
            return false;
        }
    }

    /** Empty if there is no such file. */
    Optional<StoredLibrary> read() throws IOException {
        if (!Files.exists(path)) {
            return Optional.empty();
        }
        try {
            Properties keys = new Properties();
            keys.load(new StringReader(text()));
            return Optional.of(parse(keys));
        } catch (IllegalArgumentException e) {
            throw new IOException(path + " is damaged: " + Causes.of(e) + "; restore it from a copy", e);
        }
    }

    private String text() throws IOException {
        try (InputStream in = Files.newInputStream(path)) {
            return new String(in.readNBytes(MAX_BYTES), StandardCharsets.UTF_8);
        }
    }

    private void replace(String text) throws IOException {
        Path next = path.resolveSibling(NAME + ".new");
        try {
            Files.deleteIfExists(next);
            Files.writeString(next, text, StandardOpenOption.CREATE_NEW, StandardOpenOption.SYNC);
            Files.move(next, path, StandardCopyOption.ATOMIC_MOVE);
            FolderSync.sync(path.resolveSibling("."));
        } finally {
            Files.deleteIfExists(next);
        }
    }

    private static String format(StoredLibrary library) throws IOException {
        Properties keys = new Properties();
        keys.put("format", FORMAT);
        keys.put("model", library.model());
        keys.put("cartridges", Integer.toString(library.cartridges()));
        keys.put("capacity-bytes", library.capacityBytes() == null ? "native" : Long.toString(library.capacityBytes()));
        keys.put("frames", Integer.toString(library.frames().size()));
        keys.put("drives", Integer.toString(library.drives().size()));
        keys.put("options", Integer.toString(library.settings().size()));
        library.settings().forEach((name, value) -> keys.put(OPTION + name, value));
        Stream.concat(library.frames().stream(), library.drives().stream()).forEach(device -> {
            keys.put(device.name() + ".model", device.model());
            keys.put(device.name() + ".node-name", device.nodeName().toString());
            keys.put(device.name() + ".port-name", device.portName().toString());
            keys.put(device.name() + ".serial-number", device.serialNumber());
        });
        StringWriter stored = new StringWriter();
        keys.store(stored, null);
        // Sorted and without the date, so that the same library gives the same text. A value needs no escaped colons.
        return stored.toString()
                .lines()
                .filter(line -> !line.startsWith("#"))
                .sorted()
                .map(line -> line.replace("\\:", ":") + "\n")
                .collect(Collectors.joining("", HEADING, ""));
    }

    /**
     * Parses the file. Its counts of frames, drives and options reveal lost lines, which would otherwise look like a
     * smaller library.
     */
    private static StoredLibrary parse(Properties keys) {
        if (!value(keys, "format", String::strip).equals(FORMAT)) {
            throw new IllegalArgumentException(
                    "its format is not " + FORMAT + ", the only one that this Tapeloop reads");
        }
        Map<String, String> settings = new HashMap<>();
        keys.stringPropertyNames().stream()
                .filter(key -> key.startsWith(OPTION))
                .forEach(key -> settings.put(key.substring(OPTION.length()), keys.getProperty(key)));
        if (settings.size() != value(keys, "options", Integer::valueOf)) {
            throw new IllegalArgumentException("it has " + settings.size() + " options, and 'options' says otherwise");
        }
        return new StoredLibrary(
                value(keys, "model", String::strip),
                settings,
                value(keys, "cartridges", Integer::valueOf),
                value(keys, "capacity-bytes", String::strip).equals("native")
                        ? null
                        : value(keys, "capacity-bytes", Long::valueOf),
                devices(keys, "frame"),
                devices(keys, "drive"));
    }

    private static List<StoredLibrary.Device> devices(Properties keys, String kind) {
        List<StoredLibrary.Device> devices = new ArrayList<>();
        // A library has at least one of each kind.
        do {
            String name = kind + devices.size();
            devices.add(new StoredLibrary.Device(
                    name,
                    value(keys, name + ".model", String::strip),
                    value(keys, name + ".node-name", Wwn::parse),
                    value(keys, name + ".port-name", Wwn::parse),
                    value(keys, name + ".serial-number", String::strip)));
        } while (devices.size() < value(keys, kind + "s", Integer::valueOf));
        return List.copyOf(devices);
    }

    private static <T> T value(Properties keys, String key, Function<String, T> parser) {
        String text = keys.getProperty(key, "").strip();
        if (text.isEmpty()) {
            throw new IllegalArgumentException("'" + key + "' is missing");
        }
        try {
            return parser.apply(text);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("'" + key + "' makes no sense", e);
        }
    }
}
