package org.tapeloop.fc.exchange;

import io.netty.buffer.ByteBuf;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.Sof;

/** A sequence that has yet to leave in full. It owns its payload. */
final class OutgoingSequence {
    final int rCtl;
    final int type;
    private final int fCtl;
    private final int parameter;
    private final ByteBuf payload;
    private int sentBytes;
    private boolean started;

    OutgoingSequence(int rCtl, int type, int fCtl, int parameter, ByteBuf payload) {
        this.rCtl = rCtl;
        this.type = type;
        this.fCtl = fCtl;
        this.parameter = parameter;
        this.payload = payload;
    }

    Frame nextFrame(Route route, int oxId, int rxId, int seqId, int seqCnt) {
        int left = unsentBytes();
        int length = Math.min(left, route.payloadBytes());
        boolean last = length == left;
        int bits = last ? fCtl | FCtl.END_SEQUENCE : fCtl & ~(FCtl.SEQUENCE_INITIATIVE | FCtl.LAST_SEQUENCE);
        int offset = (fCtl & FCtl.RELATIVE_OFFSET) != 0 ? parameter + sentBytes : parameter;
        Frame frame = new Frame(
                started ? Sof.N3 : Sof.I3,
                new FrameHeader(
                        rCtl, route.remoteId(), 0, route.localId(), type, bits, seqId, 0, seqCnt, oxId, rxId, offset),
                payload.slice(payload.readerIndex() + sentBytes, length).retain(),
                last ? Eof.T : Eof.N);
        started = true;
        sentBytes += length;
        return frame;
    }

    int unsentBytes() {
        return payload.readableBytes() - sentBytes;
    }

    boolean isStarted() {
        return started;
    }

    boolean isSent() {
        return started && unsentBytes() == 0;
    }

    boolean passesInitiative() {
        return (fCtl & FCtl.SEQUENCE_INITIATIVE) != 0;
    }

    void release() {
        payload.release();
    }
}
