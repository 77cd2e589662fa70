package org.tapeloop.adapter.isp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.function.Consumer;

/**
 * An I/O control block: one request of the driver, in one or more queue entries. It is answered once. Every kind begins
 * alike, and its numbers are little-endian.
 *
 * <pre>
 * 0 type    1 count of entries    3 entry status    4 the driver's handle for the request
 * </pre>
 */
final class Iocb {
    static final int BYTES = 64;

    /** Entry statuses, for a request that is not looked at further. */
    static final int BUSY = 1 << 1;

    static final int INVALID_TYPE = 1 << 2;
    static final int INVALID_PARAMETER = 1 << 3;
    static final int INVALID_COUNT = 1 << 4;
    static final int INVALID_ORDER = 1 << 5;

    final ByteBuf entries;

    /** Whether it came by a mailbox command, and not from the request queue. */
    final boolean inMailbox;

    private final Consumer<ByteBuf> reply;
    private Runnable onAbort = () -> complete(Completion.ABORTED);
    private Runnable afterAnswer = () -> {};
    private boolean answered;

    Iocb(ByteBuf entries, boolean inMailbox, Consumer<ByteBuf> reply) {
        this.entries = entries;
        this.inMailbox = inMailbox;
        this.reply = reply;
    }

    int type() {
        return entries.getUnsignedByte(0);
    }

    int handle() {
        return entries.getIntLE(4);
    }

    int u16(int offset) {
        return entries.getUnsignedShortLE(offset);
    }

    /** An FC address, which an entry holds from its low byte up. */
    int portId(int offset) {
        return entries.getUnsignedMediumLE(offset);
    }

    /** Bytes for the wire, such as a CDB. An entry holds each four of them in reverse order. */
    ByteBuf wireBytes(int offset, int bytes) {
        ByteBuf wire = Unpooled.wrappedBuffer(new byte[bytes]);
        for (int at = 0; at < bytes; at += 4) {
            wire.setInt(at, entries.getIntLE(offset + at));
        }
        return wire;
    }

    /** A copy of the first entry, from which most kinds make their answer. */
    ByteBuf echo() {
        return Unpooled.wrappedBuffer(new byte[BYTES])
                .setBytes(0, entries, 0, BYTES)
                .setByte(1, 1)
                .setByte(3, 0);
    }

    /** Answers with the request itself and a completion status at offset 8. */
    void complete(Completion status) {
        answer(echo().setShortLE(8, status.code));
    }

    void refuse(int entryStatus) {
        answer(echo().setByte(3, entryStatus));
    }

    /** Sends the answer, unless one has been sent. */
    void answer(ByteBuf answer) {
        if (!answered) {
            answered = true;
            reply.accept(answer);
            afterAnswer.run();
        }
    }

    boolean isAnswered() {
        return answered;
    }

    void afterAnswer(Runnable action) {
        Runnable earlier = afterAnswer;
        afterAnswer = () -> {
            earlier.run();
            action.run();
        };
    }

    /** Replaces what an abort does. The action must lead to an answer. */
    void onAbort(Runnable action) {
        onAbort = action;
    }

    void abort() {
        onAbort.run();
    }
}
