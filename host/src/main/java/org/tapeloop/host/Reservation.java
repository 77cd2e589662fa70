package org.tapeloop.host;

import static org.tapeloop.host.Futures.await;

import java.io.IOException;
import java.util.Optional;
import org.slf4j.LoggerFactory;

/** A drive that this host has reserved, until {@link #close}. Taking and closing it block. */
public record Reservation(TapeClient tape) implements AutoCloseable {
    /** Returns nothing if another host has reserved the drive. */
    public static Optional<Reservation> take(UnitClient drive) throws IOException {
        TapeClient tape = new TapeClient(drive);
        return await(tape.reserve()) ? Optional.of(new Reservation(tape)) : Optional.empty();
    }

    /** A failure is only logged: it undoes nothing, and a logout frees the drive too. */
    @Override
    public void close() {
        try {
            await(tape.release());
        } catch (IOException e) {
            LoggerFactory.getLogger(Reservation.class).debug("Could not release the drive", e);
        }
    }
}
