package org.tapeloop.appliance.api;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;
import org.tapeloop.appliance.exercise.Simulation;
import org.tapeloop.appliance.http.ApiException;
import org.tapeloop.appliance.http.ApiRequest;
import org.tapeloop.appliance.http.HttpResult;
import org.tapeloop.appliance.http.Router;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.lab.exercise.Result;
import org.tapeloop.lab.exercise.Scenario;
import org.tapeloop.lab.exercise.Scenarios;

/** The routes that list the built-in scenarios, and run one against the built-in host in a simulated library. */
public final class ScenarioApi {
    /** Marks what a simulated library logs, so that a log can leave it out and it is not taken for the real one's. */
    public static final String SIMULATED = "tapeloop.simulated";

    private static final Duration PATIENCE = Duration.ofSeconds(30);

    /** The {@code misfit} says why it cannot run in this library's topology, if it cannot. */
    private record Listed(
            String name,
            String title,
            String rule,
            String source,
            @Nullable String misfit) {}

    /** A simulation keeps one of the server's few threads busy. */
    private final Semaphore turn = new Semaphore(1);

    private ScenarioApi() {}

    static void register(Router router, TopologyKind topology) {
        ScenarioApi api = new ScenarioApi();
        String all = Router.API + "/scenarios";
        router.add("GET", all, request -> HttpResult.json(Map.of("scenarios", list(topology))));
        router.add(
                "GET",
                all + "/{name}",
                request -> new HttpResult(200, "application/yaml", Scenarios.text(nameIn(request))));
        router.add(
                "POST",
                all + "/{name}/simulate",
                request -> HttpResult.json(api.simulate(Scenarios.named(nameIn(request)))));
    }

    private static List<Listed> list(TopologyKind topology) {
        return Scenarios.names().stream()
                .map(Scenarios::named)
                .map(each -> new Listed(
                        each.name(),
                        each.title(),
                        each.rule(),
                        each.source(),
                        each.misfit(topology).orElse(null)))
                .toList();
    }

    private static String nameIn(ApiRequest request) {
        String name = request.parameter("name");
        if (!Scenarios.names().contains(name)) {
            throw ApiException.notFound("there is no scenario '" + name + "'");
        }
        return name;
    }

    private Result simulate(Scenario scenario) {
        if (!turn.tryAcquire()) {
            throw ApiException.conflict("another simulation is under way");
        }
        try (MDC.MDCCloseable marked = MDC.putCloseable(SIMULATED, scenario.name())) {
            return Simulation.run(scenario, null, PATIENCE);
        } finally {
            turn.release();
        }
    }
}
