package org.tapeloop.tools;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.SplittableRandom;

/** A file that is written under another name, and gets its own only when it is whole and on disk. */
public final class Draft implements Closeable {
    /** Of the file's name, so that the draft's stays within what a file system takes. */
    private static final int NAME_CHARACTERS = 48;

    private static final Set<StandardOpenOption> NEW = Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);

    private final Path whole;
    private final Path partial;
    private final FileChannel channel;

    /** It has the permissions of the file that it will replace, and at no moment wider ones. */
    public Draft(Path file) throws IOException {
        whole = file.toAbsolutePath();
        String stem = String.valueOf(whole.getFileName()).replaceFirst("(?s)(.{" + NAME_CHARACTERS + "}).*", "$1");
        partial = whole.resolveSibling("%s.%08x.partial".formatted(stem, new SplittableRandom().nextInt()));
        partial.toFile().deleteOnExit();
        if (!Files.exists(whole) || Files.getFileAttributeView(whole, PosixFileAttributeView.class) == null) {
            channel = FileChannel.open(partial, NEW);
            return;
        }

        Set<PosixFilePermission> permissions = Files.getPosixFilePermissions(whole);
        channel = FileChannel.open(partial, NEW, PosixFilePermissions.asFileAttribute(permissions));
        try {
            Files.setPosixFilePermissions(partial, permissions); // the umask may have taken some away
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    public FileChannel channel() {
        return channel;
    }

    /** Puts the data on disk, and then the name. */
    public void commit() throws IOException {
        channel.force(true);
        Files.move(partial, whole, StandardCopyOption.ATOMIC_MOVE);
        try (FileChannel folder = FileChannel.open(whole.getParent())) {
            folder.force(true);
        }
    }

    /** Deletes what has not been committed. Any thread may call it. */
    @Override
    public void close() throws IOException {
        try (channel) {
            Files.deleteIfExists(partial);
        }
    }
}
