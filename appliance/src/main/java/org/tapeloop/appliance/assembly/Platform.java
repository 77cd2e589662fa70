package org.tapeloop.appliance.assembly;

import io.netty.buffer.ByteBufAllocator;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import org.tapeloop.fc.auth.Calculator;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Worker;

/**
 * What a library runs on, real or virtual.
 *
 * @param scheduler owns the library's ports and devices
 * @param newWorker makes the worker of the drive with a name, or of {@link Devices#CHANGER_WORKER}
 * @param newCalculator makes DH-CHAP's calculator, and is called only if a host has a secret
 * @param calendar the date and time for the library's event log
 */
public record Platform(
        Scheduler scheduler,
        ByteBufAllocator allocator,
        Function<String, Worker> newWorker,
        Supplier<Calculator> newCalculator,
        InstantSource calendar) {

    /** One on which every run is the same: the date stands still, and DH-CHAP's challenges come from a fixed seed. */
    public static Platform repeatable(
            Scheduler scheduler, ByteBufAllocator allocator, Function<String, Worker> newWorker) {
        return new Platform(
                scheduler,
                allocator,
                newWorker,
                () -> new Calculator(newWorker.apply("dh-chap"), new Random(0)),
                InstantSource.fixed(Instant.EPOCH));
    }
}
