package org.tapeloop.host;

import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;

/** The devices that a host can reach, while discovery may still be finding more. */
@FunctionalInterface
public interface Devices {
    /** Waits, up to a limit, until those that have been found are {@code enough}. Returns them in any case. */
    List<Device> await(Predicate<List<Device>> enough) throws IOException;
}
