package org.tapeloop.tools.config;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.LoggerFactory;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.ApplianceException;
import org.tapeloop.tools.output.Logging;

/** The running libraries of a process. */
public final class Libraries implements AutoCloseable {
    private record Running(LibraryConfig config, Appliance appliance) {}

    private final List<Running> running = new ArrayList<>();

    private Libraries() {}

    static Libraries start(List<LibraryConfig> configs) throws ApplianceException {
        Libraries all = new Libraries();
        for (LibraryConfig config : configs) {
            try (Logging.Scope named = Logging.about(config.name())) {
                all.running.add(new Running(config, config.builder().start()));
            } catch (ApplianceException e) {
                throw all.stopAfter(new ApplianceException(config.about() + e.getMessage(), e));
            } catch (IllegalArgumentException e) {
                throw all.stopAfter(new IllegalArgumentException(config.about() + e.getMessage(), e));
            } catch (RuntimeException e) {
                throw all.stopAfter(e);
            }
        }
        return all;
    }

    private <T extends Exception> T stopAfter(T failure) {
        try {
            close();
        } catch (ApplianceException e) {
            LoggerFactory.getLogger(Libraries.class).error("Stopped, but {}", e.getMessage());
        }
        return failure;
    }

    /** What each serves, under its name if it has one. */
    public List<String> describe() {
        List<String> lines = new ArrayList<>();
        for (Running library : running) {
            if (!library.config.name().isEmpty()) {
                lines.add("[" + library.config.name() + "]");
            }
            lines.addAll(library.appliance.describe());
        }
        return lines;
    }

    /** Waits so long for each, and says whether all became ready. */
    public boolean awaitReady(Duration timeout) throws InterruptedException {
        for (Running library : running) {
            if (!library.appliance.awaitReady(timeout)) {
                return false;
            }
        }
        return true;
    }

    /** Stops all, whatever becomes of one; those that joined another's network go first. */
    @Override
    public void close() throws ApplianceException {
        ApplianceException failure = null;
        for (int i = running.size() - 1; i >= 0; i--) {
            Running library = running.get(i);
            try (Logging.Scope named = Logging.about(library.config.name())) {
                library.appliance.close();
            } catch (ApplianceException e) {
                String earlier = failure == null ? "" : failure.getMessage() + "; ";
                failure = new ApplianceException(earlier + library.config.about() + e.getMessage(), e);
            }
        }
        if (failure != null) {
            throw failure;
        }
    }
}
