package org.tapeloop.iscsi;

import org.jspecify.annotations.Nullable;

/** Says which initiators get in. Their names are in lower case. */
public interface Gate {
    Gate OPEN = new Gate() {
        @Override
        public boolean knows(String initiator) {
            return true;
        }

        @Override
        public boolean admits(String initiator, String port) {
            return true;
        }

        @Override
        public @Nullable ChapSecrets secretsOf(String initiator) {
            return null;
        }
    };

    /** Whether it may log in at all, if only for discovery. */
    boolean knows(String initiator);

    /** Whether it may see, and log in to, the target of that port of the library. */
    boolean admits(String initiator, String port);

    /** Null for an initiator that is taken at its word. */
    @Nullable
    ChapSecrets secretsOf(String initiator);
}
