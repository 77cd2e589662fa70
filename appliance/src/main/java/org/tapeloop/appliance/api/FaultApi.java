package org.tapeloop.appliance.api;

import java.util.List;
import java.util.Map;
import org.tapeloop.appliance.fault.FaultControl;
import org.tapeloop.appliance.fault.FaultStatus;
import org.tapeloop.appliance.http.ApiException;
import org.tapeloop.appliance.http.HttpResult;
import org.tapeloop.appliance.http.Router;
import org.tapeloop.lab.fault.Rule;

/** The routes that list, arm and clear fault rules. */
final class FaultApi {
    private FaultApi() {}

    static void register(Router router, FaultControl faults) {
        String all = Router.API + "/faults";
        router.add("GET", all, request -> answer(faults.list()));
        router.add("POST", all, request -> {
            String source = request.parameters().getOrDefault("source", "the request");
            return answer(faults.add(Rule.readAll(request.body(), source)));
        });
        router.add("DELETE", all, request -> answer(faults.clear()));
        router.add("DELETE", all + "/{id}", request -> {
            long id = request.number("id", 0);
            List<FaultStatus> cleared = faults.clear(rule -> rule.id() == id);
            if (cleared.isEmpty()) {
                throw ApiException.notFound("there is no fault " + id);
            }
            return answer(cleared);
        });
    }

    private static HttpResult answer(List<FaultStatus> rules) {
        return HttpResult.json(Map.of("faults", rules));
    }
}
