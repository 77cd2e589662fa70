package org.tapeloop.fc.auth;

import java.util.List;

/**
 * Recognizes the built-in host of Tapeloop's first release. That host cannot be the responder: it logs out when it gets
 * an AUTH_Negotiate, which would end its backup at every LIP. A library asks it for a new transaction with AUTH_Reject
 * 02/08, "restart", instead. It is known by its offer, which is always the same and is not {@link Algorithms#HOST}.
 */
final class FirstReleaseHost {
    private static final List<Integer> HASHES = List.of(9, 8, 7, 6, 5);
    private static final List<Integer> GROUPS = List.of(4, 3, 1, 0);

    private FirstReleaseHost() {}

    static boolean made(AuthMessage.Negotiate offer) {
        return offer.hashes().equals(HASHES) && offer.groups().equals(GROUPS);
    }
}
