package org.tapeloop.tape.disk;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes a folder's names durable. Some file systems, such as VirtualBox's shared folders, have no such call and answer EINVAL. */
public final class FolderSync {
    /** Java reports an error number only as the C library's text, in the user's language. /dev/null always answers EINVAL. */
    private static final @Nullable String EINVAL = failureOf(Path.of("/dev/null"));

    private FolderSync() {}

    /** Syncs a folder or a file. Returns false for a folder whose file system cannot sync folders, which is no failure. */
    public static boolean sync(Path path) throws IOException {
        try {
            force(path);
            return true;
        } catch (IOException e) {
            if (Objects.equals(e.getMessage(), EINVAL) && Files.isDirectory(path)) {
                return false;
            }
            throw e;
        }
    }

    private static void force(Path path) throws IOException {
        try (FileChannel channel = FileChannel.open(path, StandardOpenOption.READ)) {
            channel.force(true);
        }
    }

    private static @Nullable String failureOf(Path path) {
        try {
            force(path);
            return null;
        } catch (IOException e) {
            return e.getMessage();
        }
    }
}
