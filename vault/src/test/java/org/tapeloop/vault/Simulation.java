package org.tapeloop.vault;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.cartridge.DiskSpace;
import org.tapeloop.tape.cartridge.Partition;
import org.tapeloop.tape.disk.SimulatedDisk;
import org.tapeloop.vault.Biography.Content;
import org.tapeloop.vault.format.Head;
import org.tapeloop.vault.format.Repository;
import org.tapeloop.vault.format.VaultKey;

/**
 * One seeded life of a library and its vault. A host works on the cartridges, between and in the middle of the vault's
 * rounds. The store fails, loses replies, delivers late, and loses its head or one of two copies. The process is killed or loses power at any disk operation or
 * request, and the machine is replaced by a restore while the old one runs on.
 */
final class Simulation {
    private static final int STEPS = 150;

    /** What has happened in all runs, to show that they reach what they are meant to. */
    static final class Tally {
        long crashes;
        long takeovers;
        long lostHeads;
        long syncs;
        long evictedChecks;
        long deletions;
        long timeTravels;
        long requests;

        @Override
        public String toString() {
            return "%d requests, %d crashes, %d takeovers (%d of a vault without its head), %d syncs confirmed, %d reads back in time, %d collections that deleted, %d cartridges read back after eviction"
                    .formatted(requests, crashes, takeovers, lostHeads, syncs, timeTravels, deletions, evictedChecks);
        }
    }

    /** A sync that has been asked for, and what it promises once it is confirmed. */
    private record Sync(long ticket, Map<String, Integer> moments, int inventory) {}

    /** What the vault was seen to hold. */
    private record Sighting(Instant time, long commit, Map<String, Content> contents, Inventory inventory) {}

    final Machine.World world;

    private final SplittableRandom random;
    private final SimulatedStore store;
    private final Tally tally;
    private final List<Sync> syncs = new ArrayList<>();
    private final List<Sighting> sightings = new ArrayList<>();
    private final List<Inventory> inventories = new ArrayList<>();
    private final List<Machine> machines = new ArrayList<>();

    private Host host;

    /** The machine that has lost the vault and does not know it, and its processes' clients. */
    private Host ousted;

    private final Set<SimulatedStore.Client> oustedClients = new HashSet<>();
    private int confirmedInventory;

    /** Where a rebuilt head took the history to begin, which may be a commit that a collection had left behind. */
    private long guessedOldest;

    private int depth;
    private boolean collecting;

    Simulation(long seed, ByteBufAllocator allocator, Tally tally) {
        this.tally = tally;
        world = new Machine.World(seed, allocator);
        random = world.random;
        store = world.store;
        world.key = random.nextInt(4) == 0 ? VaultKey.parse("5a".repeat(32)) : null;
        world.retention = Duration.ofSeconds(List.of(0, 60, 600).get(random.nextInt(3)));
        world.limitBytes = 3 * DiskSpace.CARTRIDGE_BYTES
                + List.of(6_000, 12_000, 20_000, 1 << 20).get(random.nextInt(4));
        world.segmentBytes = 200 + random.nextInt(1000);
        world.roundBytes = random.nextBoolean() ? 1500 : 1 << 20;
    }

    void run() throws IOException {
        host = new Host(race(), Map.of(), random);
        store.observer = this::duringRequest;
        store.onChange = (client, key) -> assertThat(key.equals(Head.NAME) && oustedClients.contains(client))
                .as("the old writer has changed the head")
                .isFalse();
        for (int step = 0; step < STEPS; step++) {
            step();
        }
        heal();
        machines.forEach(Machine::forget);
        tally.requests += store.requests;
    }

    /** Two new libraries ask for the one vault, each request of one possibly in the middle of the other's attempt. */
    private Machine race() throws IOException {
        List<Machine> rivals = List.of(newMachine(), newMachine());
        rivals.forEach(rival -> rival.start(Lease.Claim.OWN));
        store.faults = random.nextInt(300);
        store.observer = (client, key) -> {
            if (client == rivals.get(0).client && random.nextInt(3) == 0) {
                tryToAcquire(rivals.get(1));
            }
        };
        tryToAcquire(rivals.get(0));
        store.observer = (client, key) -> {};
        store.faults = 0;
        for (Machine rival : rivals) {
            if (random.nextBoolean()) {
                store.deliverOne();
            }
            tryToAcquire(rival);
        }
        List<Machine> writers = rivals.stream().filter(Machine::sync).toList();
        assertThat(writers).as("writers after a race").hasSize(1);
        return writers.get(0);
    }

    private static void tryToAcquire(Machine machine) {
        try {
            machine.lease.acquire();
        } catch (IOException e) {
            assertThat(machine.lease.isHeld()).isFalse();
        }
    }

