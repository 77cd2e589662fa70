package org.tapeloop.lab.observe;

import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.fcp.FcpCmnd;
import org.tapeloop.fc.frame.Wwn;

/** What the first frame of an exchange asked for. The exchange's later frames mean little without it. */
public sealed interface Request {
    /** The SCSI command that the exchange carries, or that its REC or SRR asks about. */
    default ObservedFrame.@Nullable Command command() {
        return null;
    }

    default ElsCommand service() {
        return ElsCommand.UNKNOWN;
    }

    /** The request passed before the tracker began, has been forgotten, or could not be read. */
    record Unknown() implements Request {}

    /**
     * An extended link service, or SRR.
     *
     * @param code the command code, which {@code service} may have no constant for
     * @param sender the port name in a login or an ADISC
     */
    record LinkService(
            ElsCommand service, int code, @Nullable Wwn sender, ObservedFrame.@Nullable Command command)
            implements Request {}

    /** A request to a server of the fabric, such as the name server. */
    record CommonTransport(int server, int code) implements Request {}

    /**
     * An FCP_CMND.
     *
     * @param toChanger an earlier INQUIRY showed that its unit is a medium changer
     * @param command null for task management
     */
    record Fcp(FcpCmnd cmnd, boolean toChanger, ObservedFrame.@Nullable Command command) implements Request {}
}
