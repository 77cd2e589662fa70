package org.tapeloop.appliance.fault;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.tapeloop.appliance.http.ApiException;
import org.tapeloop.appliance.http.HttpResult;
import org.tapeloop.appliance.http.Router;
import org.tapeloop.appliance.metrics.Metrics;
import org.tapeloop.lab.fault.ArmedRule;
import org.tapeloop.lab.fault.FaultKind;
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

    private List<FaultStatus> clear(Predicate<ArmedRule> which) {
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

    public void bind(Router router, Metrics metrics) {
        String all = Router.API + "/faults";
        router.add("GET", all, asked -> answer(list()));
        router.add(
                "POST",
                all,
                asked -> answer(
                        add(Rule.readAll(asked.body(), asked.parameters().getOrDefault("source", "the request")))));
        router.add("DELETE", all, asked -> answer(clear()));
        router.add("DELETE", all + "/{id}", asked -> {
            long id = asked.number("id", 0);
            List<FaultStatus> cleared = clear(rule -> rule.id() == id);
            if (cleared.isEmpty()) {
                throw ApiException.notFound("there is no fault " + id);
            }
            return answer(cleared);
        });
        metrics.counters("fault_hits", "Times that a fault rule fired", faults.hits(), FaultKind.class, "kind");
    }

    private static HttpResult answer(List<FaultStatus> rules) {
        return HttpResult.json(Map.of("faults", rules));
    }

    @Override
    public void close() {
        clear();
    }
}
