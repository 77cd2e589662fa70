package org.tapeloop.appliance.api;

import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.function.Supplier;
import org.tapeloop.appliance.http.HttpResult;
import org.tapeloop.appliance.http.Router;
import org.tapeloop.appliance.metrics.Metrics;

/** The routes for monitoring programs: {@code /healthz} and {@code /metrics}. */
final class MonitoringApi {
    private MonitoringApi() {}

    static void register(
            Router router, Metrics metrics, Supplier<Optional<String>> obstacle, Supplier<Optional<String>> warning) {
        router.addOpen("GET", "/healthz", request -> {
            // First, since the check behind the warning may find an obstacle or see that one has gone.
            String ready = warning.get().map(line -> "ready, but " + line).orElse("ready");
            return obstacle.get()
                    .map(why -> HttpResult.text(503, "not ready: " + why))
                    .orElseGet(() -> HttpResult.text(200, ready));
        });
        router.add(
                "GET",
                "/metrics",
                request -> new HttpResult(
                        200, Metrics.CONTENT_TYPE, metrics.scrape().getBytes(StandardCharsets.UTF_8)));
    }
}
