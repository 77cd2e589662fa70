package org.tapeloop.tools.host;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import org.tapeloop.appliance.http.Json;
import org.tapeloop.tools.output.Logging;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

/** What the subcommands of {@code tapeloop host} share. Failures leave as exceptions, for the root command to word. */
abstract class Subcommand implements Callable<Integer> {
    @ParentCommand
    @SuppressWarnings("NullAway.Init") // picocli sets it
    HostCommand options;

    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec spec;

    /** What a command has to say. As JSON, it is its record's components. */
    interface Result {
        List<String> lines();
    }

    abstract void run() throws IOException;

    @Override
    public final Integer call() throws IOException {
        Logging.set(options.verbosity());
        run();
        return 0;
    }

    Session attach() throws IOException {
        return new Session(options, err());
    }

    PrintWriter out() {
        return spec.commandLine().getOut();
    }

    PrintWriter err() {
        return spec.commandLine().getErr();
    }

    void print(Result result, PrintWriter to) {
        (options.json ? List.of(Json.write(result).strip()) : result.lines()).forEach(to::println);
        to.flush();
    }
}
