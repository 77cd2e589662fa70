package org.tapeloop.fc.auth;

import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.random.RandomGenerator;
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
 * its own, which is accepted before it is looked at. A host is always the initiator and a target the responder, so
 * neither answers a challenge that it could have made. Fragmented and concatenated messages are left out.
 *
 * <pre>
 *   host                                    target
 *   AUTH_Negotiate    hashes, groups     →
 *                                        ←  DHCHAP_Challenge   C1, g^x
 *   DHCHAP_Reply      R1, g^y [, C2]     →
 *                                        ←  DHCHAP_Success     [R2]
 *   [DHCHAP_Success]                     →
 * </pre>
 */
public abstract sealed class Authenticator permits ChapInitiator, ChapResponder {
    /** From the first sign that a transaction is due to its success, however often it starts over. Our choice. */
    private static final Duration LIMIT = Duration.ofSeconds(20);

    static final Duration RETRY_DELAY = Duration.ofSeconds(4);

    /** Each holds an exchange. With this many for every login, the port still has room for commands. */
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
    final DhChap settings;
    final Timer retry;
    int transactionId;

    private final Timer deadline;

    /** Counts the transactions that have ended or been given up. The worker reads it. */
    private volatile int epoch;

    private boolean underWay;
    private int unanswered;

    Authenticator(Login login, DhChap settings, Scheduler scheduler) {
        this.login = login;
        this.settings = settings;
        retry = new Timer(scheduler);
        deadline = new Timer(scheduler);
    }

    public static Authenticator initiator(Login login, DhChap settings, Scheduler scheduler) {
        return new ChapInitiator(login, settings, scheduler);
    }

    public static Authenticator responder(Login login, DhChap settings, Scheduler scheduler) {
        return new ChapResponder(login, settings, scheduler);
    }

    /** A transaction is due: the login is new, or another port may have taken its address. */
    public final void demand() {
        abandon();
        startDeadline();
        onDemand();
    }

    /** Forgets what is under way, and waits for nothing. */
    public final void stop() {
        abandon();
        deadline.stop();
    }

    public final void receive(Request request) {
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
        boolean current = underWay && message.transactionId() == transactionId;
        AuthMessage.Body body = message.body();
        if (message.version() != AuthMessage.VERSION) {
            transactionId = message.transactionId();
            reject(AuthReject.UNSUPPORTED_VERSION, Refusal.BAD_MESSAGE);
        } else if (body instanceof AuthMessage.Negotiate offer) {
            transactionId = message.transactionId();
            onNegotiate(offer);
        } else if (body.equals(AuthReject.RESTART.body())) {
            if (current || !underWay) {
                onRestart();
            }
        } else if (current && body instanceof AuthMessage.Reject) {
            fail(Refusal.REJECTED);
        } else if (current && !take(body)) {
            reject(AuthReject.INCORRECT_MESSAGE, Refusal.BAD_MESSAGE);
        }
    }

    abstract void onDemand();

    abstract void onNegotiate(AuthMessage.Negotiate offer);

    abstract void onRestart();

    /** Goes on with the transaction, or returns false if that is not the message that is due. */
    abstract boolean take(AuthMessage.Body body);

    final void beginTransaction() {
        abandon();
        startDeadline();
        underWay = true;
    }

    private void startDeadline() {
        if (!deadline.isRunning()) {
            deadline.start(LIMIT, () -> fail(Refusal.TIMED_OUT));
        }
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // only the port thread writes it
    private void abandon() {
        epoch++;
        underWay = false;
        retry.stop();
    }

    final <T> void calculate(Function<RandomGenerator, T> job, Consumer<T> then) {
        int asked = epoch;
        settings.calculator().run(() -> asked == epoch, job, then);
    }

    final void send(AuthMessage.Body body) {
        send(body, () -> {});
    }

    /** A message that is left out, is lost, or meets a busy port, is made good by a new transaction. */
    final void send(AuthMessage.Body body, Runnable onAccepted) {
        if (unanswered >= MAX_UNANSWERED) {
            return;
        }
        unanswered++;
        int sent = epoch;
        login.send(new AuthMessage(AuthMessage.VERSION, transactionId, body).encode(), reply -> {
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

    final void succeed(boolean mutual) {
        stop();
        login.onProved(mutual);
    }

    final void reject(AuthReject codes, Refusal reason) {
        send(codes.body());
        fail(reason);
    }

    private void fail(Refusal reason) {
        stop();
        login.onFailed(reason);
    }
}
