package org.tapeloop.fc.fabric;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.frame.Sof;

/** Gathers a common transport request that takes several frames, as an FDMI registration with long attributes can. */
final class LongRequest {
    /** A registration with every attribute at its greatest length takes less than half of this. */
    private static final int MAX_BYTES = 8192;

    final FrameHeader first;

    /** On the heap, so it needs no release if the rest never comes. */
    final ByteBuf payload = Unpooled.wrappedBuffer(new byte[MAX_BYTES]).clear();

    private int frames;
    private boolean whole = true;

    LongRequest(FrameHeader first) {
        this.first = first;
    }

    static boolean isBegunBy(Frame frame) {
        return isRequest(frame.header())
                && frame.sof() == Sof.I3
                && !frame.header().has(FCtl.END_SEQUENCE);
    }

    private static boolean isRequest(FrameHeader header) {
        return header.type() == FcType.CT
                && header.rCtl() == RCtl.UNSOLICITED_CONTROL
                && header.dfCtl() == 0
                && !header.has(FCtl.RESPONDER);
    }

    boolean isContinuedBy(Frame frame) {
        FrameHeader header = frame.header();
        return isRequest(header)
                && frame.sof() == Sof.N3
                && header.dId() == first.dId()
                && header.oxId() == first.oxId();
    }

    /** Only borrows the frame. */
    void add(Frame frame) {
        whole &= frame.header().seqCnt() == frames++ && payload.isWritable(frame.payloadBytes());
        if (whole) {
            payload.writeBytes(frame.payload().slice());
        }
    }

    /** False if a frame was missing or the request is too long. {@link #payload} then holds only its beginning. */
    boolean isWhole() {
        return whole;
    }
}
