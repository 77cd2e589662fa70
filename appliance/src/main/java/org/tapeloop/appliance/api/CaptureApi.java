package org.tapeloop.appliance.api;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.capture.Capture;
import org.tapeloop.appliance.capture.CaptureStatus;
import org.tapeloop.appliance.http.ApiException;
import org.tapeloop.appliance.http.HttpResult;
import org.tapeloop.appliance.http.Router;
import org.tapeloop.lab.observe.BoundedMap;

/** The routes that start and stop a capture, save the history as one, and hand out the files. */
final class CaptureApi {
    private static final int MAX_OUTCOMES = 65_536;
    private static final long DEFAULT_MAX_BYTES = 1L << 30;
    private static final int MAX_LISTED = 100;
    private static final Pattern NAME = Pattern.compile("\\w[\\w.-]{0,63}");
    private static final Pattern FILE_NAME = Pattern.compile("\\w[\\w.-]{0,63}\\.pcap(ng)?");

    /** The body of {@code POST /capture}. */
    private record Start(@Nullable String name, @Nullable Long maxBytes) {}

    /** The body of {@code POST /captures}. */
    private record Save(@Nullable String name) {}

    /** A file. Its {@code outcome} is null unless this process has finished writing it. */
    private record Stored(
            String name,
            long bytes,
            long modifiedEpochMillis,
            @Nullable CaptureStatus outcome) {}

    private final Capture capture;
    private final Path folder;

    /** How each capture ended, by its file's absolute path, so that missed frames are reported for as long as it exists. */
    private final Map<String, CaptureStatus> outcomes = new BoundedMap<>(MAX_OUTCOMES);

    private CaptureApi(Capture capture, Path folder) {
        this.capture = capture;
        this.folder = folder;
    }

    /** Captures are in {@code folder} and nowhere else, so that the API cannot be used to read or overwrite another file. */
    static void register(Router router, Capture capture, Path folder) {
        CaptureApi api = new CaptureApi(capture, folder);
        String running = Router.API + "/capture";
        router.add("GET", running, request -> HttpResult.json(capture.status()));
        router.add("POST", running, request -> HttpResult.json(api.start(request.json(Start.class))));
        router.add("DELETE", running, request -> HttpResult.json(api.stop()));
        String files = Router.API + "/captures";
        router.add("GET", files, request -> api.list());
        router.add("POST", files, request -> HttpResult.json(api.save(request.json(Save.class))));
        router.add("GET", files + "/{name}", request -> api.download(request.parameter("name")));
        router.add("DELETE", files + "/{name}", request -> api.delete(request.parameter("name")));
    }

    private synchronized CaptureStatus start(Start request) throws IOException {
        Path file = fileNamed(request.name(), "");
        long maxBytes = request.maxBytes() != null ? request.maxBytes() : DEFAULT_MAX_BYTES;
        if (maxBytes <= 0) {
            throw new IllegalArgumentException("a capture's limit must be above 0");
        }
        if (capture.status().running()) {
            throw ApiException.conflict("a capture to " + capture.status().file() + " is running; stop it first");
        }
        Files.createDirectories(folder);
        noteIfEnded(capture.status());
        try {
            capture.start(file, maxBytes);
        } catch (FileAlreadyExistsException e) {
            throw ApiException.conflict(file + " exists already");
        }
        outcomes.remove(key(file));
        return capture.status();
    }

    private synchronized CaptureStatus save(Save request) throws IOException {
        Path file = fileNamed(request.name(), "history-");
        Files.createDirectories(folder);
        try {
            return noteIfEnded(capture.saveHistory(file));
        } catch (FileAlreadyExistsException e) {
            throw ApiException.conflict(file + " exists already");
        }
    }

    /** Without a name, the file is named after the time. */
    private Path fileNamed(@Nullable String given, String prefixOfTime) {
        String name =
                given != null ? given : prefixOfTime + Instant.now().toString().replaceAll("[-:]|\\.\\d+", "");
        if (!NAME.matcher(name).matches()) {
            throw new IllegalArgumentException(
                    "a capture's name has up to 64 letters, digits, dots, hyphens and underscores, and is no path");
        }
        return folder.resolve(name.matches(".*\\.pcap(ng)?") ? name : name + ".pcapng");
    }

    private synchronized CaptureStatus stop() {
        CaptureStatus ended = capture.stop();
        if (ended.file() == null) {
            throw ApiException.conflict("no capture is running");
        }
        return noteIfEnded(ended);
    }

    private CaptureStatus noteIfEnded(CaptureStatus status) {
        if (!status.running() && status.file() != null) {
            outcomes.put(status.file(), status);
        }
        return status;
    }

    private static String key(Path file) {
        return file.toAbsolutePath().toString();
    }

    /** The newest first. */
    private synchronized HttpResult list() throws IOException {
        noteIfEnded(capture.status());
        List<Stored> stored = new ArrayList<>();
        if (Files.isDirectory(folder)) {
            try (Stream<Path> files = Files.list(folder)) {
                for (Path file : files.toList()) {
                    find(file.getFileName().toString()).ifPresent(stored::add);
                }
            }
        }
        stored.sort(
                Comparator.comparingLong(Stored::modifiedEpochMillis).reversed().thenComparing(Stored::name));
        return HttpResult.json(Map.of("captures", stored.subList(0, Math.min(stored.size(), MAX_LISTED))));
    }

    /** Only a plain file with a capture's name is one: a link could lead anywhere. */
    private Optional<Stored> find(String name) throws IOException {
        if (!FILE_NAME.matcher(name).matches()) {
            return Optional.empty();
        }
        try {
            BasicFileAttributes file =
                    Files.readAttributes(folder.resolve(name), BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
            return file.isRegularFile()
                    ? Optional.of(new Stored(
                            name,
                            file.size(),
                            file.lastModifiedTime().toMillis(),
                            outcomes.get(key(folder.resolve(name)))))
                    : Optional.empty();
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
    }

    private Path existing(String name) throws IOException {
        return folder.resolve(find(name)
                .orElseThrow(() -> ApiException.notFound("there is no capture '" + name + "'"))
                .name());
    }

    private synchronized HttpResult download(String name) throws IOException {
        return HttpResult.file("application/octet-stream", existing(name))
                .withHeader("Content-Disposition", "attachment; filename=\"" + name + "\"");
    }

    private synchronized HttpResult delete(String name) throws IOException {
        Path file = existing(name);
        CaptureStatus status = capture.status();
        if (key(file).equals(status.file())) {
            if (status.running()) {
                throw ApiException.conflict(name + " is being written; stop the capture first");
            }
            // It has stopped by itself, and the status would go on naming its file.
            capture.stop();
        }
        Files.delete(file);
        outcomes.remove(key(file));
        return list();
    }
}
