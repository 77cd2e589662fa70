package org.tapeloop.fc.auth;

import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.statistics.Refusal;

/**
 * The end that answers AUTH_Negotiate. It gives its own response only after it has checked the initiator's. A host that
 * has no secret for the library skips that check, as it does when it is the initiator.
 */
final class ChapResponder implements Transaction {
    private final Authenticator port;

    /** Set while a DHCHAP_Reply is due. */
    private @Nullable Calculation challenged;

    /** Set while the initiator's DHCHAP_Success is due. */
    private @Nullable Calculation answered;

    ChapResponder(Authenticator port) {
        this.port = port;
    }

    void start(AuthMessage.Negotiate offer, Algorithms own) {
        Optional<ChapHash> hash = choose(own.hashes(), each -> each.identifier, offer.hashes());
        Optional<DhGroup> group = choose(own.groups(), each -> each.identifier, offer.groups());
        if (!offer.name().equals(port.login.otherName())) {
            port.reject(AuthReject.AUTHENTICATION_FAILED, Refusal.BAD_MESSAGE);
        } else if (offer.hashes().isEmpty() && offer.groups().isEmpty()) {
            port.reject(AuthReject.MECHANISM_NOT_USABLE, Refusal.NO_COMMON_ALGORITHM);
        } else if (hash.isEmpty()) {
            port.reject(AuthReject.HASH_NOT_USABLE, Refusal.NO_COMMON_ALGORITHM);
        } else if (group.isEmpty()) {
            port.reject(AuthReject.GROUP_NOT_USABLE, Refusal.NO_COMMON_ALGORITHM);
        } else {
            challenge(hash.get(), group.get());
        }
    }

    /** Chooses by the responder's order of preference, so that the library's configuration decides. */
    private static <T> Optional<T> choose(List<T> own, ToIntFunction<T> identifier, List<Integer> offered) {
        return own.stream()
                .filter(each -> offered.contains(identifier.applyAsInt(each)))
                .findFirst();
    }

    private void challenge(ChapHash hash, DhGroup group) {
        int id = port.transactionId();
        port.calculate(random -> new Calculation(hash, group, id, random), own -> {
            challenged = own;
            port.send(new AuthMessage.Challenge(
                    port.login.ownName(), hash.identifier, group.identifier, own.challenge, own.dhValue));
        });
    }

    @Override
    public boolean take(AuthMessage.Body body) {
        Calculation own = challenged;
        challenged = null;
        if (own != null && body instanceof AuthMessage.Reply reply) {
            port.calculate(random -> judge(own, reply), Runnable::run);
            return true;
        }
        if (answered != null && body instanceof AuthMessage.Success) {
            port.succeed(answered, true);
            return true;
        }
        return false;
    }

    /** On the worker. Returns what the port thread is to do. */
    private Runnable judge(Calculation own, AuthMessage.Reply reply) {
        boolean mutual = reply.challenge().length > 0;
        boolean fits =
                reply.response().length == own.hash.bytes && (!mutual || reply.challenge().length == own.hash.bytes);
        boolean reflected = Arrays.equals(reply.challenge(), own.challenge)
                || (own.dhValue.length > 0 && Arrays.equals(reply.dhValue(), own.dhValue));
        byte[] key = fits && !reflected ? own.agree(reply.dhValue()).orElse(null) : null;
        if (key == null) {
            return () -> port.reject(AuthReject.INCORRECT_PAYLOAD, Refusal.BAD_MESSAGE);
        }
        Secret other = port.otherSecret();
        if (other != null && !MessageDigest.isEqual(own.response(other, own.challenge, key), reply.response())) {
            return () -> port.reject(AuthReject.AUTHENTICATION_FAILED, Refusal.WRONG_SECRET);
        }
        if (!mutual) {
            return () -> {
                port.send(new AuthMessage.Success(new byte[0]));
                port.succeed(own, false);
            };
        }
        if (port.ownSecret() == null) {
            return () -> port.reject(AuthReject.AUTHENTICATION_FAILED, Refusal.NO_LIBRARY_SECRET);
        }
        byte[] response = own.response(port.ownSecret(), reply.challenge(), key);
        return () -> {
            answered = own;
            port.send(new AuthMessage.Success(response));
        };
    }
}
