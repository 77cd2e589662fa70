package org.tapeloop.fc.port;

import io.netty.buffer.ByteBuf;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;
import org.tapeloop.fc.auth.Authenticator;
import org.tapeloop.fc.auth.DhChap;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.exchange.Request;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.statistics.LoginKind;
import org.tapeloop.fc.statistics.Refusal;

/**
 * Ties DH-CHAP to one port login. The login is admitted by the first success. ADISC, PDISC and FAN show only names,
 * which anyone can give, so after a LIP it stays suspended until there has been another. The other port does not know
 * that, and what it sends meanwhile is kept for it.
 */
final class Proof implements Authenticator.Login {
    /** Several bursts of write data. */
    private static final int MAX_KEPT_FRAMES = 512;

    private final LocalPort port;
    private final RemotePort remote;
    private final Authenticator authenticator;
    private final Queue<Frame> kept = new ArrayDeque<>();
    private Authentication state = Authentication.PENDING;
    private boolean demanded;

    Proof(LocalPort port, RemotePort remote, DhChap settings) {
        this.port = port;
        this.remote = remote;
        authenticator = new Authenticator(port.fc4().role() != Fc4Role.TARGET, this, settings, port.scheduler());
    }

    Authentication state() {
        return state;
    }

    boolean isDemanded() {
        return demanded;
    }

    void demand() {
        if (!demanded) {
            demanded = true;
            state = Authentication.PENDING;
            authenticator.demand();
        }
    }

    /** Half a transaction must not be finished by whoever has the address next. */
    void interrupt() {
        demanded = false;
        state = Authentication.PENDING;
        authenticator.stop();
        kept.forEach(Frame::release);
        kept.clear();
    }

    /** Not between a LIP and the ADISC, PDISC or FAN that follows it. */
    boolean takesMessages() {
        return demanded || !remote.isSuspended();
    }

    void receive(Request request) {
        authenticator.receive(request);
    }

    /** Keeps a borrowed frame until the port has authenticated again, or says that it does not. */
    boolean keep(Frame frame) {
        if (!demanded || !remote.isAdmitted() || kept.size() >= MAX_KEPT_FRAMES) {
            return false;
        }
        frame.retain();
        return kept.add(frame);
    }

    @Override
    public Wwn ownName() {
        return port.identity().portName();
    }

    @Override
    public Wwn otherName() {
        return remote.portName();
    }

    @Override
    public void send(ByteBuf payload, Consumer<Reply> then) {
        port.request(remote.route(), payload, then);
    }

    @Override
    public void onProved(boolean mutual) {
        demanded = false;
        state = mutual ? Authentication.MUTUAL : Authentication.ONE_WAY;
        port.statistics().logins.increment(LoginKind.DH_CHAP);
        port.logins().proved(remote);
        while (!kept.isEmpty() && !demanded) {
            Frame frame = kept.remove();
            try {
                port.exchanges().receive(frame);
            } finally {
                frame.release();
            }
        }
    }

    @Override
    public void onFailed(Refusal reason) {
        port.security().refuse(remote, reason);
        port.logins().logout(remote.portId(), () -> {});
    }
}
