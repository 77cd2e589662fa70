package org.tapeloop.appliance.state;

import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.tape.disk.FolderSync;
import org.tapeloop.tape.disk.Folders;
import org.tapeloop.text.Causes;

/** Makes a lost database again: the library from its identity file, and the inventory from the cartridges' folders. */
public final class Rebuild {
    /** The new database is made here, and takes the old one's place only when it is whole. */
    private static final String WORK = "rebuilding";

    /**
     * What a rebuild has made.
     *
     * @param oldDatabase where the damaged file has been put, if there was one
     */
    public record Result(
            String model,
            int drives,
            int inCells,
            int onShelf,
            @Nullable String oldDatabase,
            List<String> warnings) {}

    private final Path folder;
    private final Reserve reserve;

    private Rebuild(Path folder) {
        this.folder = folder;
        reserve = new Reserve(folder);
    }

    /** Refuses a folder that is in use or whose database is sound. It changes no cartridge. */
    public static Result run(Path given) throws IOException {
        try {
            DataFolder.open(given, () -> {
                        throw new IllegalArgumentException("there is no library in " + given);
                    })
                    .close();
        } catch (LostDatabaseException lost) {
            Path folder = given.toRealPath();
            FolderLock lock = DataFolder.lock(folder, given);
            try (lock) {
                return new Rebuild(folder).rebuild();
            } catch (IOException | IllegalArgumentException e) {
                throw new IOException("cannot rebuild the library in " + given + ": " + Causes.withPath(e, given), e);
            }
        }
        throw new IOException("the database in " + given + " is sound, so there is nothing to rebuild");
    }

    private Result rebuild() throws IOException {
        Path work = folder.resolve(WORK);
        Folders.delete(work);
        try {
            reserve.lendTo(() -> Files.createDirectory(work));
            StoredLibrary library = identity(work);
            InventoryCheck found = new InventoryCheck(
                    folder, library, DataFolder.cartridgesIn(folder, UnpooledByteBufAllocator.DEFAULT));
            List<Placement> cartridges = intoCells(library, found.unknown(List.of()));
            Path made = work.resolve("new.db");
            try (StateDatabase database = new StateDatabase(made, reserve, described -> {})) {
                database.create(library, cartridges);
            }
            new IdentityFile(folder, reserve).keep(library);
            Path old = setAside();
            Files.move(made, folder.resolve(DataFolder.DATABASE), StandardCopyOption.ATOMIC_MOVE);
            FolderSync.sync(folder);
            int shelved = (int) cartridges.stream().filter(Placement::isShelved).count();
            return new Result(
                    library.model(),
                    library.drives().size(),
                    cartridges.size() - shelved,
                    shelved,
                    old == null ? null : old.toString(),
                    found.warnings());
        } finally {
            Folders.delete(work);
        }
    }

    /** Reads the identity file. A folder of release 0.1.0 has none, so its damaged database is tried instead. */
    private StoredLibrary identity(Path work) throws IOException {
        Optional<StoredLibrary> library = new IdentityFile(folder, reserve).read();
        if (library.isEmpty() && DataFolder.hasDatabase(folder)) {
            Path copy = Files.copy(folder.resolve(DataFolder.DATABASE), work.resolve("old.db"));
            try (StateDatabase damaged = new StateDatabase(copy, reserve, described -> {})) {
                library = damaged.library();
            } catch (LostDatabaseException unreadable) {
                library = Optional.empty();
            }
        }
        return library.orElseThrow(() -> new IOException(
                "neither %s nor %s says what it was; restore one of them, or move cartridges/ into a new folder and serve that, with new port names"
                        .formatted(DataFolder.IDENTITY, DataFolder.DATABASE)));
    }

    private static List<Placement> intoCells(StoredLibrary library, List<Placement> shelved) {
        Iterator<Element> cells =
                library.blueprint().elements(ElementType.STORAGE).iterator();
        List<Placement> placed = new ArrayList<>();
        for (Placement cartridge : shelved) {
            placed.add(cells.hasNext() ? cartridge.putAt(cells.next()) : cartridge);
        }
        return placed;
    }

    /** Renames the damaged database. Its journal goes first, or SQLite would roll it back into the new database. */
    private @Nullable Path setAside() throws IOException {
        Path database = folder.resolve(DataFolder.DATABASE);
        Path kept = folder.resolve(DataFolder.DATABASE + ".damaged");
        for (int number = 2; Files.exists(kept) || Files.exists(journalOf(kept)); number++) {
            kept = folder.resolve(DataFolder.DATABASE + ".damaged" + number);
        }
        if (Files.exists(journalOf(database))) {
            Files.move(journalOf(database), journalOf(kept));
            FolderSync.sync(folder);
        }
        return DataFolder.hasDatabase(folder) ? Files.move(database, kept) : null;
    }

    private static Path journalOf(Path database) {
        return database.resolveSibling(database.getFileName() + "-journal");
    }
}