    private void step() throws IOException {
        Machine machine = host.machine;
        world.pass(Duration.ofMillis(random.nextInt(8000)));
        int choice = random.nextInt(100);
        if (choice < 55) {
            act();
        } else if (choice < 72) {
            machine.round();
        } else if (choice < 76) {
            requestSync();
        } else if (choice < 81) {
            collect();
        } else if (choice < 85) {
            store.deliverOne();
        } else if (choice < 88) {
            store.faults = List.of(0, 0, 0, 20, 100, 300, 1000).get(random.nextInt(7));
        } else if (choice < 91) {
            machine.disk.stopAfter(random.nextInt(60));
        } else if (choice < 92) {
            machine.disk.failOnceAfter(random.nextInt(60));
        } else if (choice < 95) {
            runOusted();
        } else if (choice < 98) {
            audit();
        } else if (choice < 99) {
            loseOneOfTwoCopies();
        } else {
            replaceMachine();
        }
        noteSyncs();
        if (host.machine.isDead()) {
            restart();
        }
    }

    private void act() {
        host.act();
        noteInventory();
    }

    /** Other things happen while a request is on its way. */
    private void duringRequest(SimulatedStore.Client client, String key) {
        Machine machine = host.machine;
        if (depth > 1) {
            return;
        }
        depth++;
        int choice = random.nextInt(1000);
        if (choice < 3 && client == machine.client) {
            machine.kill();
        } else if (choice < 120
                && !host.busy
                && !machine.fetching
                && !machine.isDead()
                && !(collecting && key.equals(Head.NAME))) {
            act();
        } else if (choice >= 120 && choice < 150) {
            store.deliverOne();
        } else if (choice >= 150 && choice < 170) {
            runOusted();
        } else if (choice >= 170 && choice < 300 && collecting && !host.busy && !key.equals(Head.NAME)) {
            machine.round();
        }
        depth--;
    }

    private void collect() throws IOException {
        int before = store.objects.size();
        collecting = true;
        host.machine.collect();
        collecting = false;
        if (store.objects.size() < before) {
            checkStartOfHistory();
        }
        tally.deletions += store.objects.size() < before ? 1 : 0;
    }

    /** However far a collection has come, the head must not promise a commit that it has begun to take apart. */
    private void checkStartOfHistory() throws IOException {
        Repository repository = new Repository(store.inspector(), world.key, world.allocator);
        Head head = repository.head().head();
        repository.expect(head.vault());
        if (head.oldest() != guessedOldest) {
            look(repository.commit(head.oldest()).time());
        }
    }

    private void loseOneOfTwoCopies() {
        List<String> mirrored = store.objects.keySet().stream()
                .filter(name -> store.objects.containsKey("mirrors/" + name))
                .toList();
        if (!mirrored.isEmpty()) {
            String name = mirrored.get(random.nextInt(mirrored.size()));
            String copy = random.nextBoolean() ? name : "mirrors/" + name;
            store.objects.remove(copy);
            store.lost.add(copy);
        }
    }

    /** The old machine goes on as if nothing had happened. Its reads may fail, so its host only writes. */
    private void runOusted() {
        if (ousted == null || ousted.busy) {
            return;
        }
        Machine machine = ousted.machine;
        ousted.busy = true;
        try {
            machine.collect();
            Partition partition = machine.load("A").partition(0);
            Tapes.append(partition, List.of("from the old writer"));
            partition.sync();
        } catch (IOException e) {
            machine.loaded.clear();
        } finally {
            long ticket = machine.vault.requestSync();
            machine.round();
            assertThat(machine.vault.status().safeThrough())
                    .as("a sync of the old writer")
                    .isLessThan(ticket);
            ousted.busy = false;
        }
    }

    private void restart() {
        Machine machine = host.machine;
        tally.crashes++;
        if (random.nextBoolean()) {
            machine.disk.powerCycle();
        } else {
            machine.disk.restartProcess();
        }
        syncs.clear();
        machine.start(Lease.Claim.OWN);
    }

    private void noteInventory() {
        if (inventories.isEmpty() || !inventories.get(inventories.size() - 1).equals(host.machine.inventory)) {
            inventories.add(host.machine.inventory);
        }
    }

    private void requestSync() {
        noteInventory();
        Map<String, Integer> moments = new HashMap<>();
        host.biographies.forEach((label, biography) -> moments.put(label, biography.certainMoment()));
        syncs.add(new Sync(host.machine.vault.requestSync(), moments, inventories.size() - 1));
    }

    private void noteSyncs() throws IOException {
        long safe = host.machine.vault.status().safeThrough();
        List<Sync> confirmed =
                syncs.stream().filter(sync -> sync.ticket() <= safe).toList();
        for (Sync sync : confirmed) {
            sync.moments()
                    .forEach((label, moment) -> host.biographies.get(label).confirm(moment));
            confirmedInventory = Math.max(confirmedInventory, sync.inventory());
            tally.syncs++;
        }
        if (syncs.removeAll(confirmed)) {
            audit();
        }
    }

