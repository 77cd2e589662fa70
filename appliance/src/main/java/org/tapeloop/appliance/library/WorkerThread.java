package org.tapeloop.appliance.library;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Worker;

/**
 * A device's worker. Logs and counts are written behind, each write when the last has reported back, so an empty queue
 * does not mean that all is stored. A job is unfinished here until its result has been handled.
 */
final class WorkerThread implements Worker, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(WorkerThread.class);
    private static final Duration LIMIT = Duration.ofSeconds(60);

    private final String device;
    private final ExecutorService thread;
    private final Worker worker;
    private int unfinished;

    WorkerThread(String device, Scheduler owner) {
        this.device = device;
        thread = Executors.newSingleThreadExecutor(task -> new Thread(task, device));
        worker = Worker.on(thread, owner);
    }

    @Override
    public <T> void submit(Callable<T> job, Consumer<T> onSuccess, Consumer<Exception> onFailure) {
        count(1);
        worker.submit(job, thenFinish(onSuccess), thenFinish(onFailure));
    }

    /** From another thread, while the owner's still runs: waits for every job, and for those that their results lead to. */
    synchronized void awaitIdle() {
        long end = System.nanoTime() + LIMIT.toNanos();
        try {
            while (unfinished > 0) {
                long left = end - System.nanoTime();
                if (left <= 0) {
                    LOG.error("{} is still at its disk work after {} s; the stop goes on", device, LIMIT.toSeconds());
                    return;
                }
                TimeUnit.NANOSECONDS.timedWait(this, left);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        // Under the lock no job comes in between. No interrupt: it would close a cartridge's files under a write.
        synchronized (this) {
            awaitIdle();
            thread.shutdown();
        }
    }

    private <T> Consumer<T> thenFinish(Consumer<T> handler) {
        return result -> {
            try {
                handler.accept(result);
            } finally {
                count(-1);
            }
        };
    }

    private synchronized void count(int change) {
        unfinished += change;
        if (unfinished == 0) {
            notifyAll();
        }
    }
}
