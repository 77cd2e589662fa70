package org.tapeloop.fc.fabric;

import org.tapeloop.fc.frame.Wwn;

/** The one place that decides who sees whom. Routing, the name server and RSCN all ask it. */
@FunctionalInterface
public interface Zoning {
    Zoning OPEN = (one, other) -> true;

    /** Must always give the same answer, and for both orders of the two port names. */
    boolean allows(Wwn one, Wwn other);

    /** Whether the port may see none of the library's ports. The switch logs that when the port logs in. */
    default boolean shutsOut(Wwn portName) {
        return false;
    }
}
