package org.tapeloop.fc.port;

import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.exchange.ExchangeManager;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.link.TappedLink;
import org.tapeloop.fc.statistics.PortStatistics;

/** Checks each incoming frame's address, size and login, and hands those that pass to the port's exchanges. */
final class FrameFilter {
    private final LocalPort port;
    private final Link link;
    private final PortStatistics statistics;
    private final ExchangeManager exchanges;
    private final Logins logins;

    FrameFilter(LocalPort port) {
        this.port = port;
        link = port.link();
        statistics = port.statistics();
        exchanges = port.exchanges();
        logins = port.logins();
    }

    /** The caller releases the frame. */
    void receive(Frame frame) {
        statistics.frames.increment(TappedLink.Direction.RECEIVED);
        FrameHeader header = frame.header();
        if (!isAddressed(header)) {
            statistics.drops.increment(Drop.MISADDRESSED);
        } else if (frame.payloadBytes() > ServiceParameters.receiveBytes(link)) {
            statistics.drops.increment(Drop.OVERSIZED);
        } else if (header.type() == FcType.ELS ? !keepsLinkService(frame) : admits(frame)) {
            exchanges.receive(frame);
        }
    }

    /** A public NL_Port also answers private ports at its bare AL_PA, and a FLOGI's accept brings a new address. */
    private boolean isAddressed(FrameHeader header) {
        if (port.attachment() != Attachment.NONE && header.dId() == port.portId()) {
            return true;
        }
        LinkEvent.LoopUp loop = port.loop();
        if (header.sId() == PortId.F_PORT) {
            return loop == null || (header.dId() & 0xFF) == loop.alpa();
        }
        return loop != null && header.dId() == loop.alpa();
    }

    /**
     * Keeps a REC, RRQ or PRLI with the sender's other frames while it repeats DH-CHAP, since a busy host sends these
     * at any time. {@link LinkServices} checks the login for every link service that is not kept.
     */
    private boolean keepsLinkService(Frame frame) {
        return switch (ElsCommand.ofRequest(frame)) {
            case REC, RRQ, PRLI -> {
                RemotePort remote = logins.ofSender(frame.header());
                yield remote != null && remote.keep(frame);
            }
            default -> false;
        };
    }

    private boolean admits(Frame frame) {
        FrameHeader header = frame.header();
        if (PortId.isWellKnown(header.sId()) && header.type() != FcType.FCP) {
            return true;
        }
        RemotePort remote = logins.ofSender(header);
        if (remote == null) {
            logins.refuseNotLoggedIn(header);
            return false;
        }
        if (remote.isAdmitted() && !remote.isSuspended()) {
            return true;
        }
        if (!remote.isAdmitted() && header.type() == FcType.BLS) {
            // Let ABTS through: before it is admitted, the port's only exchanges are those of AUTH_ELS.
            return !remote.isSuspended();
        }
        if (!remote.keep(frame)) {
            statistics.drops.increment(Drop.NOT_AUTHENTICATED);
        }
        return false;
    }
}
