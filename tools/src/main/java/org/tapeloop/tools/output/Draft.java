package org.tapeloop.tools.output;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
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
    private final boolean nameWasTaken;

    /** It has the permissions of the file that it will replace, and at no moment wider ones. */
    public Draft(Path file) throws IOException {
        whole = file.toAbsolutePath();
        String stem = String.valueOf(whole.getFileName()).replaceFirst("(?s)(.{" + NAME_CHARACTERS + "}).*", "$1");
        partial = whole.resolveSibling("%s.%08x.partial".formatted(stem, new SplittableRandom().nextInt()));
        partial.toFile().deleteOnExit();
        nameWasTaken = Files.exists(whole);
        if (!nameWasTaken || Files.getFileAttributeView(whole, PosixFileAttributeView.class) == null) {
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

    /** Puts the data on disk, and then the name, in place of any file that has it. */
    public void commit() throws IOException {
        channel.force(true);
        Files.move(partial, whole, StandardCopyOption.ATOMIC_MOVE);
        syncFolder();
    }

    /**
     * As {@link #commit}, but replaces only an empty file that was there at the start, such as mktemp makes.
     *
     * @throws FileAlreadyExistsException if any other has the name
     */
    public void commitIfVacant() throws IOException {
        channel.force(true);
        if (nameWasTaken && Files.isRegularFile(whole, LinkOption.NOFOLLOW_LINKS) && Files.size(whole) == 0) {
            Files.delete(whole);
        }
        try {
            // A rename would replace; a link is refused in the same step that would make it.
            Files.createLink(whole, partial);
        } catch (FileSystemException takenOrNoLinks) {
            // FAT and some shares have no links. This looks for the name just before it renames.
            Files.move(partial, whole);
        }
        Files.deleteIfExists(partial);
        syncFolder();
    }

    private void syncFolder() throws IOException {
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
