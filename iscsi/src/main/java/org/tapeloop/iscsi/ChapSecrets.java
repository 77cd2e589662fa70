package org.tapeloop.iscsi;

import org.jspecify.annotations.Nullable;

/** What an initiator and the library both know. */
public final class ChapSecrets {
    final String user;
    final byte[] initiator;
    final byte @Nullable [] target;

    /**
     * @param user the CHAP name that the initiator must give
     * @param target proves the library to an initiator that asks; null for one-way CHAP
     */
    public ChapSecrets(String user, byte[] initiator, byte @Nullable [] target) {
        this.user = user;
        this.initiator = initiator.clone();
        this.target = target == null ? null : target.clone();
    }
}
