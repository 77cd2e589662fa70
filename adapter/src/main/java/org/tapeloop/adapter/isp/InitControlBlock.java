package org.tapeloop.adapter.isp;

import io.netty.buffer.ByteBuf;
import org.tapeloop.fc.frame.Wwn;

/**
 * The block with which a driver starts the firmware. Its numbers are little-endian.
 *
 * <pre>
 * 12 port name (8)   28 response in index   36 response entries   44 request address (8)    68 MSI-X vector
 * 20 node name (8)   30 request out index   38 request entries    52 response address (8)   92 options 1, 2 and 3
 * </pre>
 */
record InitControlBlock(Wwn portName, Ring requests, Ring responses, int responseVector, boolean fcTape) {
    static final int BYTES = 128;

    /** In the second word of options. */
    static final int FC_TAPE = 1 << 12;

    private static final int MIN_ENTRIES = 8;

    /** A queue of entries in the guest's memory, and the index at which it starts. */
    record Ring(long address, int entries, int first) {
        boolean isValid() {
            return entries >= MIN_ENTRIES && first < entries;
        }

        long addressOf(int index) {
            return address + (long) index * Iocb.BYTES;
        }
    }

    static InitControlBlock read(ByteBuf block) {
        return new InitControlBlock(
                new Wwn(block.getLong(12)),
                new Ring(block.getLongLE(44), block.getUnsignedShortLE(38), block.getUnsignedShortLE(30)),
                new Ring(block.getLongLE(52), block.getUnsignedShortLE(36), block.getUnsignedShortLE(28)),
                block.getUnsignedShortLE(68),
                (block.getIntLE(96) & FC_TAPE) != 0);
    }

    /** The name must be the card's. A guest that chose its own could take another host's devices and reservations. */
    boolean isValidFor(Card card) {
        return requests.isValid()
                && responses.isValid()
                && responseVector < Isp2532.VECTORS
                && portName.equals(card.portName());
    }
}
