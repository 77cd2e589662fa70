package org.tapeloop.tools.bench;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.host.Answer;
import org.tapeloop.host.Device;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;

/**
 * One drive's commands, one at a time. Each is sent from the port thread as the last one's status arrives, so the host
 * is one thread, as a client in C would be.
 */
final class TapeStream implements AutoCloseable {
    /** Each block begins with its number. */
    static final int STAMP_BYTES = Long.BYTES;
    /** What one SPACE(6) can pass. */
    static final int MAX_BLOCKS = 0x7FFFFF;

    private static final Duration TIMEOUT = Duration.ofMinutes(5);

    private enum Opcode {
        TEST_UNIT_READY(0x00),
        REWIND(0x01),
        READ(0x08),
        WRITE(0x0A),
        WRITE_FILEMARKS(0x10),
        SPACE(0x11),
        ERASE(0x19);

        private final int code;

        Opcode(int code) {
            this.code = code;
        }

        Cdb with(int count) {
            return Cdb.withCount(code, count);
        }
    }

    private final Device drive;
    private final Lun lun;
    private final Workload workload;
    private final ByteBuf block;
    private volatile int commandsDone;

    TapeStream(Device drive, Workload workload, ByteBufAllocator allocator) {
        this.drive = drive;
        this.workload = workload;
        lun = Lun.of(drive.lun());
        byte[] noise = new byte[workload.blockBytes()];
        new SplittableRandom().nextBytes(noise);
        block = allocator.directBuffer(noise.length).writeBytes(noise);
    }

    /** Of the phase that is under way. */
    int commandsDone() {
        return commandsDone;
    }

    /** The filemark puts all of it on the disk. */
    CompletableFuture<?> write() {
        Cdb write = Opcode.WRITE.with(workload.blockBytes());
        return repeat(
                workload.blocks() + 1,
                number -> number < workload.blocks()
                        ? ScsiRequest.write(lun, write, stamped(number).retainedDuplicate(), TIMEOUT)
                        : withoutData(Opcode.WRITE_FILEMARKS, 1),
                (data, number) -> {});
    }

    CompletableFuture<?> read() {
        return read(0, workload.blocks());
    }

    /** Shows that SPACE went where it was sent. */
    CompletableFuture<?> readLastBlock() {
        return read(workload.blocks() - 1, 1);
    }

    private CompletableFuture<?> read(int first, int count) {
        ScsiRequest read =
                ScsiRequest.read(lun, Opcode.READ.with(workload.blockBytes()), workload.blockBytes(), TIMEOUT);
        return repeat(count, number -> read, (data, number) -> {
            if (!data.nioBuffer().equals(stamped(first + number).nioBuffer())) {
                throw new IOException("block " + (first + number) + " of " + drive + " differs from what was written");
            }
        });
    }

    CompletableFuture<?> rewind() {
        return repeat(1, withoutData(Opcode.REWIND, 0));
    }

    CompletableFuture<?> spaceToLastBlock() {
        return repeat(1, withoutData(Opcode.SPACE, workload.blocks() - 1));
    }

    CompletableFuture<?> poll() {
        return repeat(workload.polls(), withoutData(Opcode.TEST_UNIT_READY, 0));
    }

    CompletableFuture<?> erase() {
        return repeat(1, withoutData(Opcode.ERASE, 0));
    }

    private ByteBuf stamped(int number) {
        return block.setLong(0, number);
    }

    private ScsiRequest withoutData(Opcode opcode, int count) {
        return ScsiRequest.read(lun, opcode.with(count), 0, TIMEOUT);
    }

    private CompletableFuture<?> repeat(int count, ScsiRequest request) {
        return repeat(count, number -> request, (data, number) -> {});
    }

    private CompletableFuture<?> repeat(int count, IntFunction<ScsiRequest> requests, DataCheck check) {
        commandsDone = 0;
        Series series = new Series(count, requests, check);
        series.send(0);
        return series.end;
    }

    @Override
    public void close() {
        block.release();
    }

    private interface DataCheck {
        void check(ByteBuf dataIn, int commandNumber) throws IOException;
    }

    private final class Series {
        final CompletableFuture<Boolean> end = new CompletableFuture<>();
        private final int count;
        private final IntFunction<ScsiRequest> requests;
        private final DataCheck check;

        Series(int count, IntFunction<ScsiRequest> requests, DataCheck check) {
            this.count = count;
            this.requests = requests;
            this.check = check;
        }

        @SuppressWarnings("FutureReturnValueIgnored") // onResult passes every failure to the end
        void send(int number) {
            ScsiRequest request = requests.apply(number);
            drive.target().port().submit(request).thenAccept(result -> onResult(number, request, result));
        }

        private void onResult(int number, ScsiRequest request, ScsiResult result) {
            try {
                take(number, request, result);
                commandsDone = number + 1;
                if (number + 1 < count) {
                    send(number + 1);
                } else {
                    end.complete(true);
                }
            } catch (IOException | RuntimeException e) {
                end.completeExceptionally(e);
            }
        }

        private void take(int number, ScsiRequest request, ScsiResult result) throws IOException {
            if (!(result instanceof ScsiResult.Answered answered)) {
                throw new IOException(subject(request) + " got no status: " + ((ScsiResult.Failed) result).reason());
            }
            FcpRsp response = answered.response();
            if (response.isFailure() || response.residual() != 0) {
                try (Answer answer = new Answer(subject(request), answered)) {
                    throw answer.failure();
                }
            }
            try {
                check.check(answered.dataIn(), number);
            } finally {
                answered.dataIn().release();
            }
        }

        private String subject(ScsiRequest request) {
            return "%s: opcode %02Xh".formatted(drive, request.command().cdb().opcode());
        }
    }
}
