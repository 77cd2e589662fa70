package org.tapeloop.appliance.state;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import org.tapeloop.tape.disk.FolderSync;

/** Replaces a text file of the data folder in one step, so that a crash leaves either the old text or the new. */
public final class DurableText {
    private DurableText() {}

    public static void replace(Path path, String text) throws IOException {
        Path next = path.resolveSibling(path.getFileName() + ".new");
        try {
            Files.deleteIfExists(next);
            Files.writeString(next, text, StandardOpenOption.CREATE_NEW, StandardOpenOption.SYNC);
            Files.move(next, path, StandardCopyOption.ATOMIC_MOVE);
            FolderSync.sync(path.resolveSibling("."));
        } finally {
            Files.deleteIfExists(next);
        }
    }
}
