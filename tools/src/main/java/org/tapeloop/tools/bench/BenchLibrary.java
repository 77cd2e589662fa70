package org.tapeloop.tools.bench;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.ApplianceException;
import org.tapeloop.appliance.Topology;
import org.tapeloop.host.HostLink;
import org.tapeloop.tape.disk.Folders;
import org.tapeloop.text.Causes;
import org.tapeloop.transport.Endpoint;

/**
 * The library's process of a bench. It prints one line, the way to attach or what went wrong, and serves until its
 * standard input ends, so that it outlives no bench, however that one stops. Then it removes its folder.
 */
final class BenchLibrary {
    static final String ANY_PORT = "127.0.0.1:0";

    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private BenchLibrary() {}

    /** The arguments are the folder to work under, the topology, the number of drives and the FCoE endpoint. */
    public static void main(String[] arguments) throws InterruptedException {
        try {
            Path data = Files.createTempDirectory(Path.of(arguments[0]), "tapeloop-bench");
            try {
                serve(data, Topology.valueOf(arguments[1]), Integer.parseInt(arguments[2]), arguments[3]);
            } finally {
                Folders.delete(data);
            }
        } catch (IOException | ApplianceException | IllegalArgumentException e) {
            System.out.println(Causes.of(e));
        }
    }

    private static void serve(Path data, Topology topology, int drives, String fcoe)
            throws IOException, ApplianceException, InterruptedException {
        try (Appliance library = Appliance.builder()
                .data(data)
                .topology(topology)
                .drives(drives)
                .cartridges(drives)
                .fcoe(fcoe)
                .fibre(ANY_PORT)
                .http(ANY_PORT)
                .start()) {
            System.out.println(library.awaitReady(PATIENCE) ? attachment(library, fcoe) : "its ports did not come up");
            awaitEnd();
        }
    }

    private static String attachment(Appliance library, String fcoe) {
        return library.fibreAddress()
                .map(address -> HostLink.LOOP + Endpoint.format(address))
                .orElseGet(() -> HostLink.FCOE
                        + library.fcoeAddress().map(Endpoint::format).orElse(fcoe));
    }

    /** Ctrl-C reaches both processes. This one then holds its exit until the other has gone and the folder too. */
    private static void awaitEnd() throws IOException {
        Thread main = Thread.currentThread();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            try {
                main.join(PATIENCE.toMillis());
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }));
        System.in.transferTo(OutputStream.nullOutputStream());
    }
}
