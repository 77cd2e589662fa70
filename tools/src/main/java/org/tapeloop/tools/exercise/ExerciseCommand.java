package org.tapeloop.tools.exercise;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.exercise.Simulation;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.lab.exercise.Result;
import org.tapeloop.lab.exercise.Scenarios;
import org.tapeloop.lab.fault.ValueParsers;
import org.tapeloop.text.Causes;
import org.tapeloop.text.Choices;
import org.tapeloop.tools.api.ApiClient;
import org.tapeloop.tools.output.Logging;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code tapeloop exercise}. */
@Command(
        name = "exercise",
        description = "Provokes a host, scenario by scenario, and judges what it does about each.",
        footer = "%nIt exits 0 if at least one scenario passed, and every other one passed or did not apply.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class ExerciseCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(
            paramLabel = "SCENARIO",
            description = "Names, patterns such as 'lost-*', or YAML files (default: all that --list shows).")
    private List<String> wanted = new ArrayList<>();

    @Option(names = "--list", description = "Lists the scenarios, and runs none.")
    private boolean list;

    @Option(names = "--print", description = "Prints one scenario's YAML, to copy and change.")
    private boolean print;

    @Option(
            names = "--initiator",
            paramLabel = "WWPN",
            description =
                    "A host that is attached to a running library, and doing I/O (default: the built-in host, in a simulated library).")
    private @Nullable String initiator;

    @Mixin
    private ApiClient api;

    @Option(
            names = "--topology",
            paramLabel = "NAME",
            description =
                    "For the built-in host: fabric, private-loop, public-loop or vn2vn (default: the first that each scenario fits).")
    private @Nullable String topology;

    @Option(
            names = "--wait",
            paramLabel = "TIME",
            description = "How long a fault waits for the host to set it off (default: 30s).")
    private String wait = "30s";

    @Option(names = "--json", description = "Prints JSON.")
    private boolean json;

    @Option(names = "--junit", paramLabel = "FILE", description = "Writes JUnit XML.")
    private @Nullable Path junit;

    @Option(names = "--html", paramLabel = "FILE", description = "Writes a report with ladder diagrams and captures.")
    private @Nullable Path html;

    @Option(names = "--captures", paramLabel = "DIR", description = "Writes each scenario's capture as NAME.pcapng.")
    private @Nullable Path captures;

    /** Runs one scenario, somewhere. */
    interface Runner {
        Result run(Selection.Item item) throws IOException, InterruptedException;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        PrintWriter out = spec.commandLine().getOut();
        List<Selection.Item> items = Selection.of(wanted);
        try {
            if (print) {
                print(items, out);
            } else if (list) {
                TextReport.list(items.stream().map(Selection.Item::scenario).toList(), json, out);
            } else {
                return run(items, out).succeeded() ? 0 : 1;
            }
            return 0;
        } finally {
            out.flush();
        }
    }

    private static void print(List<Selection.Item> items, PrintWriter out) {
        if (items.size() != 1 || !Scenarios.names().contains(items.get(0).source())) {
            throw new IllegalArgumentException("--print takes the name of one scenario that --list shows");
        }
        out.print(new String(items.get(0).text(), StandardCharsets.UTF_8));
    }

    private Run run(List<Selection.Item> items, PrintWriter out) throws IOException, InterruptedException {
        Runner runner = runner();
        Stream.of(junit, html).filter(Objects::nonNull).forEach(ExerciseCommand::checkWritable);
        if (captures != null) {
            makeFolder(captures);
        }
        TextReport text = new TextReport(json ? new PrintWriter(new StringWriter()) : out, items);
        Run run = new Run(initiator == null, Instant.now(), new ArrayList<>());
        for (Selection.Item item : items) {
            Result result = runner.run(item);
            run.results().add(result);
            if (captures != null && result.capture().length > 0) {
                write(captures.resolve(result.scenario() + ".pcapng"), result.capture());
            }
            text.printLatest(run);
        }
        text.printTotals(run);
        if (json) {
            out.print(TextReport.json(run));
        }
        save(run);
        return run;
    }

    private Runner runner() {
        Duration patience = ValueParsers.time(wait);
        if (initiator != null) {
            if (topology != null) {
                throw new IllegalArgumentException(
                        "--topology is for the built-in host; a running library has its own");
            }
            return new LiveRunner(api, Wwn.parse(initiator), patience);
        }
        if (spec.commandLine().getParseResult().hasMatchedOption("--http")) {
            throw new IllegalArgumentException("--http needs --initiator, with the port name of the host to exercise");
        }
        TopologyKind chosen = topology == null ? null : Choices.parse(TopologyKind.class, topology);
        // The simulated ports would warn of the very faults that the scenarios inject.
        Logging.set(Logging.Verbosity.ERROR);
        return item -> Simulation.run(item.scenario(), chosen, patience);
    }

    /** Now, and not after a run of many minutes. */
    private static void checkWritable(Path file) {
        Path folder = file.toAbsolutePath().resolveSibling(".");
        if (Files.isDirectory(file)
                || !Files.isDirectory(folder)
                || !Files.isWritable(Files.exists(file) ? file : folder)) {
            throw new IllegalArgumentException(
                    "cannot write " + file + ": it must be a file in a folder that exists and can be written");
        }
    }

    private static void makeFolder(Path folder) throws IOException {
        try {
            Files.createDirectories(folder);
        } catch (IOException e) {
            throw new IOException("cannot make the folder " + folder + ": " + Causes.of(e), e);
        }
    }

    private void save(Run run) throws IOException {
        if (junit != null) {
            write(junit, JunitReport.of(run).getBytes(StandardCharsets.UTF_8));
        }
        if (html != null) {
            write(html, HtmlReport.of(run).getBytes(StandardCharsets.UTF_8));
        }
    }

    private static void write(Path file, byte[] content) throws IOException {
        try {
            Files.write(file, content);
        } catch (IOException e) {
            throw new IOException("cannot write " + file + ": " + Causes.of(e), e);
        }
    }
}
