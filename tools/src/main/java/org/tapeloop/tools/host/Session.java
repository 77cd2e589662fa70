package org.tapeloop.tools.host;

import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.Device;
import org.tapeloop.host.LibraryClient;
import org.tapeloop.host.LoopHostLink;
import org.tapeloop.host.Survey;

/** One command's time on the link. It logs out when it is closed, and on Ctrl-C or SIGTERM. */
final class Session implements AutoCloseable {
    final BuiltInHost host;
    final Survey survey;

    private final HostCommand options;
    private final PrintWriter err;
    private final Thread onSignal = new Thread(this::interrupt, "interrupt");
    private volatile Supplier<String> aftermath = () -> "";

    Session(HostCommand options, PrintWriter err) throws IOException {
        this.options = options;
        this.err = err;
        Duration patience = options.patience();
        host = BuiltInHost.attach(options.link(), options.portName(), options.secrets(System.getenv()));
        survey = new Survey(host, patience);
        Runtime.getRuntime().addShutdownHook(onSignal);
    }

    LibraryClient library() throws IOException {
        return LibraryClient.find(this::await, options.library, this::note);
    }

    /** Waits for devices, and explains it if there are none at all. */
    List<Device> await(Predicate<List<Device>> enough) throws IOException {
        List<Device> found = survey.await(enough.or(devices -> host.isShutOut()));
        if (found.isEmpty()) {
            String why = survey.problems().values().stream()
                    .findFirst()
                    .or(() -> host.inspect(port -> port.security().failures()).stream()
                            .findFirst())
                    .orElse(
                            host.inspect(LocalPort::isOnline)
                                    ? "no target answered; if the library has an allow list, is "
                                            + host.inspect(
                                                    port -> port.identity().portName()) + " on it?"
                                    : "the link did not come up; is that the library's "
                                            + (options.link() instanceof LoopHostLink ? "--fibre" : "--fcoe")
                                            + " address?");
            throw new IOException("no library found at " + options.attach + ": " + why);
        }
        return found;
    }

    void note(String line) {
        err.println("tapeloop: " + line);
        err.flush();
    }

    /** Sets what to do after the logout if a signal comes. It returns the rest of the line that says so. */
    void onInterrupt(Supplier<String> tidy) {
        aftermath = tidy;
    }

    /** A JVM that is ended by a signal exits with 128 and the signal's number, unless it is halted with another. */
    private void interrupt() {
        host.close();
        note("interrupted" + aftermath.get());
        Runtime.getRuntime().halt(1);
    }

    @Override
    public void close() {
        host.close();
        try {
            Runtime.getRuntime().removeShutdownHook(onSignal);
        } catch (IllegalStateException exiting) {
            // The hook has the last word, and halts. What this thread would report is only the logout's doing.
            new CompletableFuture<Void>().join();
        }
    }
}
