package org.tapeloop.tools.bench;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import org.tapeloop.host.Answer;
import org.tapeloop.host.CommandPolicy;
import org.tapeloop.host.Device;
import org.tapeloop.host.TapeClient;

/**
 * One drive's commands, one at a time. Each is sent from the port thread as the last one's status arrives, so the host
 * is one thread, as a client in C would be.
 */
final class TapeStream implements AutoCloseable {
    /** Each block begins with its number. */
    static final int STAMP_BYTES = Long.BYTES;

    /** A repeated command would spoil the timing, so BUSY is a failure. */
    private static final CommandPolicy POLICY = CommandPolicy.neverRepeating(
            Duration.ofMinutes(5),
            operation -> "opcode %02Xh".formatted(operation.cdb().opcode()));

    private final Device drive;
    private final TapeClient tape;
    private final Workload workload;
    private final ByteBuf block;
    private volatile int commandsDone;

    TapeStream(Device drive, Workload workload, ByteBufAllocator allocator) {
        this.drive = drive;
        this.workload = workload;
        tape = new TapeClient(
                drive.target().client(drive.lun(), drive.toString()).with(POLICY));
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
        return repeat(
                workload.blocks() + 1,
                number ->
                        number < workload.blocks() ? tape.write(stamped(number).retain()) : tape.writeFilemarks(1));
    }

    CompletableFuture<?> read() {
        return read(0, workload.blocks());
    }

    /** Shows that SPACE went where it was sent. */
    CompletableFuture<?> readLastBlock() {
        return read(workload.blocks() - 1, 1);
    }

    private CompletableFuture<?> read(int first, int count) {
        return repeat(count, number -> tape.read(workload.blockBytes()), (data, number) -> {
            if (!data.nioBuffer().equals(stamped(first + number).nioBuffer())) {
                throw new IOException("block " + (first + number) + " of " + drive + " differs from what was written");
            }
        });
    }

    CompletableFuture<?> rewind() {
        return repeat(1, number -> tape.rewind());
    }

    CompletableFuture<?> spaceToLastBlock() {
        return repeat(1, number -> tape.spaceBlocks(workload.blocks() - 1));
    }

    CompletableFuture<?> poll() {
        return repeat(workload.polls(), number -> tape.testUnitReady());
    }

    CompletableFuture<?> erase() {
        return repeat(1, number -> tape.erase());
    }

    private ByteBuf stamped(int number) {
        return block.setLong(0, number);
    }

    private CompletableFuture<?> repeat(int count, IntFunction<CompletableFuture<Answer>> commands) {
        return repeat(count, commands, (data, number) -> {});
    }

    private CompletableFuture<?> repeat(int count, IntFunction<CompletableFuture<Answer>> commands, DataCheck check) {
        commandsDone = 0;
        Series series = new Series(count, commands, check);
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
        private final IntFunction<CompletableFuture<Answer>> commands;
        private final DataCheck check;

        Series(int count, IntFunction<CompletableFuture<Answer>> commands, DataCheck check) {
            this.count = count;
            this.commands = commands;
            this.check = check;
        }

        @SuppressWarnings("FutureReturnValueIgnored") // every failure goes to the end
        void send(int number) {
            commands.apply(number).whenComplete((answer, failure) -> {
                if (failure == null) {
                    onAnswer(number, answer);
                } else {
                    end.completeExceptionally(failure);
                }
            });
        }

        private void onAnswer(int number, Answer answer) {
            try {
                take(number, answer);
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

        private void take(int number, Answer answer) throws IOException {
            try (answer) {
                if (answer.response().isFailure() || answer.response().residual() != 0) {
                    throw answer.failure();
                }
                check.check(answer.data(), number);
            }
        }
    }
}
