package org.tapeloop.tape.disk;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What the file system says of the file that has a name now.
 *
 * @param identity its device and inode, which no other file gets while this one is open; null if the file system has none
 * @param modified changes when the file is written. Network file systems may also change it later
 */
public record FileState(@Nullable Object identity, long size, long modified) {
    /** Null if nothing has that name. */
    public static @Nullable FileState of(Path path) throws IOException {
        try {
            BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
            return new FileState(
                    file.fileKey(), file.size(), file.lastModifiedTime().to(TimeUnit.NANOSECONDS));
        } catch (NoSuchFileException e) {
            return null;
        }
    }

    public boolean isSameFile(@Nullable FileState other) {
        return other != null && Objects.equals(identity, other.identity);
    }
}
