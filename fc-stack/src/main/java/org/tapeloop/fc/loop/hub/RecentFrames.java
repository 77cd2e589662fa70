package org.tapeloop.fc.loop.hub;

import io.netty.buffer.ByteBuf;
import java.util.Arrays;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;

/** Fingerprints of the last frames that went into a slot, to tell the ones that it repeats from the ones it sends. */
final class RecentFrames {
    /** More frames than credit allows to be in flight at once. */
    private static final int CAPACITY = 512;

    private static final long SPREAD = 0x9E3779B97F4A7C15L;

    /**
     * Payloads up to this size are hashed too, because initialization frames all have the same header. Larger frames,
     * and those of FCP, are told apart by their headers alone.
     */
    private static final int MAX_HASHED_BYTES = 132;

    private final long[] prints = new long[CAPACITY];

    /** Which senders' frames have gone in, by the last byte of S_ID. It saves the search for a port's own frames. */
    private final boolean[] senders = new boolean[1 << Byte.SIZE];

    private long first;
    private long end;

    void add(Frame frame) {
        senders[senderOf(frame)] = true;
        prints[(int) (end++ % CAPACITY)] = print(frame);
        first = Math.max(first, end - CAPACITY);
    }

    /**
     * Whether the frame went into the slot. If so, earlier ones are forgotten: frames do not overtake, so the slot must
     * have taken those off the loop.
     */
    boolean remove(Frame frame) {
        if (!senders[senderOf(frame)]) {
            return false;
        }
        long print = print(frame);
        for (long at = first; at < end; at++) {
            if (prints[(int) (at % CAPACITY)] == print) {
                first = at + 1;
                return true;
            }
        }
        return false;
    }

    void clear() {
        first = end;
        Arrays.fill(senders, false);
    }

    private static int senderOf(Frame frame) {
        return frame.header().sId() & 0xFF;
    }

    private static long print(Frame frame) {
        FrameHeader header = frame.header();
        long print = frame.payloadBytes();
        int[] fields = {
            header.rCtl(),
            header.dId(),
            header.sId(),
            header.fCtl(),
            header.seqId(),
            header.seqCnt(),
            header.oxId(),
            header.rxId(),
            header.parameter()
        };
        for (int field : fields) {
            print = print * SPREAD + field;
        }
        ByteBuf payload = frame.payload();
        if (header.type() != FcType.FCP && payload.readableBytes() <= MAX_HASHED_BYTES) {
            for (int at = payload.readerIndex(); at < payload.writerIndex(); at++) {
                print = print * SPREAD + payload.getByte(at);
            }
        }
        return print;
    }
}