    /** The vault must hold states that the cartridges have had, none from before a confirmed sync, and all of its history. */
    private Sighting audit() throws IOException {
        noteInventory();
        Sighting now = look(null);
        for (String label : Host.LABELS) {
            assertThat(host.biographies
                            .get(label)
                            .isAcceptableInVault(now.contents().get(label)))
                    .as("%s in the vault is a state that it had, since the last sync", label)
                    .isTrue();
        }
        if (confirmedInventory > 0) {
            assertThat(inventories.subList(confirmedInventory, inventories.size()))
                    .contains(now.inventory());
        }
        sightings.removeIf(old -> old.time().isBefore(world.now.minus(world.retention)));
        if (!sightings.isEmpty()) {
            Sighting then = sightings.get(random.nextInt(sightings.size()));
            Sighting again = look(then.time());
            // A commit that was on its way then may have arrived since.
            assertThat(again.commit()).isGreaterThanOrEqualTo(then.commit());
            assertThat(again.commit() > then.commit() || again.contents().equals(then.contents()))
                    .as("the vault as it was at %s", then.time())
                    .isTrue();
            tally.timeTravels++;
        }
        sightings.add(now);
        world.pass(Duration.ofMillis(1));
        return now;
    }

    private Sighting look(Instant time) throws IOException {
        CartridgeStore scratch = new CartridgeStore(new SimulatedDisk(0), world.allocator, random);
        Map<String, Content> contents = new TreeMap<>();
        try (Archive archive = world.inspect(time)) {
            for (String label : archive.contents().labels()) {
                archive.download(label, scratch, label, Damage::requireGivenUp);
                contents.put(label, scratch.borrow(label, Content::of));
            }
            return new Sighting(
                    world.now,
                    archive.contents().last().number(),
                    contents,
                    archive.contents().inventory());
        }
    }

    /** Restores the library on a new machine, by force and with faults, while the old one has requests on their way. */
    private void replaceMachine() throws IOException {
        audit();
        Instant time = random.nextInt(3) == 0 ? sightings.get(0).time() : null;
        if (random.nextInt(4) == 0) {
            loseHead();
        }
        SimulatedStore.Observer usual = store.observer;
        store.observer = (client, key) -> {
            if (random.nextInt(10) == 0) {
                store.deliverOne();
            }
        };
        Machine next = null;
        int tries = 0;
        while (next == null) {
            next = newMachine();
            next.disk.stopAfter(random.nextInt(200));
            try {
                next.restore(Lease.Claim.FORCE, time);
            } catch (IOException e) {
                next = null;
                store.faults /= 2;
                assertThat(++tries)
                        .as("tries to restore, the last because %s", e.getMessage())
                        .isLessThan(50);
            }
        }
        next.disk.powerCycle();
        store.observer = usual;
        oustedClients.add(host.machine.client);
        Sighting restored = time == null ? audit() : look(null);
        ousted = host;
        host = new Host(next, restored.contents(), random);
        syncs.clear();
        inventories.clear();
        confirmedInventory = 0;
        next.start(Lease.Claim.OWN);
        tally.takeovers++;
    }

    /** What is late arrives first, since a late request to make the very first head would now succeed. */
    private void loseHead() throws IOException {
        while (store.deliverOne()) {
            // all of them
        }
        store.objects.remove(Head.NAME);
        try (Archive archive = world.inspect(null)) {
            guessedOldest = archive.head().oldest();
        }
        tally.lostHeads++;
    }

    private Machine newMachine() {
        Machine machine = new Machine(world, "machine " + machines.size());
        machines.add(machine);
        return machine;
    }

    /** The faults end. Everything must then be readable, become safe, and stay so when all that is late has arrived. */
    private void heal() throws IOException {
        Machine machine = host.machine;
        store.faults = 0;
        store.observer = (client, key) -> {};
        machine.disk.stopAfter(Integer.MAX_VALUE);
        machine.disk.failOnceAfter(Integer.MAX_VALUE);
        host.checkAll();
        requestSync();
        assertThat(machine.sync())
                .as("a sync without faults: %s", machine.vault.status())
                .isTrue();
        noteSyncs();
        world.pass(world.retention.plusHours(1));
        machine.collect();
        machine.round();
        collect();
        runOusted();
        while (store.deliverOne()) {
            // all of them
        }
        audit();
        host.checkAll();
        for (String label : machine.inventory.places().keySet()) {
            tally.evictedChecks += machine.cartridges.holding(label).missingBytes() > 0 ? 1 : 0;
        }
    }
}
