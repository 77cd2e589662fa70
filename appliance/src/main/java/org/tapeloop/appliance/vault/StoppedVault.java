package org.tapeloop.appliance.vault;

import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.state.CartridgeFolders;
import org.tapeloop.appliance.state.DataFolder;
import org.tapeloop.appliance.state.InventoryCheck;
import org.tapeloop.appliance.state.Restoration;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.vault.Archive;
import org.tapeloop.vault.Damage;
import org.tapeloop.vault.Inventory;
import org.tapeloop.vault.Lease;
import org.tapeloop.vault.MissingRanges;
import org.tapeloop.vault.VaultStatus;
import org.tapeloop.vault.format.CartridgeEntry;

/** What is done with a vault from outside a running library. */
public final class StoppedVault {
    private static final ByteBufAllocator ALLOCATOR = PooledByteBufAllocator.DEFAULT;

    /**
     * What a restore has brought back.
     *
     * @param epochMillis when the vault confirmed that state
     */
    public record Restored(String model, int drives, int cartridges, long epochMillis, List<String> warnings) {}

    /** What a verification has read and found. */
    public record Verified(int cartridges, long recordBytes, List<Damage> damage) {}

    /**
     * What a sync does besides, which needs the library stopped.
     *
     * @param force takes its vault back from another library, mends a lost head or commit, and looks for lost objects
     * @param resent cartridges that are sent whole, whatever the vault has confirmed
     * @param salvage gives up those of their records that are lost
     */
    public record Mending(boolean force, List<String> resent, boolean salvage) {}

    /** Hears how much of some work is done. */
    public interface Progress {
        void show(long done, long whole);
    }

    private StoppedVault() {}

    /** Lets the cartridges of a stopped library be read through its vault, until the result is closed. */
    public static Closeable back(Path data, CartridgeStore cartridges) throws IOException {
        Optional<VaultFile> file = VaultFile.resolve(VaultOptions.NONE, data);
        if (file.isEmpty()) {
            return () -> {};
        }
        Connection connection = new Connection(file.get(), ALLOCATOR);
        MissingRanges backing = new MissingRanges(connection.repository, connection.environment());
        cartridges.backWith(backing);
        return () -> {
            backing.forgetSegments();
            connection.close();
        };
    }

    /** What the vault holds. It writes nothing. */
    public static VaultStatus status(VaultOptions options) throws IOException {
        try (Connection connection = new Connection(VaultFile.named(options), ALLOCATOR);
                Archive archive = connection.archive(null)) {
            return archive.status(null, List.of());
        }
    }

    /** The same, and which of a stopped library's cartridges it lacks. */
    public static VaultStatus status(VaultOptions options, DataFolder folder) throws IOException {
        CartridgeStore cartridges = folder.cartridges(ALLOCATOR);
        try (Connection connection = new Connection(vaultOf(options, folder.path()), ALLOCATOR);
                Archive archive = connection.archive(null)) {
            cartridges.backWith(new MissingRanges(connection.repository, connection.environment()));
            return archive.status(cartridges, CartridgeFolders.in(folder.path()).labels());
        }
    }

    /** Uploads all that a stopped library has. */
    public static VaultStatus sync(
            VaultOptions options, DataFolder folder, Mending mending, Consumer<VaultStatus> progress)
            throws IOException {
        InventoryCheck.run(folder, libraryIn(folder));
        CartridgeStore cartridges = folder.cartridges(ALLOCATOR);
        for (String label : mending.resent()) {
            if (!cartridges.contains(label)) {
                throw new IllegalArgumentException("there is no cartridge " + label);
            }
        }
        try (VaultService service = VaultService.open(
                        options, folder, ALLOCATOR, mending.force() ? Lease.Claim.FORCE : Lease.Claim.OWN, false)
                .orElseThrow(() -> noVault(folder.path()))) {
            service.attach(cartridges).resend(mending.resent(), mending.salvage());
            service.startRounds();
            return SyncWait.until(service.requestSync(), () -> {
                VaultStatus status = service.status();
                progress.accept(status);
                return status;
            });
        }
    }

