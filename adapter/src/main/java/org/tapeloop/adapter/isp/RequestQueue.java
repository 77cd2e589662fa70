package org.tapeloop.adapter.isp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.adapter.pci.DmaException;

/** Takes the driver's requests from their ring, each with its continuation entries. */
final class RequestQueue {
    private static final Logger LOG = LoggerFactory.getLogger(RequestQueue.class);
    private static final int CONTINUATION = 0x0A;
    private static final int REQUESTS_IN_A_TURN = 16;

    private final InitControlBlock.Ring ring;
    private final Registers registers;
    private final Dma dma;
    private final ResponseQueue responses;
    private final Iocbs iocbs;
    private int out;
    private boolean broken;

    RequestQueue(InitControlBlock.Ring ring, Registers registers, Dma dma, ResponseQueue responses, Iocbs iocbs) {
        this.ring = ring;
        this.registers = registers;
        this.dma = dma;
        this.responses = responses;
        this.iocbs = iocbs;
        out = ring.first();
    }

    /**
     * Runs the requests up to the driver's in pointer. It stops early while answers wait for room, which bounds them.
     * Returns true if it has stopped only to give the port's other work a turn.
     */
    boolean poll() {
        int in = registers.requestIn();
        try {
            if (!broken && in >= ring.entries()) {
                halt("its in pointer is " + in + ", and it has " + ring.entries() + " entries");
            }
            for (int taken = 0; !broken && out != in && responses.hasRoom(); taken++) {
                if (taken == REQUESTS_IN_A_TURN) {
                    return true;
                }
                take(Math.floorMod(in - out, ring.entries()));
            }
        } catch (DmaException e) {
            halt(String.valueOf(e.getMessage()));
        }
        return false;
    }

    private void take(int available) throws DmaException {
        ByteBuf first = dma.read(ring.addressOf(out), Iocb.BYTES);
        int claimed = first.getUnsignedByte(1);
        int count = claimed == 0 || claimed > available ? 1 : claimed;
        ByteBuf entries = count == 1
                ? first
                : Unpooled.wrappedBuffer(new byte[count * Iocb.BYTES]).clear().writeBytes(first);
        int beforeEnd = Math.min(count - 1, ring.entries() - out - 1);
        if (count > 1) {
            dma.read(ring.addressOf(out + 1), entries, beforeEnd * Iocb.BYTES);
            dma.read(ring.address(), entries, entries.writableBytes());
        }
        out = (out + count) % ring.entries();
        registers.setRequestOut(out);
        Iocb iocb = new Iocb(entries, false, responses::add);
        if (count != claimed) {
            iocb.refuse(Iocb.INVALID_COUNT);
        } else if (isInOrder(entries)) {
            iocbs.execute(iocb);
        } else {
            iocb.refuse(Iocb.INVALID_ORDER);
        }
    }

    private static boolean isInOrder(ByteBuf entries) {
        for (int at = 0; at < entries.capacity(); at += Iocb.BYTES) {
            if ((entries.getUnsignedByte(at) == CONTINUATION) != (at > 0)) {
                return false;
            }
        }
        return true;
    }

    /** A driver answers this event by resetting the chip. */
    private void halt(String why) {
        broken = true;
        LOG.debug("The request queue has stopped: {}", why);
        registers.post(Event.REQUEST_TRANSFER_ERROR.with());
    }
}
