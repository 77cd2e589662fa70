package org.tapeloop.appliance.state;

import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.text.Causes;

/** A text copy of the library's model, names and serial numbers, from which a lost database is rebuilt. */
final class IdentityFile {
    static final String NAME = "identity.properties";

    private static final int FORMAT = 2;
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
            if (readIfSound().filter(library::equals).isEmpty()) {
                String text = format(library);
                reserve.lendTo(() -> DurableText.replace(path, text));
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(IdentityFile.class)
                    .warn("{} cannot be written, and the next start tries again: {}", path, Causes.of(e));
        }
    }

    /**
     * Whether the file names another library, or a later state of this one. The database is written first, so a crash
     * may leave the file behind it by a change of options or a reconfiguration.
     */
    boolean contradicts(StoredLibrary library) {
        return readIfSound()
                .filter(named -> !named.with(library.settings()).equals(library))
                .filter(named ->
                        !named.lineage().name().equals(library.lineage().name())
                                || named.lineage().generation()
                                        >= library.lineage().generation())
                .isPresent();
    }

    private Optional<StoredLibrary> readIfSound() {
        try {
            return read();
        } catch (IOException e) {
            return Optional.empty();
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

    private static String format(StoredLibrary library) throws IOException {
        Properties keys = new Properties();
        keys.put("format", Integer.toString(FORMAT));
        keys.put("model", library.model());
        keys.put("cartridges", Integer.toString(library.cartridges()));
        keys.put("capacity-bytes", library.capacityBytes() == null ? "native" : Long.toString(library.capacityBytes()));
        keys.put("frames", Integer.toString(library.frames().size()));
        keys.put("drives", Integer.toString(library.drives().size()));
        keys.put("options", Integer.toString(library.settings().size()));
        library.settings().forEach((name, value) -> keys.put(OPTION + name, value));
        keys.put(
                "bays",
                library.drives().stream().map(StoredLibrary.Device::name).collect(Collectors.joining(",")));
        Lineage lineage = library.lineage();
        keys.put("name", lineage.name().toString());
        keys.put("generation", Integer.toString(lineage.generation()));
        keys.put("next-name", lineage.nextName().toString());
        keys.put("next-serial-number", Long.toString(lineage.nextSerialNumber()));
        keys.put("next-drive", Integer.toString(lineage.nextDrive()));
        library.devices().forEach(device -> {
            keys.put(device.name() + ".model", device.model());
            keys.put(device.name() + ".node-name", device.nodeName().toString());
            keys.put(device.name() + ".port-name", device.portName().toString());
            keys.put(device.name() + ".serial-number", device.serialNumber());
            keys.put(device.name() + ".second-port-name", Objects.toString(device.secondPortName(), ""));
            keys.put(
                    device.name() + ".vendor",
                    Objects.toString(device.nameplate().vendor(), ""));
            keys.put(
                    device.name() + ".product",
                    Objects.toString(device.nameplate().product(), ""));
            keys.put(
                    device.name() + ".revision",
                    Objects.toString(device.nameplate().revision(), ""));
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
        int format = value(keys, "format", Integer::valueOf);
        if (format < 1 || format > FORMAT) {
            throw new IllegalArgumentException("it has format " + format + ", and this Tapeloop reads 1 to " + FORMAT);
        }
        Map<String, String> settings = new HashMap<>();
        keys.stringPropertyNames().stream()
                .filter(key -> key.startsWith(OPTION))
                .forEach(key -> settings.put(key.substring(OPTION.length()), keys.getProperty(key)));
        if (settings.size() != value(keys, "options", Integer::valueOf)) {
            throw new IllegalArgumentException("it has " + settings.size() + " options, and 'options' says otherwise");
        }
        List<String> bays =
                format == 1 ? numbered(keys, "drive") : value(keys, "bays", text -> List.of(text.split(",", -1)));
        if (bays.size() != value(keys, "drives", Integer::valueOf)) {
            throw new IllegalArgumentException("it has " + bays.size() + " bays, and 'drives' says otherwise");
        }
        StoredLibrary library = new StoredLibrary(
                value(keys, "model", String::strip),
                settings,
                value(keys, "cartridges", Integer::valueOf),
                value(keys, "capacity-bytes", String::strip).equals("native")
                        ? null
                        : value(keys, "capacity-bytes", Long::valueOf),
                numbered(keys, "frame").stream()
                        .map(name -> device(keys, name, format))
                        .toList(),
                bays.stream().map(name -> device(keys, name, format)).toList());
        return format == 1
                ? library
                : library.with(new Lineage(
                        value(keys, "name", Wwn::parse),
                        value(keys, "generation", Integer::valueOf),
                        value(keys, "next-name", Wwn::parse),
                        value(keys, "next-serial-number", Long::valueOf),
                        value(keys, "next-drive", Integer::valueOf)));
    }

    /** A library has at least one device of each kind, and each device has lines of its own. */
    private static List<String> numbered(Properties keys, String kind) {
        int count = Math.min(value(keys, kind + "s", Integer::valueOf), keys.size());
        return IntStream.range(0, Math.max(1, count))
                .mapToObj(index -> kind + index)
                .toList();
    }

    private static StoredLibrary.Device device(Properties keys, String name, int format) {
        // Format 2 has these lines even where they are empty, so that a lost one shows.
        Function<String, Optional<String>> optional = key -> format == 1 || "".equals(keys.getProperty(name + key))
                ? Optional.empty()
                : Optional.of(value(keys, name + key, String::strip));
        return new StoredLibrary.Device(
                name,
                value(keys, name + ".model", String::strip),
                value(keys, name + ".node-name", Wwn::parse),
                value(keys, name + ".port-name", Wwn::parse),
                value(keys, name + ".serial-number", String::strip),
                optional.apply(".second-port-name").map(Wwn::parse).orElse(null),
                new Nameplate(
                        optional.apply(".vendor").orElse(null),
                        optional.apply(".product").orElse(null),
                        optional.apply(".revision").orElse(null)));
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
