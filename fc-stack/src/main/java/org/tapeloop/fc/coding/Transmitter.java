package org.tapeloop.fc.coding;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import java.util.Arrays;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameContent;

/**
 * Turns ordered sets and frames into transmission characters: ten bits each, bit {@code a} first, packed from the top
 * bit of each byte, starting at negative running disparity. A word that would repeat is sent a few times and then holds.
 */
final class Transmitter implements WordSink {
    /** A new fill word is sent this often, because one bit error can spoil two words. */
    private static final int FILL_COPIES = 4;

    /** As FC-AL has for LIP; enough to gain synchronization and then be recognized in spite of an error. */
    private static final int SEQUENCE_COPIES = 12;

    private static final int FILLS_AFTER_SIGNAL = 2;
    private static final int FILLS_AFTER_FRAME = 6;
    private static final int FIRST_CAPACITY = 4096;

    private final WordEncoder encoder = new WordEncoder();
    private final ByteBuf content = Unpooled.wrappedBuffer(new byte[FrameContent.MAX_BYTES]);
    private byte[] coded = new byte[FIRST_CAPACITY];
    private int length;
    private int held = OrderedSet.IDLE.word();

    @Override
    public void hold(int word) {
        held = word;
        put(word, OrderedSet.roleOf(word) == OrderedSet.Role.SEQUENCE ? SEQUENCE_COPIES : FILL_COPIES);
    }

    @Override
    public void signal(int word) {
        put(word, 1);
        put(held, FILLS_AFTER_SIGNAL);
    }

    @Override
    public void ready(int count) {
        for (int sent = 0; sent < count; sent++) {
            signal(OrderedSet.R_RDY.word());
        }
    }

    @Override
    public void frame(Frame frame) {
        FrameContent.write(frame, content.clear());
        frame.release();
        put(frame.sof().word(), 1);
        int words = content.readableBytes() / Words.BYTES;
        makeRoom(words);
        encoder.data(content.array(), words, coded, length);
        length += words * Words.CODED_BYTES;
        put(frame.eof().word(encoder.isPositive()), 1);
        put(held, FILLS_AFTER_FRAME);
    }

    int pendingBytes() {
        return length;
    }

    /** Everything coded since the last call. */
    ByteBuf take(ByteBufAllocator allocator) {
        ByteBuf bytes = allocator.ioBuffer(length).writeBytes(coded, 0, length);
        length = 0;
        return bytes;
    }

    /** Only words that leave the disparity as they found it are sent more than once, so one encoding serves. */
    private void put(int orderedSet, int copies) {
        makeRoom(copies);
        long word = encoder.orderedSet(orderedSet);
        for (int copy = 0; copy < copies; copy++) {
            Words.putCoded(coded, length, word);
            length += Words.CODED_BYTES;
        }
    }

    private void makeRoom(int words) {
        int needed = length + words * Words.CODED_BYTES + Words.SLACK;
        if (needed > coded.length) {
            coded = Arrays.copyOf(coded, Math.max(needed, 2 * coded.length));
        }
    }
}
