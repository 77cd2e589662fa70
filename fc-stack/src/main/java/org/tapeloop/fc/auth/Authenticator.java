package org.tapeloop.fc.auth;

import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.exchange.Request;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.statistics.Refusal;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/**
 * One end of DH-CHAP for one port login, through any number of transactions. Each message is an AUTH_ELS request of
 * its own, which is accepted before it is looked at. Fragmented and concatenated messages are left out.
 *
 * <pre>
 *   initiator                               responder
 *   AUTH_Negotiate    hashes, groups     →
 *                                        ←  DHCHAP_Challenge   C1, g^x
 *   DHCHAP_Reply      R1, g^y [, C2]     →
 *                                        ←  DHCHAP_Success     [R2]
 *   [DHCHAP_Success]                     →
 * </pre>
 *
 * <p>The host begins a login's first transaction, and either end may begin a later one. If both do at once, the
 * host's goes on, as the Emulex driver has it. Each end only ever responds with its own secret, so a challenge that is
 * sent back to its maker gains nothing.
 */
public final class Authenticator {
    /** The time allowed from when a transaction is first due until it succeeds, restarts included. Our choice. */
    private static final Duration LIMIT = Duration.ofSeconds(20);

    private static final Duration RETRY_DELAY = Duration.ofSeconds(4);

    /** The most unanswered messages for one login. Each holds an exchange, and the port needs room for commands. */
    private static final int MAX_UNANSWERED = 6;

    /** The port login that it works for. */
    public interface Login {
        Wwn ownName();

        Wwn otherName();

        void send(ByteBuf payload, Consumer<Reply> then);

        void onProved(boolean mutual);

        /** The login must end. */
        void onFailed(Refusal reason);
    }

    final Login login;

    private final boolean host;
    private final DhChap settings;
    private final Timer retry;
    private final Timer deadline;

    /** Counts the transactions that have ended or been given up. The worker reads it. */
    private volatile int epoch;

    private @Nullable Transaction transaction;
    private int transactionId;
    private int unanswered;

    /** The hash and the group of the last transaction that succeeded. */
    private @Nullable Algorithms proven;

    /** Whether the host, in the last transaction that it began, asked the library to prove itself too. */
    private boolean mutual;

    /** Whether the host can only be the initiator, as {@link FirstReleaseHost} explains. */
    private boolean hostOnlyInitiates;

    /** Makes the host's end or the library's. */
    public Authenticator(boolean host, Login login, DhChap settings, Scheduler scheduler) {
        this.host = host;
        this.login = login;
        this.settings = settings;
        retry = new Timer(scheduler);
        deadline = new Timer(scheduler);
    }

    /**
     * A transaction is due: the login is new, or another port may have taken its address.
     *
     * <p>A library port does not begin with a host that has never proved itself, since the initiator gives its response
     * first. To a host that has, it offers only the hash and group used last time. The Emulex driver rejects a list
     * with a hash that it does not know, and an impostor at the address should not get to choose a weaker one.
     */
    public void demand() {
        abandon();
        startDeadline();
        Algorithms offer = host ? settings.algorithms() : proven;
        if (hostOnlyInitiates) {
            retry.start(RETRY_DELAY, this::demand);
            send(AuthReject.RESTART.body());
        } else if (offer != null) {
            transactionId++;
            ChapInitiator initiator = new ChapInitiator(this, offer);
            transaction = initiator;
            retry.start(RETRY_DELAY, this::demand);
            initiator.start();
        }
    }

    /** Forgets what is under way, and waits for nothing. */
    public void stop() {
        abandon();
        deadline.stop();
    }

    public void receive(Request request) {
        if (settings.calculator().isFull()) {
            request.reject(LsRjt.BUSY);
            return;
        }
        request.accept(ElsCommand.LS_ACC.payload());
        try {
            dispatch(AuthMessage.read(request.payload()));
        } catch (MalformedFrameException e) {
            reject(AuthReject.INCORRECT_PAYLOAD, Refusal.BAD_MESSAGE);
        }
    }

