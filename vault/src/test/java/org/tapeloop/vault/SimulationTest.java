package org.tapeloop.vault;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** Runs the {@link Simulation}: 300 seeds, or {@code -Dtapeloop.runs=N} from {@code -Dtapeloop.seed=N} on. */
class SimulationTest {
    @Test
    void nothingConfirmedIsLostAndNothingWrongIsRead() {
        int runs = Integer.getInteger("tapeloop.runs", 300);
        long first = Long.getLong("tapeloop.seed", 0);
        Simulation.Tally tally = new Simulation.Tally();
        for (long seed = first; seed < first + runs; seed++) {
            // Counting the buffers is slow.
            UnpooledByteBufAllocator counted = new UnpooledByteBufAllocator(true);
            run(seed, seed % 20 == 0 ? counted : PooledByteBufAllocator.DEFAULT, tally, store -> {});
            assertThat(counted.metric().usedDirectMemory())
                    .as("buffers left by seed %d", seed)
                    .isZero();
        }
        System.out.println(runs + " runs: " + tally);
        assertThat(List.of(
                        tally.crashes,
                        tally.takeovers,
                        tally.syncs,
                        tally.timeTravels,
                        tally.deletions,
                        tally.evictedChecks))
                .allMatch(count -> count >= runs / 2);
        assertThat(tally.lostHeads).isGreaterThanOrEqualTo(runs / 10);
    }

    @Test
    void itNoticesAStoreThatLosesWhatItConfirmed() {
        assertThatThrownBy(() -> runSome(store -> store.dropsPuts = 5)).hasStackTraceContaining("has lost its object");
    }

    @Test
    void itNoticesAWriterThatIsNotFenced() {
        assertThatThrownBy(() -> runSome(store -> store.ignoresVersions = true)).isInstanceOf(AssertionError.class);
    }

    private static void runSome(Consumer<SimulatedStore> breakIt) {
        for (long seed = 0; seed < 200; seed++) {
            run(seed, PooledByteBufAllocator.DEFAULT, new Simulation.Tally(), breakIt);
        }
    }

    private static void run(
            long seed, ByteBufAllocator allocator, Simulation.Tally tally, Consumer<SimulatedStore> prepare) {
        try {
            Simulation simulation = new Simulation(seed, allocator, tally);
            prepare.accept(simulation.world.store);
            simulation.run();
        } catch (IOException | RuntimeException | AssertionError e) {
            throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
        }
    }
}
