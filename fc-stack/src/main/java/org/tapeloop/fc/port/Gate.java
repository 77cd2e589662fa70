package org.tapeloop.fc.port;

import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.auth.Algorithms;
import org.tapeloop.fc.auth.Calculator;
import org.tapeloop.fc.auth.DhChap;
import org.tapeloop.fc.auth.Secrets;
import org.tapeloop.fc.frame.Wwn;

/** Who may log in with a port, and on what terms. It is asked at logins, and never for a frame of a command. */
public interface Gate {
    Gate OPEN = new Gate() {};

    default boolean admits(Wwn portName) {
        return true;
    }

    /** Whether that port may use TPRLO and LINIT, which reach past its own logical units. */
    default boolean isUnrestricted(Wwn portName) {
        return true;
    }

    /** Null if there is no secret for that port. The name is null when this port begins a login without knowing it. */
    default @Nullable DhChap dhChapWith(@Nullable Wwn portName) {
        return null;
    }

    /** Whether the port takes RSCNs, even as a target, as a sign that an authenticated address may have changed hands. */
    default boolean watchesFabric() {
        return false;
    }

    /** A host's gate. It insists on DH-CHAP only if that is mutual, since only then does it learn anything by it. */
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
