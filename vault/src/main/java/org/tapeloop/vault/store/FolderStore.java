package org.tapeloop.vault.store;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.disk.FolderSync;
import org.tapeloop.text.Causes;
import org.tapeloop.vault.store.VaultException.Problem;

/**
 * Objects as files, as on a NAS. A conditional write is a rename under a file lock. The first of them leaves the lock's
 * file, and a folder with neither that nor a head is taken to be a mount point with nothing mounted: no object is put there or missed.
 */
public final class FolderStore implements ObjectStore {
    private static final String LOCK = "lock";
    private static final String HEAD = "head";
    private static final Duration LOCK_WAIT = Duration.ofSeconds(10);
    private static final Duration LOCK_POLL = Duration.ofMillis(20);

    /** A file lock does not keep out another library in the same process. */
    private static final Object IN_THIS_PROCESS = new Object();

    private interface Request<T> {
        T run() throws IOException;
    }

    private final Path root;
    private final ByteBufAllocator allocator;

    /** Whether the lock's file has been there. Until then, a folder without it is simply empty. */
    private volatile boolean seen;

    public FolderStore(Path root, ByteBufAllocator allocator) {
        this.root = root;
        this.allocator = allocator;
    }

    @Override
    public @Nullable Fetched get(String key) throws IOException {
        return attempt(() -> {
                    try (FileChannel file = FileChannel.open(root.resolve(key))) {
                        int length = (int) Math.min(file.size(), MAX_BYTES);
                        ByteBuf bytes = allocator.directBuffer(length, length);
                        try {
                            while (bytes.isWritable()
                                    && bytes.writeBytes(file, bytes.writerIndex(), bytes.writableBytes()) >= 0) {
                                // until the file ends
                            }
                            seen = true;
                            // Only objects at the top are ever replaced.
                            return Optional.of(new Fetched(bytes.retain(), key.contains("/") ? "" : versionOf(bytes)));
                        } finally {
                            bytes.release();
                        }
                    } catch (NoSuchFileException e) {
                        if (seen || key.contains("/")) {
                            requireMounted();
                        }
                        return Optional.<Fetched>empty();
                    }
                })
                .orElse(null);
    }

    @Override
    public void put(String key, ByteBuf bytes) throws IOException {
        attempt(() -> {
            requireMounted();
            Path file = root.resolve(key);
            Files.createDirectories(file.getParent());
            write(file, bytes);
            for (Path folder = file.getParent();
                    folder != null && folder.startsWith(root);
                    folder = folder.getParent()) {
                FolderSync.sync(folder);
            }
            requireMounted();
            return file;
        });
    }

    @Override
    public @Nullable String replace(String key, ByteBuf bytes, @Nullable String version) throws IOException {
        boolean replaced = attempt(() -> {
            if (version != null) {
                requireMounted();
            } else if (!Files.isDirectory(root)) {
                create();
            }
            synchronized (IN_THIS_PROCESS) {
                try (FileChannel lockFile = FileChannel.open(
                                root.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                        FileLock lock = await(lockFile)) {
                    seen = true;
                    return replaceLocked(key, bytes, version);
                }
            }
        });
        return replaced ? versionOf(bytes) : null;
    }

    private boolean replaceLocked(String key, ByteBuf bytes, @Nullable String version) throws IOException {
        // This comes first, since a change to the folder makes an NFS client look its names up again.
        Path next = root.resolve(key + ".new");
        Files.deleteIfExists(next);
        write(next, bytes);
        Fetched present = get(key);
        if (present != null) {
            present.bytes().release();
        }
        boolean holds = Objects.equals(version, present == null ? null : present.version());
        if (holds) {
            Files.move(next, root.resolve(key), StandardCopyOption.ATOMIC_MOVE);
        } else {
            Files.delete(next);
        }
        // Also after a refusal, since the caller may find that an earlier try of its own got as far as the rename.
        FolderSync.sync(root);
        return holds;
    }

    @Override
    public void list(String folder, Visitor visitor) throws IOException {
        List<Path> entries = attempt(() -> {
            try (Stream<Path> names = Files.list(root.resolve(folder))) {
                return names.toList();
            } catch (NoSuchFileException e) {
                if (seen) {
                    requireMounted();
                }
                return List.of();
            } catch (UncheckedIOException e) {
                throw e.getCause();
            }
        });
        for (Path entry : entries) {
            String key = folder + "/" + entry.getFileName();
            if (attempt(() -> isFolder(entry))) {
                list(key, visitor);
            } else {
                visitor.visit(key);
            }
        }
    }

    /** Unlike {@link Files#isDirectory}, it throws if the file system fails, so that no folder is passed over as empty. */
    private boolean isFolder(Path entry) throws IOException {
        try {
            return Files.readAttributes(entry, BasicFileAttributes.class).isDirectory();
        } catch (NoSuchFileException e) {
            requireMounted();
            return true; // it has been deleted meanwhile, and its listing is empty
        }
    }

    @Override
    public void delete(String key) throws IOException {
        attempt(() -> {
            Path path = root.resolve(key);
            try {
                for (; path != null && !path.equals(root); path = path.getParent()) {
                    Files.deleteIfExists(path);
                }
                return true;
            } catch (DirectoryNotEmptyException inUse) {
                return true;
            }
        });
    }

    @Override
    public void close() {
        // Nothing stays open.
    }

    @Override
    public String toString() {
        return "file:" + root;
    }

    private void create() throws IOException {
        Path parent = requireNonNull(root.getParent());
        if (!Files.isDirectory(parent)) {
            throw new VaultException(Problem.REFUSED, this, "cannot be made, since there is no folder " + parent);
        }
        Files.createDirectories(root);
        FolderSync.sync(parent);
    }

    private void requireMounted() throws VaultException {
        if (!Files.exists(root.resolve(LOCK)) && !Files.exists(root.resolve(HEAD))) {
            throw new VaultException(Problem.GONE, this, "has no files; is it mounted?");
        }
    }

    private FileLock await(FileChannel file) throws IOException {
        for (long tries = LOCK_WAIT.dividedBy(LOCK_POLL); tries > 0; tries--) {
            FileLock lock = file.tryLock();
            if (lock != null) {
                return lock;
            }
            LockSupport.parkNanos(LOCK_POLL.toNanos());
        }
        throw new VaultException(Problem.UNAVAILABLE, this, "is locked by a process that does not let go");
    }

    private static void write(Path path, ByteBuf bytes) throws IOException {
        try (FileChannel file = FileChannel.open(path, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
            for (ByteBuffer rest = bytes.nioBuffer(); rest.hasRemaining(); ) {
                file.write(rest);
            }
            file.force(true);
        }
    }

    private static String versionOf(ByteBuf bytes) {
        return HexFormat.of().formatHex(Digests.of("SHA-256", bytes.nioBuffer()));
    }

    private <T> T attempt(Request<T> request) throws VaultException {
        try {
            return request.run();
        } catch (VaultException e) {
            throw e;
        } catch (IOException e) {
            throw new VaultException(Problem.UNAVAILABLE, this, "has failed: " + Causes.withPath(e));
        }
    }
}
