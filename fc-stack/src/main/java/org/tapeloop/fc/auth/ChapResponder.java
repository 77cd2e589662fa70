package org.tapeloop.fc.auth;

import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.statistics.Refusal;
import org.tapeloop.runtime.Scheduler;

/** A target's end. It gives its own response only to a host whose response was right. */
final class ChapResponder extends Authenticator {
    /** Set while a DHCHAP_Reply is due. */
    private @Nullable Calculation challenged;

    private boolean confirmationDue;
    private boolean hasNegotiated;

    ChapResponder(Login login, DhChap settings, Scheduler scheduler) {
        super(login, settings, scheduler);
    }

    /** After a PLOGI the host knows that it must begin. Later it has to be told. */
    @Override
    void onDemand() {
        if (hasNegotiated) {
            send(AuthReject.RESTART.body());
            retry.start(RETRY_DELAY, this::onDemand);
        }
    }

    @Override
    void onRestart() {
        demand();
    }

    @Override
    void onNegotiate(AuthMessage.Negotiate offer) {
        beginTransaction();
        hasNegotiated = true;
        challenged = null;
        confirmationDue = false;
        Optional<ChapHash> hash = choose(settings.algorithms().hashes(), each -> each.identifier, offer.hashes());
        Optional<DhGroup> group = choose(settings.algorithms().groups(), each -> each.identifier, offer.groups());
        if (!offer.name().equals(login.otherName())) {
            reject(AuthReject.AUTHENTICATION_FAILED, Refusal.BAD_MESSAGE);
        } else if (offer.hashes().isEmpty() && offer.groups().isEmpty()) {
            reject(AuthReject.MECHANISM_NOT_USABLE, Refusal.NO_COMMON_ALGORITHM);
        } else if (hash.isEmpty()) {
            reject(AuthReject.HASH_NOT_USABLE, Refusal.NO_COMMON_ALGORITHM);
        } else if (group.isEmpty()) {
            reject(AuthReject.GROUP_NOT_USABLE, Refusal.NO_COMMON_ALGORITHM);
        } else {
            challenge(hash.get(), group.get());
        }
    }

    /** The library's order decides, so that whoever runs it has the last word. */
    private static <T> Optional<T> choose(List<T> own, ToIntFunction<T> identifier, List<Integer> offered) {
        return own.stream()
                .filter(each -> offered.contains(identifier.applyAsInt(each)))
                .findFirst();
    }

    private void challenge(ChapHash hash, DhGroup group) {
        int id = transactionId;
        calculate(random -> new Calculation(hash, group, id, random), own -> {
            challenged = own;
            send(new AuthMessage.Challenge(
                    login.ownName(), hash.identifier, group.identifier, own.challenge, own.dhValue));
        });
    }

    @Override
    boolean take(AuthMessage.Body body) {
        Calculation own = challenged;
        challenged = null;
        if (own != null && body instanceof AuthMessage.Reply reply) {
            calculate(random -> judge(own, reply), Runnable::run);
            return true;
        }
        if (confirmationDue && body instanceof AuthMessage.Success) {
            succeed(true);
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
            return () -> reject(AuthReject.INCORRECT_PAYLOAD, Refusal.BAD_MESSAGE);
        }
        if (!MessageDigest.isEqual(own.response(settings.secrets().host(), own.challenge, key), reply.response())) {
            return () -> reject(AuthReject.AUTHENTICATION_FAILED, Refusal.WRONG_SECRET);
        }
        if (!mutual) {
            return () -> {
                send(new AuthMessage.Success(new byte[0]));
                succeed(false);
            };
        }
        Secret secret = settings.secrets().library();
        if (secret == null) {
            return () -> reject(AuthReject.AUTHENTICATION_FAILED, Refusal.NO_LIBRARY_SECRET);
        }
        byte[] response = own.response(secret, reply.challenge(), key);
        return () -> {
            confirmationDue = true;
            send(new AuthMessage.Success(response));
        };
    }
}
