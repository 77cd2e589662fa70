package org.tapeloop.fc.auth;

import java.security.MessageDigest;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.statistics.Refusal;

/** The end that sends AUTH_Negotiate. It challenges the other end in turn if it knows that end's secret. */
final class ChapInitiator implements Transaction {
    /**
     * What is known once DHCHAP_Reply has been sent.
     *
     * @param right the response that DHCHAP_Success must hold, or null if none was asked for
     * @param withOwnSecret the response that this end's own secret would give
     */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Expected(Calculation own, byte @Nullable [] right, byte[] withOwnSecret) {}

    private final Authenticator port;
    private final Algorithms offer;
    private boolean challengeDue = true;
    private @Nullable Expected expected;

    ChapInitiator(Authenticator port, Algorithms offer) {
        this.port = port;
        this.offer = offer;
    }

    void start() {
        port.send(new AuthMessage.Negotiate(
                port.login.ownName(),
                offer.hashes().stream().map(each -> each.identifier).toList(),
                offer.groups().stream().map(each -> each.identifier).toList()));
    }

    @Override
    public boolean take(AuthMessage.Body body) {
        if (challengeDue && body instanceof AuthMessage.Challenge challenge) {
            challengeDue = false;
            onChallenge(challenge);
            return true;
        }
        Expected due = expected;
        if (due != null && body instanceof AuthMessage.Success success) {
            expected = null;
            onSuccess(due, success.response());
            return true;
        }
        return false;
    }

    private void onChallenge(AuthMessage.Challenge theirs) {
        Optional<ChapHash> hash = offer.hashes().stream()
                .filter(each -> each.identifier == theirs.hash() && each.bytes == theirs.challenge().length)
                .findFirst();
        Optional<DhGroup> group = offer.groups().stream()
                .filter(each -> each.identifier == theirs.group())
                .findFirst();
        if (hash.isEmpty() || group.isEmpty() || !theirs.name().equals(port.login.otherName())) {
            port.reject(AuthReject.INCORRECT_PAYLOAD, Refusal.BAD_MESSAGE);
            return;
        }
        int id = port.transactionId();
        port.calculate(random -> answer(new Calculation(hash.get(), group.get(), id, random), theirs), Runnable::run);
    }

    /** On the worker. Returns what the port thread is to do. */
    private Runnable answer(Calculation own, AuthMessage.Challenge theirs) {
        byte[] key = own.agree(theirs.dhValue()).orElse(null);
        if (key == null) {
            return () -> port.reject(AuthReject.INCORRECT_PAYLOAD, Refusal.BAD_MESSAGE);
        }
        Secret other = port.otherSecret();
        byte[] response = own.response(port.ownSecret(), theirs.challenge(), key);
        Expected wanted = new Expected(
                own,
                other == null ? null : own.response(other, own.challenge, key),
                own.response(port.ownSecret(), own.challenge, key));
        return () -> {
            expected = wanted;
            port.send(new AuthMessage.Reply(response, own.dhValue, other == null ? new byte[0] : own.challenge));
        };
    }

    private void onSuccess(Expected due, byte[] response) {
        if (due.right == null) {
            port.succeed(due.own, false);
        } else if (MessageDigest.isEqual(due.right, response)) {
            port.send(new AuthMessage.Success(new byte[0]), () -> port.succeed(due.own, true));
        } else if (!port.isHost() && MessageDigest.isEqual(due.withOwnSecret, response)) {
            // The Emulex driver of illumos answers an N_Port so. That proves nothing about the host, but AUTH_Reject
            // would take it offline, and after a bare LOGO it can log in and authenticate as the initiator.
            port.fail(Refusal.OWN_SECRET);
        } else {
            port.reject(AuthReject.AUTHENTICATION_FAILED, Refusal.WRONG_SECRET);
        }
    }
}
