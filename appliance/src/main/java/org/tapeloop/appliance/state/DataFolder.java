package org.tapeloop.appliance.state;

import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Optional;
import org.slf4j.LoggerFactory;
import org.tapeloop.appliance.journal.Journal;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.disk.FileState;
import org.tapeloop.tape.disk.FolderSync;
import org.tapeloop.tape.disk.LocalDisk;
import org.tapeloop.text.Causes;
import org.tapeloop.transport.Endpoint;

/** A library's data folder, locked against other processes for as long as this is open. */
public final class DataFolder implements AutoCloseable {
    public static final String DATABASE = "library.db";
    public static final String JOURNAL = DATABASE + "-journal";
    public static final String IDENTITY = IdentityFile.NAME;

    private static final String ADDRESS = "api-address";

    /** Marks a folder whose first library is yet to be made, so that its empty database is not taken for a lost one. */
    private static final String UNFINISHED = "unfinished";

    /** Another Tapeloop holds the folder. */
    public static final class InUseException extends IOException {
        private InUseException(Path folder) {
            super("the data folder " + folder + " is locked: it is in use by another Tapeloop");
        }
    }

    private final Path path;
    private final FolderLock lock;
    private final Reserve reserve;
    private final StateDatabase database;
    private final Journal journal;

    private DataFolder(Path path, FolderLock lock, Reserve reserve, StateDatabase database) {
        this.path = path;
        this.lock = lock;
        this.reserve = reserve;
        this.database = database;
        journal = new Journal(path);
    }

    /**
     * Opens the folder. If it holds no library yet, {@code beforeMaking} runs first, and may throw to prevent its
     * creation.
     *
     * @throws LostDatabaseException if the folder has held a library and its database is gone or damaged. A new library
     *     must not take the place of one that hosts know
     */
    public static DataFolder open(Path given, Runnable beforeMaking) throws IOException {
        try {
            boolean used = hasHeldLibrary(given);
            if (!used && !hasDatabase(given)) {
                beforeMaking.run();
            }
            Path path = Files.createDirectories(Files.isSymbolicLink(given) ? given.toRealPath() : given)
                    .toRealPath();
            FolderLock lock = lock(path, given);
            try {
                Reserve reserve = new Reserve(path);
                return new DataFolder(path, lock, reserve, openDatabase(path, used, reserve));
            } catch (IOException | RuntimeException e) {
                lock.close();
                throw e;
            }
        } catch (InUseException e) {
            throw e;
        } catch (LostDatabaseException e) {
            throw withAdvice(given, e);
        } catch (IOException e) {
            throw unusable(given, e);
        }
    }

    static FolderLock lock(Path realPath, Path given) throws IOException {
        return FolderLock.take(realPath).orElseThrow(() -> new InUseException(given));
    }

    /** Opens the database of a locked folder. If {@code used}, a database that holds no library counts as lost. */
    static StateDatabase openDatabase(Path path, boolean used, Reserve reserve) throws IOException {
        Files.deleteIfExists(path.resolve(ADDRESS));
        if (hasDatabase(path)) {
            Schema.check(path.resolve(DATABASE), !used);
        } else if (used) {
            throw noDatabase(path);
        } else {
            Files.write(path.resolve(UNFINISHED), new byte[0]);
            FolderSync.sync(path);
        }
        IdentityFile identity = new IdentityFile(path, reserve);
        StateDatabase database = new StateDatabase(path.resolve(DATABASE), reserve, library -> {
            identity.keep(library);
            Files.deleteIfExists(path.resolve(UNFINISHED));
        });
        try {
            Optional<StoredLibrary> library = database.verify();
            if (library.isEmpty() && used) {
                throw noDatabase(path);
            } else if (library.filter(identity::contradicts).isPresent()) {
                throw new LostDatabaseException(
                        DATABASE + " does not describe the library in " + IDENTITY
                                + " (delete that file if the database is the right one)",
                        null);
            } else if (library.isPresent()) {
                database.described();
            }
            return database;
        } catch (IOException | RuntimeException e) {
            database.close();
            throw e;
        }
    }

