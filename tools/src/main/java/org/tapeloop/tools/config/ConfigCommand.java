package org.tapeloop.tools.config;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.http.Json;
import org.tapeloop.appliance.library.Outline;
import org.tapeloop.text.Causes;
import org.tapeloop.text.Plurals;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code tapeloop config}. */
@Command(name = "config", description = "Works on configuration files.", subcommands = ConfigCommand.Check.class)
public final class ConfigCommand {
    private ConfigCommand() {}

    @Command(
            name = "check",
            description =
                    "Checks a configuration as serve would, against the stored library too, and changes nothing. It takes serve's options.",
            abbreviateSynopsis = true,
            modelTransformer = Options.class)
    @SuppressWarnings("NullAway.Init") // picocli sets the fields
    static final class Check implements Callable<Integer> {
        /** @param name null unless it is in a list */
        record Checked(
                @Nullable String name,
                String data,
                boolean stored,
                String model,
                int drives,
                String topology,
                Map<String, String> addresses) {
            static Checked of(LibraryConfig config, Outline outline) {
                Map<String, String> addresses = new LinkedHashMap<>();
                outline.endpoints().forEach((option, endpoint) -> addresses.put(option, endpoint.toString()));
                return new Checked(
                        config.name().isEmpty() ? null : config.name(),
                        outline.data().toAbsolutePath().toString(),
                        !outline.library().isNew(),
                        outline.library().model(),
                        outline.library().drives(),
                        outline.topology().toString(),
                        addresses);
            }

            String line() {
                StringBuilder line = new StringBuilder("%s%s %s with %s in %s; %s"
                        .formatted(
                                name == null ? "" : name + ": ",
                                stored ? "the stored" : "a new",
                                model,
                                Plurals.count(drives, "drive"),
                                data,
                                topology));
                addresses.forEach((option, address) ->
                        line.append(", ").append(option).append(' ').append(address));
                return line.toString();
            }
        }

        record Report(boolean valid, @Nullable String error, List<Checked> libraries) {}

        @Parameters(paramLabel = "FILE", description = "The configuration.")
        private Path file;

        @Option(names = "--json", description = "Prints JSON.")
        private boolean json;

        @Spec
        private CommandSpec spec;

        @Override
        public Integer call() throws IOException {
            PrintWriter out = spec.commandLine().getOut();
            List<Checked> libraries = new ArrayList<>();
            try {
                Configuration.of(file, spec)
                        .check()
                        .forEach((config, outline) -> libraries.add(Checked.of(config, outline)));
            } catch (IllegalArgumentException | IOException e) {
                if (json) {
                    out.append(Json.write(new Report(false, Causes.of(e), List.of())))
                            .flush();
                }
                throw e;
            }
            if (json) {
                out.print(Json.write(new Report(true, null, libraries)));
            } else {
                out.println(file + " is valid. It serves:");
                libraries.forEach(library -> out.println("  " + library.line()));
            }
            out.flush();
            return 0;
        }
    }
}
