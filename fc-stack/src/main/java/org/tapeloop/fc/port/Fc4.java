package org.tapeloop.fc.port;

import org.tapeloop.fc.els.ProcessPage;
import org.tapeloop.fc.els.Rscn;
import org.tapeloop.fc.exchange.Request;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.statistics.LogoutCause;

/** The upper level protocol on a port: the FCP target or the FCP initiator. */
public interface Fc4 {
    Fc4Role role();

    /** Whether the port registers with the name server after FLOGI. An adapter leaves that to its driver. */
    default boolean registersWithNameServer() {
        return true;
    }

    /** The port can send, for the first time or again after a LIP. */
    default void onOnline() {}

    /** A port login has been made, by either end, and has passed DH-CHAP if it must. */
    void onLogin(RemotePort remote);

    /**
     * A port login has ended, and its exchanges are already closed. If the login was never admitted, its port name is
     * unverified.
     */
    void onLogout(RemotePort remote, LogoutCause cause);

    /** A suspended login has authenticated, and can carry frames again. */
    default void onAuthenticated(RemotePort remote) {}

    /** A reset LIP has ended every login. */
    default void onLinkReset() {}

    default void onStateChange(Rscn change) {}

    /** Answers a PRLI page of this FC-4's type. The image pair works from the moment that this returns. */
    ProcessPage onProcessLogin(RemotePort remote, ProcessPage request);

    /** Ends the image pair, and says whether there was one. */
    boolean onProcessLogout(RemotePort remote);

    /** A global TPRLO: ends every image pair. */
    void onGlobalProcessLogout();

    /** Receives the first frame of a new exchange. The caller releases the frame. */
    void onNewExchange(RemotePort remote, Frame first);

    /** Answers REC or an FC-4 link service. */
    void onRecoveryRequest(RemotePort remote, Request request) throws MalformedFrameException;
}
