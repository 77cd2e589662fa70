package org.tapeloop.fc.exchange;

import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.Sof;
import org.tapeloop.fc.statistics.SequenceError;

/** Finds the sequence errors among the frames that one exchange receives. The timeout is {@link Exchange}'s. */
final class SequenceChecker {
    private static final int NONE = -1;

    private boolean open;
    private int seqId = NONE;
    private int nextCount;
    private int nextOffset;
    private int countAfterOwn;

    /** Takes in the frame, or says what is wrong with it. */
    @Nullable
    SequenceError check(Frame frame) {
        FrameHeader header = frame.header();
        SequenceError error = frame.sof() == Sof.I3 ? checkFirst(header) : checkNext(header);
        if (error == null) {
            open = !header.has(FCtl.END_SEQUENCE);
            seqId = header.has(FCtl.END_SEQUENCE | FCtl.SEQUENCE_INITIATIVE) ? NONE : header.seqId();
            nextCount = (header.seqCnt() + 1) & 0xFFFF;
            nextOffset = header.parameter() + frame.payloadBytes();
        }
        return error;
    }

    private @Nullable SequenceError checkFirst(FrameHeader header) {
        if (open) {
            return SequenceError.STILL_OPEN;
        }
        if (header.seqCnt() != 0 && header.seqCnt() != nextCount && header.seqCnt() != countAfterOwn) {
            return SequenceError.FIRST_COUNT;
        }
        return header.seqId() == seqId ? SequenceError.REPEATED_ID : null;
    }

    private @Nullable SequenceError checkNext(FrameHeader header) {
        if (!open || header.seqId() != seqId || header.seqCnt() != nextCount) {
            return SequenceError.MISSING_FRAME;
        }
        return header.has(FCtl.RELATIVE_OFFSET) && header.parameter() != nextOffset
                ? SequenceError.RELATIVE_OFFSET
                : null;
    }

    /** Notes our next SEQ_CNT, since a peer may continue from it instead of starting its sequence at zero. */
    void sentUpTo(int nextSeqCnt) {
        countAfterOwn = nextSeqCnt;
    }

    boolean isOpen() {
        return open;
    }

    void restart() {
        open = false;
        seqId = NONE;
    }
}