    /** Fetches and checks these cartridges, or with none named, all. It writes nothing, so the library may be running. */
    public static Verified verify(
            VaultOptions options, @Nullable Path data, @Nullable Instant time, List<String> named, Progress progress)
            throws IOException {
        try (Connection connection =
                        new Connection(data == null ? VaultFile.named(options) : vaultOf(options, data), ALLOCATOR);
                Archive archive = connection.archive(time)) {
            List<String> labels = named.isEmpty() ? archive.contents().labels() : named;
            long whole = labels.stream()
                    .flatMap(label -> archive.contents().cartridge(label).stream())
                    .mapToLong(CartridgeEntry::usedBytes)
                    .sum();
            AtomicLong done = new AtomicLong();
            List<Damage> damage = new ArrayList<>(archive.verifyCatalog());
            for (String label : labels) {
                damage.addAll(archive.verify(label, bytes -> progress.show(done.addAndGet(bytes), whole)));
            }
            return new Verified(labels.size(), whole, damage);
        }
    }

    /** Makes an empty folder the vault's library, as it is now or was at that time, and the vault's only writer. */
    public static Restored restore(VaultOptions options, Path data, @Nullable Instant time, boolean force)
            throws IOException {
        Optional<VaultFile> begun = VaultFile.read(data).filter(VaultFile::restoring);
        VaultFile file =
                VaultFile.named(options).with(begun.map(VaultFile::membership).orElse(null), true);
        VaultFile.requireOutside(file.location(), data);
        try (Connection connection = new Connection(file, ALLOCATOR);
                Restoration folder = Restoration.begin(data, begun.isPresent())) {
            Lease lease = connection.lease(
                    folder.path(),
                    force ? Lease.Claim.FORCE : Lease.Claim.IF_STOPPED,
                    options.retention(),
                    membership -> file.with(membership, true).write(folder.path()));
            try (Archive archive = Archive.takeOver(lease, connection.environment(), time)) {
                Restored restored = rebuild(archive, folder);
                file.with(VaultFile.read(folder.path()).orElseThrow().membership(), false)
                        .write(folder.path());
                return restored;
            } finally {
                lease.release();
            }
        }
    }

    private static Restored rebuild(Archive archive, Restoration folder) throws IOException {
        CartridgeStore cartridges = folder.cartridges();
        List<String> warnings = new ArrayList<>(archive.makeFolders(cartridges));
        Inventory inventory = archive.contents().inventory();
        List<Placement> placements = new ArrayList<>();
        for (Map.Entry<String, String> place : new TreeMap<>(inventory.places()).entrySet()) {
            if (archive.contents().cartridge(place.getKey()).isPresent()) {
                placements.add(StoredInventory.parse(place.getKey(), place.getValue()));
            } else {
                warnings.add("Cartridge " + place.getKey() + " is left out, since its first upload was not finished");
            }
        }
        StoredLibrary library = folder.finish(inventory.identity(), placements);
        return new Restored(
                library.model(),
                library.drives().size(),
                CartridgeFolders.in(folder.path()).labels().size(),
                archive.contents().time().toEpochMilli(),
                warnings);
    }

    /**
     * Gives a stopped library a cartridge from the vault that the options name, or else from its own. If the library has a
     * vault, the records go there and not to its disk.
     */
    public static void copy(
            VaultOptions from,
            String label,
            @Nullable Instant time,
            DataFolder folder,
            String newLabel,
            Damage.Listener listener)
            throws IOException {
        StoredLibrary library = libraryIn(folder);
        CartridgeStore cartridges = folder.cartridges(ALLOCATOR);
        if (cartridges.contains(newLabel)) {
            throw new IOException(
                    "there is a cartridge " + newLabel + " already; give the copy another label with --as");
        }
        try (Connection source = new Connection(
                        from.url() == null ? vaultOf(from, folder.path()) : VaultFile.named(from), ALLOCATOR);
                Archive archive = source.archive(time);
                VaultService own = VaultService.open(VaultOptions.NONE, folder, ALLOCATOR, Lease.Claim.OWN, false)
                        .orElse(null)) {
            if (own == null) {
                archive.download(label, cartridges, newLabel, listener);
            } else {
                own.attach(cartridges).copyFrom(archive, label, newLabel, listener);
            }
        }
        InventoryCheck.run(folder, library);
    }

    private static StoredLibrary libraryIn(DataFolder folder) throws IOException {
        return folder.database()
                .library()
                .orElseThrow(() -> new IOException("there is no library in " + folder.path()));
    }

    private static VaultFile vaultOf(VaultOptions options, Path data) throws IOException {
        return VaultFile.resolve(options, data).orElseThrow(() -> noVault(data));
    }

    private static IllegalArgumentException noVault(Path data) {
        return new IllegalArgumentException("the library in " + data + " has no vault; name one with --vault");
    }
}
