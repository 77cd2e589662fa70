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
 * The DH-CHAP state of one port login. The first success admits the login. After a LIP the login stays suspended until
 * DH-CHAP succeeds again, because ADISC, PDISC and FAN show only names, which anyone can claim. The other port may go
 * on sending meanwhile, so its frames are kept and delivered afterwards.
 */
final class LoginAuthentication implements Authenticator.Login {
    /** Several bursts of write data. */
    private static final int MAX_KEPT_FRAMES = 512;

    private final LocalPort port;
    private final RemotePort remote;
    private final Authenticator authenticator;
    private final Queue<Frame> kept = new ArrayDeque<>();
    private Authentication state = Authentication.PENDING;
    private boolean demanded;

    LoginAuthentication(LocalPort port, RemotePort remote, DhChap settings) {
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

    /** Abandons the transaction under way, so that the next port at this address cannot finish it. */
    void interrupt() {
        demanded = false;
        state = Authentication.PENDING;
        authenticator.stop();
        kept.forEach(Frame::release);
        kept.clear();
    }

    /** Whether AUTH_ELS is accepted now. It is not between a LIP and the ADISC, PDISC or FAN that follows. */
    boolean takesMessages() {
        return demanded || !remote.isSuspended();
    }

    void receive(Request request) {
        authenticator.receive(request);
    }

    /** Retains the frame until the port has authenticated again. Returns false if the frame was not kept. */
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
