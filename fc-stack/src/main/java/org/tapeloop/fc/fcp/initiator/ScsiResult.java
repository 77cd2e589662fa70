package org.tapeloop.fc.fcp.initiator;

import io.netty.buffer.ByteBuf;
import org.tapeloop.fc.fcp.FcpRsp;

/** What came of a request. */
public sealed interface ScsiResult {
    /**
     * The target answered, and all the data that it sent is here.
     *
     * @param dataIn for the receiver to release
     */
    record Answered(FcpRsp response, ByteBuf dataIn) implements ScsiResult {}

    /** There is no answer. The command may or may not have run. */
    record Failed(Cause cause, String reason) implements ScsiResult {
        public Failed(String reason) {
            this(Cause.TRANSPORT, reason);
        }
    }

    /** Why a request has no answer. */
    enum Cause {
        /** Frames were lost for good, or made no sense. */
        TRANSPORT,
        TIMEOUT,
        /** By the initiator, or by its task management. */
        ABORTED,
        ABORTED_BY_TARGET,
        LOGGED_OUT
    }
}
