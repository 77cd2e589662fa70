package org.tapeloop.lab.observe;

import io.netty.buffer.ByteBuf;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.ExchangeAddress;
import org.tapeloop.fc.fcp.Srr;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.RCtl;

/**
 * Says which exchange a frame belongs to. An id packs the originator's address, the responder's and the OX_ID into a
 * {@code long}, so that it can be worked out for every frame without allocating.
 */
public final class ExchangeId {
    private ExchangeId() {}

    /** A FLOGI's accept goes to another address than the FLOGI came from, so that address is left out. */
    public static long of(long originatorId, long responderId, int oxId) {
        return (responderId == PortId.F_PORT ? 0 : originatorId) << 40 | responderId << 16 | oxId;
    }

    public static long of(FrameHeader header) {
        return header.has(FCtl.RESPONDER)
                ? of(header.dId(), header.sId(), header.oxId())
                : of(header.sId(), header.dId(), header.oxId());
    }

    /** The exchange that a REC, SRR or RRQ asks about. */
    public static long subjectOf(FrameHeader request, ByteBuf payload) throws MalformedFrameException {
        if (ElsCommand.of(payload) == ElsCommand.SRR) {
            return of(request.sId(), request.dId(), Srr.read(payload).oxId());
        }
        ExchangeAddress subject = ExchangeAddress.read(payload);
        return subject.originatorId() == request.dId()
                ? of(request.dId(), request.sId(), subject.oxId())
                : of(request.sId(), request.dId(), subject.oxId());
    }

    /** Whether the frame is a request that begins an exchange. An ABTS is not: it joins the exchange that it aborts. */
    public static boolean isOpenedBy(FrameHeader header) {
        return switch (header.rCtl()) {
            case RCtl.UNSOLICITED_COMMAND, RCtl.UNSOLICITED_CONTROL, RCtl.ELS_REQUEST, RCtl.FC4_LS_REQUEST -> true;
            default -> false;
        };
    }
}
