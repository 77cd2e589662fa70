package org.tapeloop.fc.loop;

/** Receives a loop port's timings, for metrics. It is called from inside the port, and must not call the port. */
public interface LoopListener {
    LoopListener NONE = new LoopListener() {};

    /** An initialization has ended, {@code nanos} after its first LIP. The port may have got no address. */
    default void onInitialized(Lip reason, long nanos) {}

    /** The port has won arbitration, {@code waitNanos} after it first needed the loop. */
    default void onArbitrationWon(long waitNanos) {}
}