    /** Throws what {@link #open} would for a folder without a database, and changes nothing. */
    public static void requireNeverUsed(Path folder) throws IOException {
        if (hasHeldLibrary(folder)) {
            throw withAdvice(folder, noDatabase(folder));
        }
    }

    /** Whether there is a database file with something in it. */
    public static boolean hasDatabase(Path folder) throws IOException {
        FileState file = Files.isDirectory(folder) ? FileState.of(folder.resolve(DATABASE)) : null;
        return file != null && file.size() > 0;
    }

    /**
     * Whether the folder has held a library. The identity file shows that. Release 0.1.0 wrote none, so a lock file or
     * a database beside cartridges counts too.
     */
    private static boolean hasHeldLibrary(Path folder) throws IOException {
        return Files.exists(folder.resolve(IDENTITY))
                || (!Files.exists(folder.resolve(UNFINISHED))
                        && (Files.exists(folder.resolve(FolderLock.NAME)) || Files.exists(folder.resolve(DATABASE)))
                        && !CartridgeFolders.in(folder).labels().isEmpty());
    }

    private static LostDatabaseException noDatabase(Path folder) {
        return new LostDatabaseException(
                "it has held a library, but " + DATABASE + " is "
                        + (Files.exists(folder.resolve(DATABASE)) ? "empty" : "missing"),
                null);
    }

    private static LostDatabaseException withAdvice(Path folder, LostDatabaseException loss) {
        return new LostDatabaseException(
                unusable(folder, loss).getMessage()
                        + "; restore it from a copy, or run tapeloop library rebuild --data " + folder,
                loss);
    }

    /** Wraps a failure in a message that names the data folder. */
    public static IOException unusable(Path folder, Throwable cause) {
        return new IOException("cannot use the data folder " + folder + ": " + Causes.withPath(cause, folder), cause);
    }

    public Path path() {
        return path;
    }

    /** Writes the API's address into the folder, for the commands that are given only {@code --data}. */
    public void announce(SocketAddress http) {
        SocketAddress local =
                http instanceof InetSocketAddress inet && inet.getAddress().isAnyLocalAddress()
                        ? new InetSocketAddress(InetAddress.getLoopbackAddress(), inet.getPort())
                        : http;
        try {
            reserve.lendTo(() -> Files.writeString(path.resolve(ADDRESS), Endpoint.format(local) + "\n"));
        } catch (IOException e) {
            // A full disk must not keep a library from being read.
            LoggerFactory.getLogger(DataFolder.class)
                    .warn("{} cannot be written, so tapeloop cartridge needs --http: {}", ADDRESS, Causes.of(e));
        }
    }

    /** The API's address, if the process that holds the folder serves it. */
    public static Optional<String> servedAt(Path folder) throws IOException {
        Path file = folder.resolve(ADDRESS);
        return Files.exists(file) ? Files.readString(file).lines().findFirst() : Optional.empty();
    }

    public Path cartridgesPath() {
        return path.resolve(CartridgeFolders.NAME);
    }

    public StateDatabase database() {
        return database;
    }

    public Journal journal() {
        return journal;
    }

    public Reserve reserve() {
        return reserve;
    }

    public CartridgeStore cartridges(ByteBufAllocator allocator) throws IOException {
        return cartridgesIn(path, allocator);
    }

    static CartridgeStore cartridgesIn(Path folder, ByteBufAllocator allocator) throws IOException {
        return new CartridgeStore(new LocalDisk(folder.resolve(CartridgeFolders.NAME)), allocator, new SecureRandom());
    }

    @Override
    public void close() throws IOException {
        try (lock) {
            journal.close();
            database.close();
            Files.deleteIfExists(path.resolve(ADDRESS));
        }
    }
}
