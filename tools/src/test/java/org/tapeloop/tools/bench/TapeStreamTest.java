package org.tapeloop.tools.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.host.Delays;
import org.tapeloop.host.Device;
import org.tapeloop.runtime.VirtualScheduler;
import org.tapeloop.scsi.sam.Status;

class TapeStreamTest {
    private static final int BLOCK_BYTES = 64;

    private final List<ByteBuf> tape = new ArrayList<>();
    private int position;
    private Status status = Status.GOOD;

    private CompletableFuture<ScsiResult> drive(ScsiRequest request) {
        if (request.dataOut().isReadable()) {
            tape.add(Unpooled.copiedBuffer(request.dataOut()));
            request.dataOut().release();
        }
        ByteBuf data = request.command().reads() ? tape.get(position++) : Unpooled.EMPTY_BUFFER;
        return CompletableFuture.completedFuture(
                new ScsiResult.Answered(new FcpRsp(status.code(), 0, FcpRsp.NO_CODE, new byte[0], false), data));
    }

    private TapeStream stream() {
        Device device = new Device(
                new Device.Target(this::drive, Delays.on(new VirtualScheduler()), new Wwn(1), 1), 0, 1, "", "", "", "");
        return new TapeStream(device, new Workload(BLOCK_BYTES, 3, 1), UnpooledByteBufAllocator.DEFAULT);
    }

    @Test
    void findsOneWrongByte() {
        try (TapeStream stream = stream()) {
            stream.write().join();
            tape.get(2).setByte(BLOCK_BYTES - 1, ~tape.get(2).getByte(BLOCK_BYTES - 1));

            assertThatThrownBy(stream.read()::join).hasMessageContainingAll("block 2 ", "differs");
        }
    }

    @Test
    void findsBlocksOutOfOrder() {
        try (TapeStream stream = stream()) {
            stream.write().join();
            Collections.swap(tape, 1, 2);

            assertThatThrownBy(stream.read()::join).hasMessageContainingAll("block 1 ", "differs");
        }
    }

    @Test
    void countsNoCommandThatFailed() {
        status = Status.BUSY;
        try (TapeStream stream = stream()) {
            assertThatThrownBy(stream.write()::join).hasMessageContaining("opcode 0Ah failed: BUSY");
            assertThat(stream.commandsDone()).isZero();
        }
    }
}
