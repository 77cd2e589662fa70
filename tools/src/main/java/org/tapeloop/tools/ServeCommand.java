package org.tapeloop.tools;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.appliance.ApplianceException;
import org.tapeloop.tape.disk.Folders;
import org.tapeloop.tools.config.Configuration;
import org.tapeloop.tools.config.Libraries;
import org.tapeloop.tools.config.Options;
import org.tapeloop.tools.output.Logging;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code tapeloop serve}. */
@Command(
        name = "serve",
        description = "Runs the library until it is told to stop. A data folder that holds none gets a new one.",
        abbreviateSynopsis = true,
        modelTransformer = Options.class)
final class ServeCommand implements Callable<Integer> {
    private static final Logger LOG = LoggerFactory.getLogger(ServeCommand.class);
    private static final Duration PATIENCE = Duration.ofSeconds(15);
    private static final String SQLITE_FOLDER = "org.sqlite.tmpdir";

    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "A YAML file whose keys are these options' names. Options given here override it.")
    private @Nullable Path config;

    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec spec;

    @Override
    public Integer call() throws ApplianceException, InterruptedException, IOException {
        Configuration configuration = Configuration.of(config, spec);
        Logging.set(configuration.verbosity());
        Libraries libraries = start(configuration);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(libraries), "stop"));
        PrintWriter out = spec.commandLine().getOut();
        libraries.describe().forEach(out::println);
        out.flush();
        if (!libraries.awaitReady(PATIENCE)) {
            LOG.warn("Not every port is online yet; /healthz names them");
            libraries.awaitReady(Duration.ofNanos(Long.MAX_VALUE));
        }
        out.println("Ready. Stop with Ctrl-C.");
        out.flush();
        new CountDownLatch(1).await();
        return 0;
    }

    /**
     * SQLite unpacks its native library and leaves the file to the JVM's exit hooks, which {@link #stop} skips. So it
     * gets a folder of its own, which goes as soon as the library has been loaded.
     */
    private static Libraries start(Configuration configuration) throws ApplianceException, IOException {
        String usual = System.getProperty(SQLITE_FOLDER, System.getProperty("java.io.tmpdir"));
        if (!Files.isWritable(Path.of(usual))) {
            return configuration.start();
        }
        Path unpacked = Files.createTempDirectory(Path.of(usual), "tapeloop");
        System.setProperty(SQLITE_FOLDER, unpacked.toString());
        try {
            return configuration.start();
        } finally {
            System.setProperty(SQLITE_FOLDER, usual);
            Folders.delete(unpacked);
        }
    }

    /** A JVM that is ended by a signal exits with 128 and the signal's number, unless it is halted with another. */
    private static void stop(Libraries libraries) {
        int exitCode = 0;
        try {
            libraries.close();
            LOG.info("Stopped; everything is on disk");
        } catch (ApplianceException e) {
            LOG.error("Stopped, but {}", e.getMessage());
            exitCode = 1;
        }
        Runtime.getRuntime().halt(exitCode);
    }
}
