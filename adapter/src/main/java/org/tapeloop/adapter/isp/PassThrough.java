package org.tapeloop.adapter.isp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.tapeloop.adapter.pci.DmaException;
import org.tapeloop.adapter.port.AdapterPort;
import org.tapeloop.adapter.port.PortEntry;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.exchange.Service;
import org.tapeloop.fc.statistics.Outcome;

/**
 * Requests whose payload the driver writes itself: common transport, such as to the name server and FDMI, and extended
 * link services. The two kinds of entry share most of a layout.
 *
 * <pre>
 * 8  completion status   12 request segments   24 address (3), for a link service   36 request length
 * 10 N_Port handle       20 reply segments     32 in the answer, the reply's length  40 segments: request, then reply
 * </pre>
 */
final class PassThrough {
    private static final int MAX_REQUEST_BYTES = 16 * 1024;
    private static final int SEGMENTS = 40;

    /** In a link service's flags at offset 30: the payload is a reply, for a request that was passed to the driver. */
    private static final int NOT_A_REQUEST = 7 << 13;

    private final AdapterPort port;
    private final Dma dma;

    PassThrough(AdapterPort port, Dma dma) {
        this.port = port;
        this.dma = dma;
    }

    void commonTransport(Iocb iocb) {
        PortEntry entry = port.database().withHandle(iocb.u16(10));
        if (entry == null || entry.state() == PortEntry.State.PLOGI_PENDING) {
            iocb.complete(Completion.PORT_LOGGED_OUT);
        } else {
            send(iocb, entry.portId(), Service.COMMON_TRANSPORT);
        }
    }

    void linkService(Iocb iocb) {
        if ((iocb.u16(30) & NOT_A_REQUEST) != 0) {
            iocb.refuse(Iocb.INVALID_PARAMETER);
        } else {
            send(iocb, iocb.portId(24), Service.EXTENDED);
        }
    }

    private void send(Iocb iocb, int portId, Service service) {
        ScatterList request = ScatterList.of(iocb, SEGMENTS, 0, iocb.u16(12));
        ScatterList room = ScatterList.of(iocb, SEGMENTS, iocb.u16(12), iocb.u16(20));
        long bytes = iocb.entries.getUnsignedIntLE(36);
        if (request == null || room == null) {
            iocb.refuse(Iocb.INVALID_COUNT);
        } else if (bytes == 0 || bytes > MAX_REQUEST_BYTES || bytes > request.bytes()) {
            iocb.refuse(Iocb.INVALID_PARAMETER);
        } else {
            byte[] payload = new byte[(int) bytes];
            try {
                request.gather(dma, Unpooled.wrappedBuffer(payload).clear());
                port.passThrough(portId, service, payload, reply -> answer(iocb, room, reply));
            } catch (DmaException e) {
                iocb.complete(Completion.DMA_ERROR);
            }
        }
    }

    private void answer(Iocb iocb, ScatterList room, Reply reply) {
        if (iocb.isAnswered()) {
            // It has been aborted, and its buffer is the driver's again.
            return;
        }
        if (reply instanceof Reply.Accepted accepted) {
            give(iocb, room, accepted.payload().slice());
        } else if (reply instanceof Reply.Rejected rejected) {
            ByteBuf reject = LsRjt.encode(rejected.reason(), rejected.explanation());
            give(iocb, room, reject);
            reject.release();
        } else if (reply instanceof Reply.Failed failed) {
            iocb.complete(completionOf(failed.outcome()));
        }
    }

    private static Completion completionOf(Outcome outcome) {
        return switch (outcome) {
            case TIMED_OUT -> Completion.TIMEOUT;
            case UNREACHABLE -> Completion.PORT_UNAVAILABLE;
            case LOGGED_OUT -> Completion.PORT_LOGGED_OUT;
            default -> Completion.TRANSPORT_ERROR;
        };
    }

    private void give(Iocb iocb, ScatterList room, ByteBuf reply) {
        int length = reply.readableBytes();
        long capacity = room.bytes();
        try {
            room.scatter(dma, reply);
        } catch (DmaException e) {
            iocb.complete(Completion.DMA_ERROR);
            return;
        }
        // A driver that gives no room wants no reply.
        Completion status = length == capacity || capacity == 0
                ? Completion.COMPLETE
                : length < capacity ? Completion.DATA_UNDERRUN : Completion.DATA_OVERRUN;
        iocb.answer(iocb.echo()
                .setShortLE(8, status.code)
                .setIntLE(32, (int) Math.min(length, capacity))
                .setZero(36, 12));
    }
}
