package org.tapeloop.appliance.api;

import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import org.tapeloop.appliance.http.ApiException;
import org.tapeloop.appliance.http.HttpResult;
import org.tapeloop.appliance.http.Router;

/** Serves the console and the OpenAPI file from resources, which are read only when they are asked for. */
final class ConsoleFiles {
    /** Nothing inline, nothing from elsewhere, no framing, and no way for a string to become markup. */
    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
            + " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
            + " require-trusted-types-for 'script'; trusted-types 'none'";

    private static final String FOLDER = "/org/tapeloop/appliance/console/";

    private static final Map<String, String> TYPES = Map.of(
            "js", "text/javascript; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "svg", "image/svg+xml");

    private ConsoleFiles() {}

    static void register(Router router) {
        router.addOpen("GET", "/", request -> resource("index.html", "text/html; charset=utf-8"));
        router.addOpen("GET", "/console/{file}", request -> part(request.parameter("file")));
        router.add("GET", Router.API + "/openapi.yaml", request -> resource("openapi.yaml", "application/yaml"));
    }

    private static HttpResult part(String name) throws IOException {
        String type = TYPES.get(name.substring(name.lastIndexOf('.') + 1));
        if (type == null || !name.matches("[a-z-]+\\.[a-z]+")) {
            throw missing();
        }
        return resource(name, type);
    }

    private static HttpResult resource(String name, String type) throws IOException {
        try (InputStream in = ConsoleFiles.class.getResourceAsStream(FOLDER + name)) {
            if (in == null) {
                throw missing();
            }
            return new HttpResult(200, type, in.readAllBytes()).withHeader("Content-Security-Policy", POLICY);
        }
    }

    private static ApiException missing() {
        return ApiException.notFound("the console has no such file");
    }
}
