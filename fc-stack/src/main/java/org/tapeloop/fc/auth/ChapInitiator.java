package org.tapeloop.fc.auth;

import java.security.MessageDigest;
import java.util.Optional;
import org.tapeloop.fc.statistics.Refusal;
import org.tapeloop.runtime.Scheduler;

/** A host's end. It begins a new transaction whenever one stalls, and whenever the target asks. */
final class ChapInitiator extends Authenticator {
    private enum Due {
        CHALLENGE,
        SUCCESS,
        NOTHING
    }

    private Due due = Due.NOTHING;

    /** What the target's DHCHAP_Success must hold. */
    private byte[] expected = {};

    ChapInitiator(Login login, DhChap settings, Scheduler scheduler) {
        super(login, settings, scheduler);
    }

    @Override
    void onDemand() {
        beginTransaction();
        transactionId++;
        due = Due.CHALLENGE;
        retry.start(RETRY_DELAY, this::onDemand);
        send(new AuthMessage.Negotiate(
                login.ownName(),
                settings.algorithms().hashes().stream()
                        .map(each -> each.identifier)
                        .toList(),
                settings.algorithms().groups().stream()
                        .map(each -> each.identifier)
                        .toList()));
    }

    @Override
    void onRestart() {
        onDemand();
    }

    @Override
    void onNegotiate(AuthMessage.Negotiate offer) {
        reject(AuthReject.INCORRECT_MESSAGE, Refusal.BAD_MESSAGE);
    }

    @Override
    boolean take(AuthMessage.Body body) {
        Due was = due;
        due = Due.NOTHING;
        if (was == Due.CHALLENGE && body instanceof AuthMessage.Challenge challenge) {
            onChallenge(challenge);
            return true;
        }
        if (was == Due.SUCCESS && body instanceof AuthMessage.Success success) {
            onSuccess(success);
            return true;
        }
        return false;
    }

    private void onChallenge(AuthMessage.Challenge theirs) {
        Optional<ChapHash> hash = settings.algorithms().hashes().stream()
                .filter(each -> each.identifier == theirs.hash() && each.bytes == theirs.challenge().length)
                .findFirst();
        Optional<DhGroup> group = settings.algorithms().groups().stream()
                .filter(each -> each.identifier == theirs.group())
                .findFirst();
        if (hash.isEmpty() || group.isEmpty() || !theirs.name().equals(login.otherName())) {
            reject(AuthReject.INCORRECT_PAYLOAD, Refusal.BAD_MESSAGE);
            return;
        }
        int id = transactionId;
        calculate(random -> answer(new Calculation(hash.get(), group.get(), id, random), theirs), Runnable::run);
    }

    /** On the worker. Returns what the port thread is to do. */
    private Runnable answer(Calculation own, AuthMessage.Challenge theirs) {
        byte[] key = own.agree(theirs.dhValue()).orElse(null);
        if (key == null) {
            return () -> reject(AuthReject.INCORRECT_PAYLOAD, Refusal.BAD_MESSAGE);
        }
        Secret library = settings.secrets().library();
        byte[] response = own.response(settings.secrets().host(), theirs.challenge(), key);
        byte[] wanted = library == null ? new byte[0] : own.response(library, own.challenge, key);
        return () -> {
            expected = wanted;
            due = Due.SUCCESS;
            send(new AuthMessage.Reply(response, own.dhValue, library == null ? new byte[0] : own.challenge));
        };
    }

    private void onSuccess(AuthMessage.Success success) {
        if (settings.secrets().library() == null) {
            succeed(false);
        } else if (MessageDigest.isEqual(expected, success.response())) {
            send(new AuthMessage.Success(new byte[0]), () -> succeed(true));
        } else {
            reject(AuthReject.AUTHENTICATION_FAILED, Refusal.WRONG_SECRET);
        }
    }
}
