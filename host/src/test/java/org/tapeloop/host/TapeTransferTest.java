package org.tapeloop.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.tapeloop.host.Futures.await;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.channels.Channels;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.fc.fcp.TaskManagement;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Status;

/** Transfers to a real drive on virtual time, with something going wrong at the third block. */
class TapeTransferTest {
    private static final int BLOCK = 1000;
    private static final int READ = 0x08;
    private static final int WRITE = 0x0A;
    private static final Duration LIMIT = Duration.ofMinutes(1);

    private final UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(true);
    private final byte[] data = new byte[5 * BLOCK];
    private DriveRig rig;
    private int transfers;

    @BeforeEach
    void start() throws IOException {
        new Random(1).nextBytes(data);
        rig = new DriveRig();
    }

    /** Lets time pass until the drive has answered, so that the writer and the reader never have to wait. */
    private CompletableFuture<ScsiResult> submit(ScsiRequest request) {
        CompletableFuture<ScsiResult> result = new CompletableFuture<>();
        rig.target.execute(request, result::complete);
        return rig.run(result);
    }

    @AfterEach
    void everyBufferIsReleased() {
        assertThat(allocator.metric().usedDirectMemory()).isZero();
    }

    /** The drive, reserved. The third command that has this opcode goes to {@code third} instead. */
    private Reservation reserve(int opcode, ScsiPort third) throws IOException {
        transfers = 0;
        ScsiPort port = request -> {
            boolean chosen = request.command().cdb().opcode() == opcode && ++transfers == 3;
            return (chosen ? third.submit(request) : submit(request)).thenApply(this::counted);
        };
        return Reservation.take(new UnitClient(
                        port, time -> rig.run(Delays.on(rig.scheduler).after(time)), Lun.ZERO, "drive"))
                .orElseThrow();
    }

    private ScsiResult counted(ScsiResult result) {
        if (result instanceof ScsiResult.Answered answered && answered.dataIn().isReadable()) {
            ByteBuf copy = allocator.directBuffer().writeBytes(answered.dataIn());
            answered.dataIn().release();
            return new ScsiResult.Answered(answered.response(), copy);
        }
        return result;
    }

    private static ScsiPort answering(int status, long residual, String sense) {
        return request -> {
            request.dataOut().release();
            return CompletableFuture.completedFuture(new ScsiResult.Answered(
                    new FcpRsp(status, residual, FcpRsp.NO_CODE, Bytes.hex(sense), false), Unpooled.EMPTY_BUFFER));
        };
    }

    private ScsiPort after(Runnable event) {
        return request -> {
            event.run();
            return submit(request);
        };
    }

    private void reset() {
        submit(ScsiRequest.manage(Lun.ZERO, TaskManagement.LOGICAL_UNIT_RESET, LIMIT))
                .join();
    }

    private void logInAgain() {
        rig.hostPort.logins().logout(rig.target.portId(), () -> {});
    }

    private void write(ScsiPort third) throws IOException {
        try (Reservation reservation = reserve(WRITE, third)) {
            TapeClient tape = reservation.tape();
            TapeWriter.overwriting(tape, allocator, BLOCK, 0)
                    .write(Channels.newChannel(new ByteArrayInputStream(data)), bytes -> {});
        }
    }

    private byte[] read(ScsiPort third) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (Reservation reservation = reserve(READ, third)) {
            TapeClient tape = reservation.tape();
            new TapeReader(tape, 0, BLOCK).read(Channels.newChannel(out), bytes -> {});
        }
        return out.toByteArray();
    }

    @Test
    void aResetOrANewLoginEndsATransferAndNothingIsSentAgain() throws Exception {
        for (Runnable event : List.<Runnable>of(this::reset, this::logInAgain)) {
            assertThatThrownBy(() -> write(after(event))).hasMessageContainingAll("UNIT ATTENTION", "unfinished");
            assertThat(transfers).isEqualTo(3);
            assertThatThrownBy(() -> read(this::submit)).hasMessageContaining("ends after 2000 bytes");

            write(this::submit);
            assertThatThrownBy(() -> read(after(event))).hasMessageContaining("UNIT ATTENTION");
            assertThat(transfers).isEqualTo(3);
        }
    }

    @Test
    void aCommandThatMetBusyIsSentAgain() throws Exception {
        write(answering(Status.BUSY.code(), 0, ""));
        assertThat(read(answering(Status.BUSY.code(), 0, ""))).isEqualTo(data);
    }

    @Test
    void noDoubtfulAnswerPassesForSuccess() throws Exception {
        assertThatThrownBy(() -> write(answering(0, 4, ""))).hasMessageContaining("did not take the whole");
        assertThatThrownBy(() -> write(answering(2, 0, "71 00 03 00000000 0a 00000000 0c00")))
                .hasMessageContaining("deferred");
        assertThatThrownBy(() -> write(answering(2, 0, ""))).hasMessageContaining("no sense data");
        write(this::submit);
        assertThatThrownBy(() -> read(answering(0, BLOCK, ""))).hasMessageContaining("sent 0 bytes");
        assertThatThrownBy(() -> read(answering(2, BLOCK, "70 00 83 00000000 0a 00000000 1100")))
                .hasMessageContaining("MEDIUM ERROR");
    }

    @Test
    void aFailingSourceLeavesNoFilemarkAndAFailingSinkIsNamed() throws Exception {
        InputStream broken = InputStream.nullInputStream();
        broken.close();
        InputStream failing = new SequenceInputStream(new ByteArrayInputStream(data, 0, 2 * BLOCK + 1), broken);
        try (Reservation reservation = reserve(WRITE, this::submit)) {
            TapeClient tape = reservation.tape();
            TapeWriter writer = TapeWriter.overwriting(tape, allocator, BLOCK, 0);
            assertThatThrownBy(() -> writer.write(Channels.newChannel(failing), bytes -> {}))
                    .hasMessageContaining("cannot read the input: stream closed");
            assertThat(await(tape.seekEnd())).isEqualTo(new TapeClient.End(0, true, false));

            OutputStream closed = OutputStream.nullOutputStream();
            closed.close();
            assertThatThrownBy(() -> new TapeReader(tape, 0, BLOCK).read(Channels.newChannel(closed), bytes -> {}))
                    .hasMessageContaining("cannot write the output");
        }
    }

    @Test
    void readsBlocksOfAnyMixOfLengths() throws Exception {
        try (Reservation reservation = reserve(WRITE, this::submit)) {
            TapeClient tape = reservation.tape();
            await(tape.seek(0));
            int offset = 0;
            for (int length : new int[] {7, 1500, 1, 1500, 1992}) {
                try (Answer answer = await(tape.write(Unpooled.wrappedBuffer(data, offset, length)))) {
                    answer.requireSuccess();
                }
                offset += length;
            }
            await(tape.flush(1));
        }
        assertThat(read(this::submit)).isEqualTo(data);
    }
}
