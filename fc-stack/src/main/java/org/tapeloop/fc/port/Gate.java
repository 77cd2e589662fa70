package org.tapeloop.fc.port;

import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.auth.Algorithms;
import org.tapeloop.fc.auth.Calculator;
import org.tapeloop.fc.auth.DhChap;
import org.tapeloop.fc.auth.Secrets;
import org.tapeloop.fc.frame.Wwn;

/**
 * Decides which ports may log in, and whether they must use DH-CHAP. It is consulted for logins and link services,
 * never for the frames of a command.
 */
public interface Gate {
    Gate OPEN = new Gate() {};

    default boolean admits(Wwn portName) {
        return true;
    }

    /** Whether that port may send TPRLO and LINIT, which affect other hosts. */
    default boolean isUnrestricted(Wwn portName) {
        return true;
    }

    /**
     * The DH-CHAP settings for that port, or null if it has no secret. {@code portName} is null when this port sends
     * PLOGI to an address whose name it does not know yet.
     */
    default @Nullable DhChap dhChapWith(@Nullable Wwn portName) {
        return null;
    }

    /**
     * Whether the port, even as a target, registers for RSCNs and repeats DH-CHAP with the addresses that they name.
     * Another port may have taken such an address.
     */
    default boolean watchesFabric() {
        return false;
    }

    /**
     * The policy of a host. It requires DH-CHAP only if it has the library's secret, since one-way DH-CHAP proves
     * nothing to the host.
     */
    static Gate authenticating(Secrets secrets, Calculator calculator) {
        DhChap dhChap = new DhChap(secrets, Algorithms.HOST, secrets.library() != null, calculator);
        return new Gate() {
            @Override
            public DhChap dhChapWith(@Nullable Wwn portName) {
                return dhChap;
            }

            @Override
            public boolean watchesFabric() {
                return dhChap.required();
            }
        };
    }
}
