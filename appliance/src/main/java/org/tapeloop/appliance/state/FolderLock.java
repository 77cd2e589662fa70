package org.tapeloop.appliance.state;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps other processes, and other libraries of this one, out of a data folder. */
final class FolderLock implements Closeable {
    static final String NAME = "lock";

    /**
     * The folders that this process has locked. A second attempt must stop before it opens the lock file, because
     * closing any descriptor of a file drops the process's lock on it.
     */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path folder;
    private final FileChannel file;

    private FolderLock(Path folder, FileChannel file) {
        this.folder = folder;
        this.file = file;
    }

    /** Empty if somebody holds it. The path must be the folder's real one. */
    static Optional<FolderLock> take(Path folder) throws IOException {
        if (!HELD.add(folder)) {
            return Optional.empty();
        }
        FileChannel file = null;
        boolean taken = false;
        try {
            file = FileChannel.open(folder.resolve(NAME), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            taken = file.tryLock() != null;
            return taken ? Optional.of(new FolderLock(folder, file)) : Optional.empty();
        } finally {
            if (!taken) {
                HELD.remove(folder);
                if (file != null) {
                    file.close();
                }
            }
        }
    }

    @Override
    public void close() throws IOException {
        try {
            file.close();
        } finally {
            HELD.remove(folder);
        }
    }
}
