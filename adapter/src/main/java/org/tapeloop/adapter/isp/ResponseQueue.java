package org.tapeloop.adapter.isp;

import io.netty.buffer.ByteBuf;
import java.util.ArrayDeque;
import java.util.Queue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.adapter.pci.DmaException;

/** Puts answers in the driver's ring, in order. While the ring is full they wait here. */
final class ResponseQueue {
    private static final Logger LOG = LoggerFactory.getLogger(ResponseQueue.class);

    private final InitControlBlock.Ring ring;
    private final Registers registers;
    private final Dma dma;
    private final Queue<ByteBuf> waiting = new ArrayDeque<>();
    private int in;
    private boolean closed;

    ResponseQueue(InitControlBlock.Ring ring, Registers registers, Dma dma) {
        this.ring = ring;
        this.registers = registers;
        this.dma = dma;
        in = ring.first();
    }

    /** Takes an answer of one or more entries. */
    void add(ByteBuf answer) {
        if (!closed) {
            waiting.add(answer);
            flush();
        }
    }

    boolean hasRoom() {
        return !closed && waiting.isEmpty();
    }

    void flush() {
        boolean added = false;
        try {
            while (!waiting.isEmpty() && !registers.awaitsRoom((in + 1) % ring.entries())) {
                dma.write(ring.addressOf(in), waiting.element(), Iocb.BYTES);
                in = (in + 1) % ring.entries();
                added = true;
                if (!waiting.element().isReadable()) {
                    waiting.remove();
                }
            }
        } catch (DmaException e) {
            close();
            LOG.debug("The response queue has stopped: {}", e.getMessage());
            registers.post(Event.RESPONSE_TRANSFER_ERROR.with());
        }
        if (added) {
            registers.setResponseIn(in);
            registers.post(Interrupt.RESPONSE_QUEUE);
        }
    }

    void close() {
        closed = true;
        waiting.clear();
    }
}
