package org.tapeloop.appliance.state;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.tapeloop.tape.cartridge.CartridgeStore;

/**
 * The cartridges in a data folder's {@code cartridges}, judged by the folders' names alone.
 *
 * @param misnamed folders that have a manifest, but whose name is not the stored form of any label
 */
public record CartridgeFolders(SortedSet<String> labels, List<String> misnamed) {
    static final String NAME = "cartridges";

    public static CartridgeFolders in(Path dataFolder) throws IOException {
        SortedSet<String> labels = new TreeSet<>();
        SortedSet<String> misnamed = new TreeSet<>();
        try (Stream<Path> entries = Files.list(dataFolder.resolve(NAME))) {
            entries.forEach(entry -> {
                String name = entry.getFileName().toString();
                CartridgeStore.labelOf(name)
                        .ifPresentOrElse(
                                label -> {
                                    // All but a plain file may be a cartridge. It could be a link to a disk that is not
                                    // mounted.
                                    if (!Files.isRegularFile(entry)) {
                                        labels.add(label);
                                    }
                                },
                                () -> {
                                    if (!name.endsWith(".new") && Files.exists(entry.resolve("manifest.a"))) {
                                        misnamed.add(name);
                                    }
                                });
            });
        } catch (NoSuchFileException none) {
            return new CartridgeFolders(labels, List.of());
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
        return new CartridgeFolders(labels, List.copyOf(misnamed));
    }
}
