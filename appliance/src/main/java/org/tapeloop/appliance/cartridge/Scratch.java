package org.tapeloop.appliance.cartridge;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.stream.Stream;
import org.tapeloop.tape.disk.Folders;

/** The folder in which cartridges are built and taken apart, so that they come and go in one rename. */
final class Scratch {
    private final Path root;

    /** Clears away what a crash has left. */
    Scratch(Path dataFolder) throws IOException {
        root = dataFolder.resolve("scratch");
        Folders.delete(root);
    }

    synchronized Path newFolder() throws IOException {
        return Files.createDirectories(newName());
    }

    /** For a folder that the caller makes. */
    Path newName() {
        return root.resolve(UUID.randomUUID().toString());
    }

    synchronized void remove(Path folder) throws IOException {
        Folders.delete(folder);
        try (Stream<Path> others = Files.list(root)) {
            if (others.findAny().isEmpty()) {
                Files.delete(root);
            }
        }
    }
}
