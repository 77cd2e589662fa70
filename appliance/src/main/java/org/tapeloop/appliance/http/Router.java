package org.tapeloop.appliance.http;

import io.netty.handler.codec.http.QueryStringDecoder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.text.Causes;

/** The routes. They can be added while the server runs. */
public final class Router {
    public static final String API = "/api/v1";

    private static final Logger LOG = LoggerFactory.getLogger(Router.class);

    /** Answers on a thread of the server's, where it may block. An IOException's message is shown to the user. */
    @FunctionalInterface
    public interface Handler {
        HttpResult answer(ApiRequest request) throws IOException;
    }

    private record Route(String method, List<String> segments, Handler handler, boolean open) {
        /** The path's parameters, or null if it is another route's. */
        @Nullable
        Map<String, String> match(List<String> path) {
            if (path.size() != segments.size()) {
                return null;
            }
            Map<String, String> parameters = new HashMap<>();
            for (int i = 0; i < path.size(); i++) {
                String segment = segments.get(i);
                if (segment.startsWith("{")) {
                    parameters.put(
                            segment.substring(1, segment.length() - 1),
                            QueryStringDecoder.decodeComponent(path.get(i).replace("+", "%2B")));
                } else if (!segment.equals(path.get(i))) {
                    return null;
                }
            }
            return parameters;
        }
    }

    private final List<Route> routes = new CopyOnWriteArrayList<>();

    /** Adds a route at a path such as {@code /api/v1/faults/{id}}. Only those whom the guard lets in reach it. */
    public void add(String method, String path, Handler handler) {
        routes.add(new Route(method, segments(path), handler, false));
    }

    /** Adds a route that anyone may ask, since it changes nothing and tells nothing of the library's contents. */
    public void addOpen(String method, String path, Handler handler) {
        routes.add(new Route(method, segments(path), handler, true));
    }

    /** Every route in the order of adding, such as {@code DELETE /api/v1/faults/{id}}. */
    public List<String> routes() {
        return routes.stream()
                .map(route -> route.method + " " + String.join("/", route.segments))
                .toList();
    }

    private static List<String> segments(String path) {
        return List.of(path.split("/", -1));
    }

    /** The answer that a request is due, and whether it may be given to anyone. */
    record Match(boolean open, Function<byte[], HttpResult> answer) {}

    /** The guard and the answer follow from this one reading of the path, so no spelling of it can part them. */
    Match match(String method, String uri) {
        List<String> allowed = new ArrayList<>();
        try {
            QueryStringDecoder target = new QueryStringDecoder(uri);
            for (Route route : routes) {
                Map<String, String> parameters = route.match(segments(target.rawPath()));
                if (parameters != null && route.method.equals(method.equals("HEAD") ? "GET" : method)) {
                    target.parameters().forEach((name, values) -> parameters.putIfAbsent(name, values.get(0)));
                    return new Match(route.open, body -> answer(route, new ApiRequest(parameters, body)));
                } else if (parameters != null) {
                    allowed.add(route.method);
                }
            }
        } catch (IllegalArgumentException e) {
            return new Match(false, body -> HttpResult.error(400, "the address has a bad % escape"));
        }
        HttpResult refusal = allowed.isEmpty()
                ? HttpResult.error(404, "there is no such route")
                : HttpResult.error(405, "this route takes " + String.join(" or ", allowed))
                        .withHeader("Allow", String.join(", ", allowed));
        return new Match(false, body -> refusal);
    }

    private static HttpResult answer(Route route, ApiRequest request) {
        try {
            return route.handler.answer(request);
        } catch (ApiException e) {
            return HttpResult.error(e.status(), Causes.of(e));
        } catch (IllegalArgumentException e) {
            return HttpResult.error(400, Causes.of(e));
        } catch (IOException e) {
            return HttpResult.error(500, Causes.withPath(e));
        } catch (RuntimeException e) {
            LOG.error("{} {} failed", route.method, String.join("/", route.segments), e);
            return HttpResult.error(500, "an internal error; see the log");
        }
    }
}
