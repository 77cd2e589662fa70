package org.tapeloop.fc.exchange;

import io.netty.buffer.ByteBuf;
import org.tapeloop.fc.els.LoginParameters;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.statistics.Outcome;

/**
 * A link service or CT request that has arrived. It is answered, if at all, during the call that delivers it, so it
 * needs no place in the exchange table and can be answered even when that is full.
 */
public final class Request {
    private final ExchangeManager manager;
    private final Service service;
    private final FrameHeader header;
    private final ByteBuf payload;

    Request(ExchangeManager manager, Service service, FrameHeader header, ByteBuf payload) {
        this.manager = manager;
        this.service = service;
        this.header = header;
        this.payload = payload;
    }

    public Service service() {
        return service;
    }

    public FrameHeader header() {
        return header;
    }

    public ByteBuf payload() {
        return payload;
    }

    /** Sends the reply, which it takes, in frames that every port can receive. */
    public void accept(ByteBuf reply) {
        accept(reply, new Route(header().dId(), header().sId(), LoginParameters.MIN_RECEIVE_BYTES));
    }

    /** Sends the reply by a route of the caller's, as for a FLOGI, whose accept goes to the address that it assigns. */
    public void accept(ByteBuf reply, Route route) {
        answer(reply, route, Outcome.COMPLETED);
    }

    public void reject(LsRjt reason) {
        manager.statistics().rejects.increment(reason);
        answer(
                reason.encode(),
                new Route(header().dId(), header().sId(), LoginParameters.MIN_RECEIVE_BYTES),
                Outcome.REJECTED);
    }

    private void answer(ByteBuf reply, Route route, Outcome outcome) {
        Exchange exchange = manager.unlisted(route, service.type, header().oxId());
        exchange.send(service.replyRCtl, reply, FCtl.LAST_SEQUENCE | FCtl.SEQUENCE_INITIATIVE, 0);
        exchange.close(outcome);
    }
}
