package org.tapeloop.vault;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.tapeloop.tape.cartridge.Partition;

/** What the tests of one library and its vault share: a simulated disk and store, and a blank cartridge. */
abstract class OneLibrary {
    static final String A = "A";

    final UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(true);
    final Machine.World world = new Machine.World(1, allocator);
    final SimulatedStore store = world.store;
    final List<Machine> machines = new ArrayList<>();

    Machine machine;

    @BeforeEach
    void start() throws IOException {
        machine = newMachine("first");
        machine.start(Lease.Claim.OWN);
        machine.create(A);
    }

    @AfterEach
    void noBufferIsLeft() {
        machines.forEach(Machine::forget);
        assertThat(allocator.metric().usedDirectMemory()).isZero();
    }

    /** Lets the library run, with a round and whatever it collects every hour. */
    void live(Duration time) {
        for (long hours = 0; hours < time.toHours(); hours++) {
            world.pass(Duration.ofHours(1));
            machine.round();
            machine.collect();
        }
    }

    Machine restored(Instant time) throws IOException {
        Machine next = newMachine("restored");
        next.restore(Lease.Claim.FORCE, time);
        next.start(Lease.Claim.OWN);
        next.round();
        return next;
    }

    Machine newMachine(String name) {
        machines.add(new Machine(world, name));
        return machines.get(machines.size() - 1);
    }

    Partition tape() throws IOException {
        return machine.load(A).partition(0);
    }

    void write(List<String> objects) throws IOException {
        Tapes.append(tape(), objects);
        tape().sync();
    }

    Set<String> names(String folder) {
        return new TreeSet<>(store.objects.subMap(folder, folder + "~").keySet());
    }

    static List<String> readAll(Machine from) throws IOException {
        return Tapes.readAll(from.load(A)).get(0);
    }

    /** Of 100 bytes each, so that a segment takes four. */
    static List<String> blocks(String text, int count) {
        return IntStream.range(0, count)
                .mapToObj(number -> "%-100s".formatted(text + number))
                .toList();
    }

    @SafeVarargs
    static List<String> join(List<String>... parts) {
        List<String> all = new ArrayList<>();
        for (List<String> part : parts) {
            all.addAll(part);
        }
        return all;
    }
}
