package org.tapeloop.appliance.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.fcp.target.Confirmation;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.statistics.Recovery;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.runtime.Counters;

/** Runs the simulator. {@code -Dtapeloop.seeds} and {@code -Dtapeloop.firstSeed} choose the seeds. */
class SimulatorTest {
    @Test
    void everySeedPasses() {
        long first = Long.getLong("tapeloop.firstSeed", 0);
        for (long seed = first; seed < first + Long.getLong("tapeloop.seeds", 1000); seed++) {
            new Simulation(Scenario.of(seed)).run();
        }
    }

    @Test
    void theSeedsReachEveryFaultAndEveryKindOfRecovery() {
        Set<Object> reached = new HashSet<>();
        for (long seed = 0; seed < 100; seed++) {
            Simulation run = new Simulation(Scenario.of(seed)).run();
            note(reached, run.faults.counts, Faults.Kind.values());
            for (LocalPort port : run.ports) {
                note(reached, port.statistics().recoveries, Recovery.values());
                note(reached, port.statistics().drops, Drop.DUPLICATE, Drop.SEQUENCE_ERROR);
                note(reached, port.link().errors(), LinkError.INVALID_CRC, LinkError.INVALID_TRANSMISSION_WORD);
            }
        }
        assertThat(reached)
                .containsAll(List.of(Faults.Kind.values()))
                .containsAll(List.of(Recovery.values()))
                .contains(
                        Drop.DUPLICATE,
                        Drop.SEQUENCE_ERROR,
                        LinkError.INVALID_CRC,
                        LinkError.INVALID_TRANSMISSION_WORD);
    }

    @SafeVarargs
    private static <E extends Enum<E>> void note(Set<Object> reached, Counters<E> counters, E... kinds) {
        for (E kind : kinds) {
            if (counters.get(kind) > 0) {
                reached.add(kind);
            }
        }
    }

    /** The model fails a run in which a command runs twice. The counts show that these runs put that to the test. */
    @ParameterizedTest
    @EnumSource(names = {"BNX2FC", "QEDF"})
    void aDriverThatSendsALostCommandAgainNeverRunsOneTwice(Scenario.HostKind driver) {
        int resent = 0;
        long mayHaveRun = 0;
        for (long seed = 0; seed < Long.getLong("tapeloop.seeds", 1000) / 10; seed++) {
            Scenario base = Scenario.of(seed);
            Simulation run = new Simulation(new Scenario(
                            seed, base.topology(), base.gentle(), Confirmation.SAFE, List.of(driver, driver)))
                    .run();
            resent += run.model.resent;
            mayHaveRun += run.ports.stream()
                    .mapToLong(port -> port.statistics().rejects.get(LsRjt.CANNOT_SUPPLY_DATA))
                    .sum();
        }
        assertThat(resent).isPositive();
        assertThat(mayHaveRun).isPositive();
    }

    @Test
    void aSeedAlwaysGivesTheSameRun() {
        for (long seed = 0; seed < 12; seed++) {
            assertThat(traceOf(seed)).isEqualTo(traceOf(seed));
        }
    }

    private static String traceOf(long seed) {
        return new Simulation(Scenario.of(seed)).run().world.trace.last(Integer.MAX_VALUE);
    }

    @Test
    void itCatchesTheStaleStatusOfTable5x22WithAHostLikeLinux() {
        assertThatThrownBy(() -> {
                    for (long seed = 0; seed < 200; seed++) {
                        List<Scenario.HostKind> linux = List.of(Scenario.HostKind.LINUX);
                        new Simulation(new Scenario(seed, TopologyKind.VN2VN, false, Confirmation.TABLE_5_22, linux))
                                .run();
                    }
                })
                .hasMessageMatching(
                        "(?s)seed \\d+: #\\d+ .* was reported done .* but never ran.*FCP_CMND .* LOST.*SRR.*");
    }
}
