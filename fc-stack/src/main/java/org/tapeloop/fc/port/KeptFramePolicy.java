package org.tapeloop.fc.port;

import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.link.Link;

/**
 * Decides what becomes of the frames that a port's link has kept across a loop initialization. A frame for a port with
 * a login waits until that login has authenticated, because the other port discards what arrives before that.
 */
final class KeptFramePolicy {
    private KeptFramePolicy() {}

    /**
     * Discards this port's kept link service requests. The LIP has failed them and their senders ask again, and an old
     * FLOGI or DH-CHAP message would undo the new one. LOGO is kept, since nobody repeats it.
     */
    static void onLoopUp(Link link) {
        link.discardKept(frame -> isRequest(frame) && ElsCommand.ofRequest(frame) != ElsCommand.LOGO);
    }

    static void onOnline(Link link, Logins logins) {
        link.sendKept(frame -> !logins.isSuspended(frame.header().dId()));
    }

    static void onAuthenticated(Link link, int portId) {
        link.sendKept(frame -> frame.header().dId() == portId);
    }

    /** Discards the frames of a login that has ended, except replies to link services: one may answer the LOGO. */
    static void onLogout(Link link, int portId) {
        link.discardKept(
                frame -> frame.header().dId() == portId && frame.header().rCtl() != RCtl.ELS_REPLY);
        link.sendKept(frame -> frame.header().dId() == portId);
    }

    private static boolean isRequest(Frame frame) {
        int rCtl = frame.header().rCtl();
        return rCtl == RCtl.ELS_REQUEST || rCtl == RCtl.FC4_LS_REQUEST || rCtl == RCtl.UNSOLICITED_CONTROL;
    }
}
