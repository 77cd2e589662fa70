package org.tapeloop.tools;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.ApplianceException;
import org.tapeloop.appliance.support.Folders;

/**
 * Starts and stops a library once. The build runs this to make the JVM's class data archive, which nearly halves the
 * work of every later start.
 */
final class Rehearsal {
    private Rehearsal() {}

    public static void main(String[] arguments) throws ApplianceException, InterruptedException, IOException {
        Path data = Files.createTempDirectory(Path.of(arguments[0]), "rehearsal");
        Tapeloop.commandLine().parseArgs("serve", "--drives", "2");
        String anyPort = "127.0.0.1:0";
        try (Appliance appliance = Appliance.builder()
                .data(data)
                .fcoe(anyPort)
                .fibre(anyPort)
                .http(anyPort)
                .start()) {
            appliance.describe();
            appliance.awaitReady(Duration.ofSeconds(30));
        } finally {
            Folders.delete(data);
        }
    }
}
