package org.tapeloop.tools;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.tapeloop.appliance.ApplianceException;
import org.tapeloop.tape.disk.Folders;
import org.tapeloop.tools.config.Configuration;
import org.tapeloop.tools.config.Libraries;
import picocli.CommandLine.Model.CommandSpec;

/**
 * Starts and stops a library once. The build runs this to make the JVM's class data archive, which nearly halves the
 * work of every later start.
 */
final class Rehearsal {
    private Rehearsal() {}

    public static void main(String[] arguments) throws ApplianceException, InterruptedException, IOException {
        Path folder = Files.createTempDirectory(Path.of(arguments[0]), "rehearsal");
        try {
            Path file = Files.writeString(
                    folder.resolve("tapeloop.yaml"), "{data: data, fcoe: 0, fibre: 0, http: 0, set: {caps: 1}}");
            CommandSpec serve = Tapeloop.commandLine()
                    .parseArgs("serve", "--drives", "2")
                    .subcommand()
                    .commandSpec();
            Configuration configuration = Configuration.of(file, serve);
            try (Libraries libraries = configuration.start()) {
                libraries.describe();
                libraries.awaitReady(Duration.ofSeconds(30));
            }
        } finally {
            Folders.delete(folder);
        }
    }
}
