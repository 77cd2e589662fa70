package org.tapeloop.appliance.trace;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.capture.Capture;
import org.tapeloop.appliance.capture.RecentFrames;
import org.tapeloop.appliance.http.ApiRequest;
import org.tapeloop.appliance.http.HttpResult;
import org.tapeloop.appliance.http.Router;
import org.tapeloop.appliance.support.PortThread;

/** The route of the live trace. */
public final class TraceApi {
    private static final int KEPT_LINES = 16_384;
    private static final int MAX_TERMS = 16;

    /**
     * The answer of {@code GET /frames}.
     *
     * @param next what to send as {@code from} to get the frames after these
     * @param missed frames from {@code from} on that are no longer kept, or that were wanted but are over the limit
     */
    public record Frames(long next, long missed, List<TraceLine> frames) {}

    private final Capture capture;
    private final PortThread thread;
    private final Deque<TraceLine> lines = new ArrayDeque<>();
    private @Nullable PacketText text;

    private TraceApi(Capture capture, PortThread thread) {
        this.capture = capture;
        this.thread = thread;
    }

    public static void register(Router router, Capture capture, PortThread thread) {
        TraceApi api = new TraceApi(capture, thread);
        router.add(
                "GET",
                Router.API + "/frames",
                request -> HttpResult.json(
                        api.frames(request.number("from", Long.MAX_VALUE), filter(request), limit(request))));
    }

    private static Predicate<TraceLine> filter(ApiRequest request) {
        String data = request.parameters().getOrDefault("data", "true");
        if (!data.equals("true") && !data.equals("false")) {
            throw new IllegalArgumentException("the parameter 'data' must be true or false");
        }
        List<String> terms = Stream.of(request.parameters()
                        .getOrDefault("match", "")
                        .toLowerCase(Locale.ROOT)
                        .split(",", -1))
                .map(String::strip)
                .filter(term -> !term.isEmpty())
                .toList();
        if (terms.size() > MAX_TERMS) {
            throw new IllegalArgumentException("at most " + MAX_TERMS + " texts can be matched");
        }
        return line -> (data.equals("true") || !line.data()) && (terms.isEmpty() || holdsAny(line, terms));
    }

    private static boolean holdsAny(TraceLine line, List<String> terms) {
        String text = String.join(" ", line.source(), line.destination(), line.protocol(), line.oxId(), line.summary());
        return terms.stream().anyMatch(text.toLowerCase(Locale.ROOT)::contains);
    }

    private static int limit(ApiRequest request) {
        long limit = request.number("limit", KEPT_LINES);
        if (limit < 1) {
            throw new IllegalArgumentException("the parameter 'limit' must be above 0");
        }
        return (int) Math.min(limit, KEPT_LINES);
    }

    /** Frames are decoded here, once for all who watch, and not on the port thread. */
    private synchronized Frames frames(long from, Predicate<TraceLine> filter, int limit) {
        text = text != null ? text : new PacketText();
        RecentFrames.Batch batch = thread.call(capture.recent()::take);
        for (RecentFrames.Numbered frame : batch.frames()) {
            if (lines.size() == KEPT_LINES) {
                lines.removeFirst();
            }
            lines.add(text.describe(frame.number(), frame.packet()));
        }
        List<TraceLine> kept =
                lines.stream().filter(line -> line.number() >= from).toList();
        List<TraceLine> wanted = kept.stream().filter(filter).toList();
        int cut = Math.max(0, wanted.size() - limit);
        long lost = Math.max(0, batch.next() - Math.max(1, from) - kept.size());
        return new Frames(batch.next(), lost + cut, wanted.subList(cut, wanted.size()));
    }
}
