package org.tapeloop.vault;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import org.tapeloop.tape.cartridge.Backing;
import org.tapeloop.tape.cartridge.Cartridge;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.cartridge.DiskSpace;
import org.tapeloop.tape.cartridge.Position;
import org.tapeloop.tape.cartridge.Ranges;
import org.tapeloop.tape.cartridge.Stretch;
import org.tapeloop.tape.disk.Disk;
import org.tapeloop.tape.disk.SimulatedDisk;
import org.tapeloop.vault.format.Repository;
import org.tapeloop.vault.format.VaultKey;

/** A data folder on a simulated disk, and the process that serves it: the product's own store and vault. */
final class Machine {
    final String name;
    final SimulatedDisk disk;
    final Map<String, Cartridge> loaded = new TreeMap<>();

    /** What the folder keeps besides its cartridges. Each change to them is whole and durable. */
    Membership membership;

    Inventory inventory = new Inventory("library", Map.of());

    SimulatedStore.Client client;
    CartridgeStore cartridges;
    Lease lease;
    Vault vault;
    Runnable collection;

    boolean inRound;

    /** Whether a cartridge is locked while the vault is being asked, so that no host could get at it. */
    boolean fetching;

    private final World world;
    private int boots;

    /** What all machines share. */
    static final class World {
        final SplittableRandom random;
        final ByteBufAllocator allocator;
        final SimulatedStore store;

        VaultKey key;
        Duration retention = Duration.ofDays(7);
        long limitBytes = DiskSpace.UNLIMITED;
        int segmentBytes = 600;
        long roundBytes = 1 << 20;
        Instant now = Instant.parse("2027-01-01T00:00:00Z");

        World(long seed, ByteBufAllocator allocator) {
            random = new SplittableRandom(seed);
            this.allocator = allocator;
            store = new SimulatedStore(random, allocator);
        }

        void pass(Duration time) {
            now = now.plus(time);
        }

        Environment environment(Executor collector, Runnable upload) {
            Environment.Waits waits = new Environment.Waits() {
                @Override
                public void forUpload() {
                    pass(Duration.ofSeconds(4));
                    upload.run();
                }

                @Override
                public void beforeRetry() {
                    pass(Duration.ofSeconds(15));
                }
            };
            return new Environment(
                    () -> now, Runnable::run, collector, waits, random, 100, segmentBytes, 3, roundBytes, 4);
        }

        /** The vault as it is, or was at a time, seen without faults. */
        Archive inspect(Instant time) throws IOException {
            return Archive.open(
                    new Repository(store.inspector(), key, allocator), environment(Runnable::run, () -> {}), time);
        }
    }

    Machine(World world, String name) {
        this.world = world;
        this.name = name;
        disk = new SimulatedDisk(world.random.nextLong());
    }

    boolean isDead() {
        return disk.isStopped();
    }

    void kill() {
        disk.stopAfter(-1);
    }

    /** Starts a process, which has yet to reach the vault. */
    void start(Lease.Claim claim) {
        connect(claim);
        vault = new Vault(cartridges, new Folder(), lease, environment());
        cartridges.backWith(new Watched(vault));
        cartridges.limit(world.limitBytes, inventory.places().keySet());
    }

    /** Fills the disk from the vault, as {@code tapeloop vault restore} does. */
    void restore(Lease.Claim claim, Instant time) throws IOException {
        connect(claim);
        try (Archive archive = Archive.takeOver(lease, environment(), time)) {
            assertThat(archive.makeFolders(cartridges)).isEmpty();
            Map<String, String> places =
                    new TreeMap<>(archive.contents().inventory().places());
            places.keySet().retainAll(archive.contents().labels());
            archive.contents().labels().forEach(label -> places.putIfAbsent(label, "shelf"));
            inventory = new Inventory(archive.contents().inventory().identity(), places);
        }
    }

    boolean round() {
        if (inRound || isDead()) {
            return false;
        }
        inRound = true;
        try {
            return vault.round();
        } finally {
            inRound = false;
        }
    }

    /** Runs rounds until all is safe, and says whether it came to that. */
    boolean sync() {
        long ticket = vault.requestSync();
        for (int rounds = 0; rounds < 200 && vault.status().safeThrough() < ticket; rounds++) {
            round();
        }
        return vault.status().safeThrough() >= ticket;
    }

    void collect() {
        Runnable task = collection;
        collection = null;
        if (task != null) {
            task.run();
        }
    }

    void create(String label) throws IOException {
        cartridges.createMissing(List.of(new CartridgeSpec(label, "LTO-4", 1 << 30)));
        place(label, "cell");
    }

    /** A null place takes it out of the inventory. */
    void place(String label, String place) {
        Map<String, String> places = new TreeMap<>(inventory.places());
        places.compute(label, (same, old) -> place);
        inventory = new Inventory(inventory.identity(), places);
    }

    Cartridge load(String label) throws IOException {
        if (!loaded.containsKey(label)) {
            loaded.put(label, cartridges.open(label));
        }
        return loaded.get(label);
    }

    void unload(String label) throws IOException {
        Cartridge cartridge = loaded.remove(label);
        if (cartridge != null) {
            cartridge.close();
        }
    }

    /** Frees what the process holds in memory. */
    void forget() {
        if (vault != null) {
            vault.forgetSegments();
        }
    }

    private void connect(Lease.Claim claim) {
        forget();
        loaded.clear();
        collection = null;
        int boot = ++boots;
        client = world.store.client();
        client.dead = () -> boot != boots || isDead();
        cartridges = new CartridgeStore(disk, world.allocator, world.random);
        Membership.Keeper keeper = changed -> {
            disk.sync(List.of(Disk.ROOT)); // a step at which the power can fail
            membership = changed;
        };
        lease = new Lease(
                new Repository(client, world.key, world.allocator),
                new Lease.Applicant(name, "/data", claim, world.retention),
                membership,
                keeper,
                world.random);
    }

    private Environment environment() {
        return world.environment(task -> collection = task, this::round);
    }

    private final class Folder implements Inventory.Source {
        @Override
        public Inventory read(boolean exact) {
            return inventory;
        }

        @Override
        public List<String> folders() throws IOException {
            List<String> labels = new ArrayList<>();
            for (String label : Host.LABELS) {
                if (disk.exists(label)) {
                    labels.add(label);
                }
            }
            return labels;
        }
    }

    /** Notes when the vault is asked under a cartridge's lock, which one thread would otherwise simply take twice. */
    private final class Watched implements Backing {
        private final Vault watched;

        Watched(Vault watched) {
            this.watched = watched;
        }

        @Override
        public void changed(String label, long sequence) {
            watched.changed(label, sequence);
        }

        @Override
        public void makeRoom(Finisher writer) throws IOException {
            watched.makeRoom(writer);
        }

        @Override
        public Span find(Ranges cartridge, int partition, Predicate<Position> reached) throws IOException {
            return locked(() -> watched.find(cartridge, partition, reached));
        }

        @Override
        public Stretch fetch(Ranges cartridge, int partition, long object, boolean streaming) throws IOException {
            return locked(() -> watched.fetch(cartridge, partition, object, streaming));
        }

        private <T> T locked(Environment.Transfer<T> work) throws IOException {
            fetching = true;
            try {
                return work.run();
            } finally {
                fetching = false;
            }
        }
    }
}
