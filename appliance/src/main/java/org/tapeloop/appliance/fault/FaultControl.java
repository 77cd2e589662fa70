package org.tapeloop.appliance.fault;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Predicate;
import org.tapeloop.appliance.metrics.Metrics;
import org.tapeloop.lab.fault.ArmedRule;
import org.tapeloop.lab.fault.FaultKind;
import org.tapeloop.lab.fault.FaultKinds;
import org.tapeloop.lab.fault.Faults;
import org.tapeloop.lab.fault.Rule;
import org.tapeloop.transport.PortThread;

/** A running library's fault rules, for any thread. A rule that is refused throws IllegalArgumentException. */
public final class FaultControl implements AutoCloseable {
    private final PortThread thread;
    private final Faults faults;

    public FaultControl(PortThread thread, Faults faults) {
        this.thread = thread;
        this.faults = faults;
    }

    /** Arms the rules in a YAML or JSON text: all of them, or none. */
    public List<FaultStatus> add(String text) {
        return add(Rule.readAll(text.getBytes(StandardCharsets.UTF_8), "the rules"));
    }

    public List<FaultStatus> add(List<Rule> rules) {
        List<ArmedRule> armed = thread.call(() -> faults.arm(rules));
        // A second call, which comes after the rules that fire at once have done so.
        return thread.call(() -> statusOf(armed));
    }

    public List<FaultStatus> list() {
        return thread.call(() -> statusOf(faults.rules()));
    }

    /** Removes every rule, and returns them as they were. */
    public List<FaultStatus> clear() {
        return clear(rule -> true);
    }

    /** Removes the chosen rules, and returns them as they were. */
    public List<FaultStatus> clear(Predicate<ArmedRule> which) {
        return thread.call(() -> {
            List<ArmedRule> chosen = faults.rules().stream().filter(which).toList();
            List<FaultStatus> last = statusOf(chosen);
            faults.clear(chosen);
            return last;
        });
    }

    private static List<FaultStatus> statusOf(List<ArmedRule> rules) {
        return rules.stream()
                .map(armed -> new FaultStatus(
                        armed.id(),
                        armed.rule().fields(),
                        armed.rule().toString(),
                        armed.matches(),
                        armed.hits(),
                        !armed.isSpent()))
                .toList();
    }

    public void bindMetrics(Metrics metrics) {
        for (FaultKind kind : FaultKinds.ALL) {
            String label = kind.name().replace('-', '_');
            metrics.counter("fault_hits", "Times that a fault rule fired", () -> faults.hits(kind), "kind", label);
        }
    }

    @Override
    public void close() {
        clear();
    }
}
