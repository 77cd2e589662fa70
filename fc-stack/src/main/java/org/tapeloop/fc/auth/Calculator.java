package org.tapeloop.fc.auth;

import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.runtime.Worker;

/** Runs the DH-CHAP arithmetic of one thread's ports on a worker, so that no login can hold that thread up. */
public final class Calculator {
    static final int MAX_JOBS = 1024;

    private static final Logger LOG = LoggerFactory.getLogger(Calculator.class);

    private final Worker worker;
    private final RandomGenerator random;
    private int jobs;

    /** Only the worker draws from {@code random}, which must be unpredictable outside of a simulation. */
    public Calculator(Worker worker, RandomGenerator random) {
        this.worker = worker;
        this.random = random;
    }

    boolean isFull() {
        return jobs >= MAX_JOBS;
    }

    /** A job that is no longer wanted is skipped, so a port that starts over and over costs little. */
    <T> void run(BooleanSupplier wanted, Function<RandomGenerator, T> job, Consumer<T> then) {
        jobs++;
        worker.submit(
                () -> wanted.getAsBoolean() ? Optional.of(job.apply(random)) : Optional.<T>empty(),
                result -> {
                    jobs--;
                    result.filter(done -> wanted.getAsBoolean()).ifPresent(then);
                },
                failure -> {
                    jobs--;
                    // The transaction runs out of time, and nobody gets in.
                    LOG.error("DH-CHAP could not be calculated", failure);
                });
    }
}
