package org.tapeloop.fc.fabric;

import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.Logo;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.frame.Sof;

/**
 * LOGO on behalf of a port that has left the fabric. A target, or any port that sent no SCR, would otherwise keep
 * the login, its reservations and its stalled commands. This is our addition: no standard asks it of a switch.
 */
final class ProxyLogout {
    /** The highest OX_ID, which an originator reaches last, so that it is unlikely to be one of the departed port's. */
    private static final int OX_ID = 0xFFFE;

    private static final int F_CTL = FCtl.FIRST_SEQUENCE | FCtl.END_SEQUENCE | FCtl.SEQUENCE_INITIATIVE;

    private ProxyLogout() {}

    /**
     * Tracks which ports are logged in with each other. AUTH_ELS and PRLI count as well as PLOGI, because a LOGO may
     * have crossed the PLOGI.
     */
    static void observe(NxPort source, NxPort destination, Frame frame) {
        ElsCommand command = ElsCommand.ofRequest(frame);
        if (command == ElsCommand.PLOGI || command == ElsCommand.AUTH_ELS || command == ElsCommand.PRLI) {
            source.partners.add(destination);
            destination.partners.add(source);
        } else if (command == ElsCommand.LOGO) {
            source.partners.remove(destination);
            destination.partners.remove(source);
        }
    }

    static boolean isRequest(Frame frame) {
        return frame.header().oxId() == OX_ID && ElsCommand.ofRequest(frame) == ElsCommand.LOGO;
    }

    static Frame request(NxPort departed, NxPort partner) {
        partner.proxyLogouts++;
        FrameHeader header = new FrameHeader(
                RCtl.ELS_REQUEST,
                partner.portId,
                0,
                departed.portId,
                FcType.ELS,
                F_CTL,
                0,
                0,
                0,
                OX_ID,
                FrameHeader.UNASSIGNED,
                0);
        return new Frame(Sof.I3, header, new Logo(departed.portId, departed.portName).encode(), Eof.T);
    }

    /** Whether this is the reply to a proxy LOGO. The switch discards it, since the port may be back at its address. */
    static boolean takesReply(NxPort source, FrameHeader header) {
        if (source.proxyLogouts == 0 || header.rCtl() != RCtl.ELS_REPLY || header.oxId() != OX_ID) {
            return false;
        }
        source.proxyLogouts--;
        return true;
    }
}
