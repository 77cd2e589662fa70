package org.tapeloop.appliance.vault;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.state.DurableText;
import org.tapeloop.text.Causes;
import org.tapeloop.text.TextFiles;
import org.tapeloop.vault.Membership;
import org.tapeloop.vault.store.Location;

/**
 * What a data folder remembers of its vault, so that no start can forget that its cartridges may be there alone.
 *
 * @param membership null for a folder that has not yet asked for any vault
 * @param restoring whether a restore into the folder is unfinished
 */
record VaultFile(
        Location location, @Nullable Path keyFile, @Nullable Membership membership, boolean restoring) {
    private static final String FORMAT = "1";
    private static final String HEADING =
            "This library's vault. Tapeloop writes this file, and serve's options change it.";

    /** Empty if the folder has none. */
    static Optional<VaultFile> read(Path data) throws IOException {
        Path path = data.resolve(VaultOptions.FILE);
        if (!Files.exists(path)) {
            return Optional.empty();
        }
        try {
            Properties keys = new Properties();
            keys.load(new StringReader(TextFiles.read(path)));
            if (!value(keys, "format").equals(FORMAT)) {
                throw new IOException(path + " has format " + value(keys, "format") + ", from a newer Tapeloop");
            }
            String state = value(keys, "state");
            return Optional.of(new VaultFile(
                    Location.parse(value(keys, "vault"), keys.getProperty("endpoint")),
                    keys.containsKey("key-file") ? Path.of(value(keys, "key-file")) : null,
                    new Membership(
                            UUID.fromString(value(keys, "vault-id")),
                            UUID.fromString(value(keys, "writer-id")),
                            Integer.parseInt(value(keys, "term")),
                            Long.parseLong(value(keys, "commit")),
                            !state.equals("joining")),
                    Boolean.parseBoolean(keys.getProperty("restoring"))));
        } catch (IllegalArgumentException e) {
            throw new IOException(
                    path + " is damaged: " + Causes.of(e)
                            + "; restore it from a copy, or run tapeloop vault restore into a new folder",
                    e);
        }
    }

    /**
     * What the options say, and for the rest what the folder remembers. Empty if neither names a vault.
     *
     * @throws IllegalArgumentException if the options make no sense
     */
    static Optional<VaultFile> resolve(VaultOptions options, Path data) throws IOException {
        Optional<VaultFile> stored = read(data);
        if (stored.filter(VaultFile::restoring).isPresent()) {
            throw new IOException("the restore into " + data + " is unfinished; run tapeloop vault restore again");
        }
        // A first start that was refused or cut short ties the folder to nothing.
        Optional<VaultFile> bound = stored.filter(VaultFile::isEstablished);
        String url = options.url() != null
                ? options.url()
                : bound.map(file -> file.location().url()).orElse(null);
        if (url == null) {
            if (!options.equals(VaultOptions.NONE)) {
                throw new IllegalArgumentException("the other options of a vault need --vault");
            }
            return Optional.empty();
        }
        Location named = Location.parse(url, options.endpoint());
        Location location = bound.map(VaultFile::location)
                .filter(known -> options.endpoint() == null && known.url().equals(named.url()))
                .orElse(named);
        requireOutside(location, data);
        Path keyFile = options.keyFile() != null
                ? options.keyFile()
                : bound.map(VaultFile::keyFile).orElse(null);
        return Optional.of(new VaultFile(
                location, keyFile, stored.map(VaultFile::membership).orElse(null), false));
    }

    static void requireOutside(Location location, Path data) {
        if (location.folder()
                .filter(folder -> folder.startsWith(data.toAbsolutePath().normalize()))
                .isPresent()) {
            throw new IllegalArgumentException(
                    "the vault " + location + " is inside the data folder, and would be lost with it");
        }
    }

    /** For a vault that the options name in full. */
    static VaultFile named(VaultOptions options) {
        if (options.url() == null) {
            throw new IllegalArgumentException("name the vault with --vault");
        }
        return new VaultFile(Location.parse(options.url(), options.endpoint()), options.keyFile(), null, false);
    }

    boolean isEstablished() {
        return membership != null && membership.established();
    }

    VaultFile with(@Nullable Membership changed, boolean unfinished) {
        return new VaultFile(location, keyFile, changed, unfinished);
    }

    /** Replaces the file, durably and in one step. */
    void write(Path data) throws IOException {
        Membership member = requireNonNull(membership);
        Properties keys = new Properties();
        keys.putAll(Map.of(
                "format", FORMAT,
                "vault", location.url(),
                "vault-id", member.vault().toString(),
                "writer-id", member.writer().toString(),
                "term", Integer.toString(member.term()),
                "commit", Long.toString(member.commit()),
                "state", member.established() ? "joined" : "joining",
                "restoring", Boolean.toString(restoring)));
        Optional.ofNullable(location.endpoint()).ifPresent(endpoint -> keys.put("endpoint", endpoint));
        Optional.ofNullable(keyFile).ifPresent(file -> keys.put("key-file", file.toString()));
        StringWriter text = new StringWriter();
        keys.store(text, HEADING);
        DurableText.replace(data.resolve(VaultOptions.FILE), text.toString());
    }

    private static String value(Properties keys, String key) {
        String text = keys.getProperty(key, "").strip();
        if (text.isEmpty()) {
            throw new IllegalArgumentException("'" + key + "' is missing");
        }
        return text;
    }
}
