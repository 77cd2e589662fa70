package org.tapeloop.appliance.library;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.tapeloop.runtime.Worker;
import org.tapeloop.transport.PortThread;

class WorkerThreadTest {
    private static final int WRITES = 1000;

    private final AtomicInteger tried = new AtomicInteger();

    @Test
    void closingWaitsForTheJobsThatResultsAndFailuresLeadTo() {
        try (PortThread owner = new PortThread("owner")) {
            try (WorkerThread worker = new WorkerThread("changer", owner)) {
                owner.run(() -> writeBehind(worker));
            }
            assertThat(tried).hasValue(WRITES);
        }
    }

    private void writeBehind(Worker worker) {
        if (tried.get() < WRITES) {
            worker.submit(
                    () -> {
                        if (tried.incrementAndGet() % 2 == 0) {
                            throw new IOException("every other write fails");
                        }
                        return true;
                    },
                    written -> writeBehind(worker),
                    e -> writeBehind(worker));
        }
    }
}
