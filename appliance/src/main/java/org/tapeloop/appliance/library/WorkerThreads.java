package org.tapeloop.appliance.library;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.Map;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Worker;

/** A library's workers, each a thread of its own that is named after its device. */
public final class WorkerThreads implements AutoCloseable {
    private final Scheduler owner;
    private final Map<String, WorkerThread> workers = new LinkedHashMap<>();

    public WorkerThreads(Scheduler owner) {
        this.owner = owner;
    }

    /** The device's worker, which is made when it is first asked for. */
    public Worker of(String device) {
        return workers.computeIfAbsent(device, name -> new WorkerThread(name, owner));
    }

    void awaitIdle(String device) {
        requireNonNull(workers.get(device)).awaitIdle();
    }

    /** While the owner's thread still runs: waits for every job. */
    @Override
    public void close() {
        workers.values().forEach(WorkerThread::close);
    }
}
