package org.tapeloop.transport;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.security.SecureRandom;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.tapeloop.fc.auth.Calculator;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Worker;

/** Gives DH-CHAP a real thread and real randomness. */
public final class Calculators {
    private static final int IDLE_SECONDS = 5;

    private Calculators() {}

    /** A calculator whose thread exists only while there is work, so it needs no closing. It bounds its own queue. */
    public static Calculator forPortsOf(Scheduler owner) {
        Executor thread = new ThreadPoolExecutor(
                0,
                1,
                IDLE_SECONDS,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(),
                new DefaultThreadFactory("dh-chap", true));
        return new Calculator(Worker.on(thread, owner), new SecureRandom());
    }
}
