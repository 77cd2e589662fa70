package org.tapeloop.tools.trace;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.capture.CaptureStatus;
import org.tapeloop.appliance.http.Json;
import org.tapeloop.text.Sizes;
import org.tapeloop.tools.api.ApiClient;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

@Command(
        name = "capture",
        description = "Starts and stops a capture on a running library, or saves one after the event.")
public final class CaptureCommand {
    @Mixin
    private final ApiClient api = new ApiClient();

    @Option(names = "--json", scope = ScopeType.INHERIT, description = "Prints JSON.")
    private boolean json;

    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec spec;

    @Command(name = "start", description = "Captures into the folder captures of the library's data folder.")
    void start(
            @Parameters(arity = "0..1", paramLabel = "NAME", description = "The file's name (default: the time).")
                    @Nullable
                    String name,
            @Option(
                            names = "--max-size",
                            paramLabel = "SIZE",
                            description = "Where it stops by itself (default: 1GiB).")
                    @Nullable
                    String maxSize)
            throws IOException {
        Map<String, Object> body = new HashMap<>();
        if (name != null) {
            body.put("name", name);
        }
        if (maxSize != null) {
            body.put("max_bytes", Sizes.parse(maxSize));
        }
        show("POST", body);
    }

    @Command(name = "stop", description = "Ends the capture, one of --pcap too.")
    void stop() throws IOException {
        show("DELETE", null);
    }

    @Command(name = "status", description = "Says whether a capture is running.")
    void status() throws IOException {
        show("GET", null);
    }

    @Command(
            name = "save",
            description = "Saves the control frames that have passed, which the library always keeps, as a capture.")
    void save(
            @Parameters(
                            arity = "0..1",
                            paramLabel = "NAME",
                            description = "The file's name (default: history and the time).")
                    @Nullable
                    String name)
            throws IOException {
        CaptureStatus saved = call("POST", "/captures", name == null ? Map.of() : Map.of("name", name));
        print(
                saved,
                "Saved to " + saved.file() + ": " + saved.frames() + " frames"
                        + (saved.missedFrames() > 0
                                ? "; " + saved.missedFrames() + " older ones were no longer kept"
                                : ""));
    }

    private void show(String method, @Nullable Object body) throws IOException {
        CaptureStatus status = call(method, "/capture", body);
        print(
                status,
                status.file() == null
                        ? "No capture is running."
                        : (status.running() ? "Capturing to " : "Captured to ") + status.file() + ": " + status.frames()
                                + " frames"
                                + (status.missedFrames() > 0 ? ", " + status.missedFrames() + " missed" : "")
                                + (status.problem() != null ? "; stopped because " + status.problem() : ""));
    }

    private CaptureStatus call(String method, String route, @Nullable Object body) throws IOException {
        return Json.read(
                Json.write(api.call(method, route, body)).getBytes(StandardCharsets.UTF_8), CaptureStatus.class);
    }

    private void print(CaptureStatus status, String line) {
        spec.commandLine().getOut().println(json ? Json.write(status).strip() : line);
    }
}