    /** What belongs to no transaction, or to one that was given up, is dropped. */
    private void dispatch(AuthMessage message) {
        Transaction current = message.transactionId() == transactionId ? transaction : null;
        AuthMessage.Body body = message.body();
        if (message.version() != AuthMessage.VERSION) {
            transactionId = message.transactionId();
            reject(AuthReject.UNSUPPORTED_VERSION, Refusal.BAD_MESSAGE);
        } else if (body instanceof AuthMessage.Negotiate offer) {
            onNegotiate(offer, message.transactionId());
        } else if (body.equals(AuthReject.RESTART.body())) {
            if (current != null || transaction == null) {
                demand();
            }
        } else if (current == null || body.equals(AuthReject.ALREADY_STARTED.body())) {
            // After "already started" the other end's own AUTH_Negotiate comes, or has come.
            return;
        } else if (body instanceof AuthMessage.Reject) {
            fail(Refusal.REJECTED);
        } else if (!current.take(body)) {
            reject(AuthReject.INCORRECT_MESSAGE, Refusal.BAD_MESSAGE);
        }
    }

    private void onNegotiate(AuthMessage.Negotiate offer, int id) {
        if (host && transaction instanceof ChapInitiator) {
            send(id, AuthReject.ALREADY_STARTED.body(), () -> {});
            return;
        }
        abandon();
        startDeadline();
        transactionId = id;
        hostOnlyInitiates = !host && FirstReleaseHost.made(offer);
        ChapResponder responder = new ChapResponder(this);
        transaction = responder;
        if (host) {
            // The library may have given this transaction up, and would not say so.
            retry.start(RETRY_DELAY, this::demand);
        }
        responder.start(offer, settings.algorithms());
    }

    boolean isHost() {
        return host;
    }

    int transactionId() {
        return transactionId;
    }

    /** Null at a library that has no secret of its own for this host. */
    @Nullable
    Secret ownSecret() {
        return host ? settings.secrets().host() : settings.secrets().library();
    }

    /** Null at a host that does not ask the library to prove itself. */
    @Nullable
    Secret otherSecret() {
        return host ? settings.secrets().library() : settings.secrets().host();
    }

    private void startDeadline() {
        if (!deadline.isRunning()) {
            deadline.start(LIMIT, () -> fail(Refusal.TIMED_OUT));
        }
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // only the port thread writes it
    private void abandon() {
        epoch++;
        transaction = null;
        retry.stop();
    }

    <T> void calculate(Function<RandomGenerator, T> job, Consumer<T> then) {
        int asked = epoch;
        settings.calculator().run(() -> asked == epoch, job, then);
    }

    void send(AuthMessage.Body body) {
        send(body, () -> {});
    }

    void send(AuthMessage.Body body, Runnable onAccepted) {
        send(transactionId, body, onAccepted);
    }

    /**
     * Sends a message, unless too many are unanswered. If it is not sent, is lost or meets a busy port, a new
     * transaction follows.
     */
    private void send(int id, AuthMessage.Body body, Runnable onAccepted) {
        if (unanswered >= MAX_UNANSWERED) {
            return;
        }
        unanswered++;
        int sent = epoch;
        login.send(new AuthMessage(AuthMessage.VERSION, id, body).encode(), reply -> {
            unanswered--;
            if (sent != epoch) {
                return;
            }
            if (reply instanceof Reply.Accepted) {
                onAccepted.run();
            } else if (reply instanceof Reply.Rejected rejected && rejected.reason() != LsRjt.BUSY.reason()) {
                fail(Refusal.REJECTED);
            }
        });
    }

    void succeed(Calculation used, boolean bothResponded) {
        if (host == (transaction instanceof ChapInitiator)) {
            mutual = bothResponded;
        }
        proven = new Algorithms(List.of(used.hash), List.of(used.group));
        stop();
        login.onProved(mutual);
    }

    void reject(AuthReject codes, Refusal reason) {
        send(codes.body());
        fail(reason);
    }

    void fail(Refusal reason) {
        stop();
        login.onFailed(reason);
    }
}
