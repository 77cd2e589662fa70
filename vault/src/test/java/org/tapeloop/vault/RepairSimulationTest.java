package org.tapeloop.vault;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.PooledByteBufAllocator;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.disk.SimulatedDisk;
import org.tapeloop.vault.Biography.Content;

/**
 * The store keeps losing segments, pages and states while a host works on cartridges that the disk has whole. Once that
 * ends, the library must make its vault whole again by itself. It takes the properties of {@link SimulationTest}.
 */
class RepairSimulationTest {
    private static final int STEPS = 200;

    @Test
    void theVaultBecomesWholeAgain() {
        long first = Long.getLong("tapeloop.seed", 0);
        for (long seed = first; seed < first + Integer.getInteger("tapeloop.runs", 150); seed++) {
            try {
                run(new Machine.World(seed, PooledByteBufAllocator.DEFAULT));
            } catch (IOException | RuntimeException | AssertionError e) {
                throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
            }
        }
    }

    private static void run(Machine.World world) throws IOException {
        SplittableRandom random = world.random;
        world.retention = Duration.ofSeconds(60);
        world.roundBytes = random.nextBoolean() ? 1500 : 1 << 20;
        Machine machine = new Machine(world, "machine");
        machine.start(Lease.Claim.OWN);
        Host host = new Host(machine, Map.of(), random);
        for (int step = 0; step < STEPS; step++) {
            world.pass(Duration.ofSeconds(random.nextInt(8)));
            int choice = random.nextInt(100);
            if (choice < 50) {
                host.act();
            } else if (choice < 80) {
                machine.round();
            } else if (choice < 88) {
                machine.collect();
            } else if (choice < 95) {
                loseAnObject(world);
            } else if (choice < 98) {
                world.store.faults = random.nextBoolean() ? 0 : 50;
            } else {
                machine.disk.restartProcess();
                machine.start(Lease.Claim.OWN);
            }
        }

        world.store.faults = 0;
        host.checkAll();
        // A lost state or page hides the losses below it until it has been replaced.
        for (int listings = 0; listings < 6; listings++) {
            world.pass(Duration.ofHours(1));
            machine.sync();
            machine.collect();
        }
        assertThat(machine.sync()).as("%s", machine.vault.status()).isTrue();
        assertThat(machine.vault.status().missingObjects()).isZero();
        CartridgeStore scratch = new CartridgeStore(new SimulatedDisk(0), world.allocator, random);
        try (Archive archive = world.inspect(null)) {
            for (String label : machine.inventory.places().keySet()) {
                archive.download(label, scratch, label, Damage::requireGivenUp);
                assertThat(scratch.borrow(label, Content::of))
                        .isEqualTo(host.biographies.get(label).now());
            }
        }
    }

    private static void loseAnObject(Machine.World world) {
        List<String> names = world.store.objects.keySet().stream()
                .filter(name -> name.matches("(segments|pages|states)/.*"))
                .toList();
        if (!names.isEmpty()) {
            String name = names.get(world.random.nextInt(names.size()));
            world.store.objects.remove(name);
            world.store.objects.remove("mirrors/" + name);
        }
    }
}
