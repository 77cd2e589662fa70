package org.tapeloop.host;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.tapeloop.scsi.sam.Opcode;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.text.Plurals;

/**
 * The SSC commands that a host needs, with futures like those of {@link UnitClient}. A method that returns an {@link
 * Answer} sends one command and leaves the judgement to its caller. The others fail on any answer that they do not
 * expect, a unit attention included: after a reset or a new login, neither the reservation nor the position can be
 * trusted. Blocks are of variable length, and files count from 0.
 */
public final class TapeClient {
    /** The most that the transfer length of READ(6) and WRITE(6) holds. */
    public static final int MAX_BLOCK_BYTES = 0xFFFFFF;

    /** The most blocks or filemarks that one SPACE(6) passes. */
    public static final int MAX_SPACE_COUNT = 0x7FFFFF;

    private static final Operation RESERVE = Operation.withCount(Opcode.RESERVE, 0);
    private static final Operation RELEASE = Operation.withCount(Opcode.RELEASE, 0);
    private static final Operation LOAD =
            Operation.withCount(Opcode.LOAD_UNLOAD, 1).named("LOAD");
    private static final Operation UNLOAD =
            Operation.withCount(Opcode.LOAD_UNLOAD, 0).named("UNLOAD");
    private static final Operation REWIND = Operation.withCount(Opcode.REWIND, 0);
    private static final Operation ERASE = Operation.withCount(Opcode.ERASE, 0);
    private static final Operation SPACE_TO_END = Operation.of(Opcode.SPACE, "03 000000 00");
    private static final Operation READ_BLOCK_LIMITS =
            Operation.withCount(Opcode.READ_BLOCK_LIMITS, 0).returning(6);
    private static final Operation READ_POSITION =
            Operation.of(Opcode.READ_POSITION, "00 00 00 00 00 00 0000 00").returning(20);
    private static final int BOP = 0x80;
    private static final int EOP = 0x40;

    private final UnitClient unit;

    /**
     * The end of the data.
     *
     * @param files how many filemarks lie before it
     * @param unfinished blocks follow the last filemark
     * @param full it is past early warning
     */
    public record End(int files, boolean unfinished, boolean full) {}

    /** What came of writing a block. */
    public enum WriteResult {
        WRITTEN,
        /** The block is written, and the tape is nearly full. */
        EARLY_WARNING,
        /** The block did not fit. */
        END_OF_MEDIUM
    }

    public TapeClient(UnitClient unit) {
        this.unit = unit;
    }

    public CompletableFuture<Answer> testUnitReady() {
        return unit.testUnitReady();
    }

    /** Takes in a cartridge that has been ejected but not removed. */
    public CompletableFuture<Answer> load() {
        return unit.send(LOAD);
    }

    public CompletableFuture<Answer> unload() {
        return unit.send(UNLOAD);
    }

    public CompletableFuture<Answer> rewind() {
        return unit.send(REWIND);
    }

    /** A short erase, which ends the data here. */
    public CompletableFuture<Answer> erase() {
        return unit.send(ERASE);
    }

    /** Goes backward if the count is negative. */
    public CompletableFuture<Answer> spaceBlocks(int count) {
        return unit.send(Operation.withCount(Opcode.SPACE, count));
    }

    public CompletableFuture<Answer> read(int bytes) {
        return unit.send(Operation.withCount(Opcode.READ, bytes).returning(bytes));
    }

    /** Takes the block. */
    public CompletableFuture<Answer> write(ByteBuf block) {
        return unit.send(Operation.withCount(Opcode.WRITE, block.readableBytes()), block);
    }

    /** Puts what is buffered on the tape, then so many filemarks. */
    public CompletableFuture<Answer> writeFilemarks(int count) {
        return unit.send(Operation.withCount(Opcode.WRITE_FILEMARKS, count));
    }

    /** Gives false if another host has reserved the drive. */
    public CompletableFuture<Boolean> reserve() {
        return Futures.read(unit.sendPastAttentions(RESERVE), answer -> {
            if (answer.is(Status.RESERVATION_CONFLICT)) {
                return false;
            }
            answer.requireSuccess();
            return true;
        });
    }

    /** Ignores the status, and sends nothing to a drive that has stopped answering. A logout frees the drive too. */
    public CompletableFuture<?> release() {
        return unit.isLost()
                ? completedFuture(false)
                : unit.sendPastAttentions(RELEASE).thenAccept(Answer::close);
    }

    /** Waits until any load has ended, and says whether there is a tape. */
    public CompletableFuture<Boolean> hasTape() {
        return Futures.read(unit.pollUntilReady(attention -> attention.is(Asc.NOT_READY_TO_READY_CHANGE)), answer -> {
            if (answer.sense().is(Asc.MEDIUM_NOT_PRESENT) || answer.sense().is(Asc.INITIALIZING_COMMAND_REQUIRED)) {
                return false;
            }
            answer.requireSuccess();
            return true;
        });
    }

    /** Fails if the drive does not take blocks of this length. */
    CompletableFuture<?> checkBlockLength(int bytes) {
        return Futures.map(Futures.data(unit.send(READ_BLOCK_LIMITS)), limits -> {
            int most = limits.u24(1) == 0 ? MAX_BLOCK_BYTES : limits.u24(1);
            if (bytes > most || bytes < limits.u16(4)) {
                throw new IOException(unit.name() + " takes blocks of " + limits.u16(4) + " to " + most + " bytes");
            }
            return bytes;
        });
    }

    /** Goes to the start of a file. */
    public CompletableFuture<?> seek(int file) {
        return Futures.map(passFilemarks(file), passed -> {
            if (passed < file) {
                throw noSuchFile(file, passed);
            }
            return file;
        });
    }

    IOException noSuchFile(int file, int files) {
        return new IOException("the tape in " + unit.name() + " has no file " + file + "; it holds "
                + Plurals.count(files, "complete file"));
    }

    /** Goes to the end of the data. It counts the files by SPACE's residue, since not every drive reports a file number. */
    public CompletableFuture<End> seekEnd() {
        return passFilemarks(MAX_SPACE_COUNT)
                .thenCompose(files -> files == MAX_SPACE_COUNT
                        ? CompletableFuture.failedFuture(
                                new IOException("the tape in " + unit.name() + " has too many files to count"))
                        : examineEnd(files));
    }

    private CompletableFuture<End> examineEnd(int files) {
        return Futures.data(unit.send(READ_POSITION)).thenCompose(position -> {
            CompletableFuture<Boolean> unfinished = position.has(0, BOP) ? completedFuture(false) : endsInBlock();
            return unfinished.thenApply(block -> new End(files, block, position.has(0, EOP)));
        });
    }

    /** Steps back from the end of the data to see what is there, and returns to the end. */
    private CompletableFuture<Boolean> endsInBlock() {
        return Futures.read(spaceBlocks(-1), answer -> !meets(answer, Sense.Flag.FILEMARK))
                .thenCompose(block -> Futures.success(unit.send(SPACE_TO_END)).thenApply(done -> block));
    }

    /** Rewinds and passes so many filemarks, or as many as there are, and says how many. */
    private CompletableFuture<Integer> passFilemarks(int count) {
        CompletableFuture<Answer> spaced = Futures.success(rewind())
                .thenCompose(rewound -> unit.send(Operation.of(Opcode.SPACE, "01 %06X 00", count)));
        return Futures.read(spaced, answer -> {
            long left = answer.sense().information().orElse(0);
            if (answer.is(SenseKey.BLANK_CHECK) && left > 0 && left <= count) {
                return count - (int) left;
            }
            answer.requireSuccess();
            return count;
        });
    }

    /** Reads the next block, if it has at most so many bytes. */
    public CompletableFuture<ReadResult> readBlock(int maxBytes) {
        return Futures.read(read(maxBytes), answer -> {
            if (answer.isNotice(Sense.Flag.FILEMARK)) {
                return ReadResult.Boundary.FILEMARK;
            }
            if (answer.is(SenseKey.BLANK_CHECK)) {
                return ReadResult.Boundary.END_OF_DATA;
            }
            long length = maxBytes;
            if (meets(answer, Sense.Flag.ILI)) {
                length -= answer.sense().information().orElseThrow(answer::failure);
            }
            int sent = answer.data().readableBytes();
            if (length <= 0 || length > MAX_BLOCK_BYTES || sent != Math.min(length, maxBytes)) {
                throw new IOException(unit.name() + " sent " + sent + " bytes of a block of " + length);
            }
            return length > maxBytes
                    ? new ReadResult.LongerBlock((int) length)
                    : new ReadResult.Block(answer.data().retain());
        });
    }

    /** Takes the block. */
    public CompletableFuture<WriteResult> writeBlock(ByteBuf block) {
        return Futures.read(write(block), answer -> {
            if (answer.is(SenseKey.VOLUME_OVERFLOW)) {
                return WriteResult.END_OF_MEDIUM;
            }
            boolean warned = meets(answer, Sense.Flag.EOM);
            if (answer.response().residual() != 0) {
                throw new IOException(unit.name() + " did not take the whole of a block");
            }
            return warned ? WriteResult.EARLY_WARNING : WriteResult.WRITTEN;
        });
    }

    /** As {@link #writeFilemarks}, and says whether the drive gave early warning. */
    public CompletableFuture<Boolean> flush(int filemarks) {
        return Futures.read(writeFilemarks(filemarks), answer -> meets(answer, Sense.Flag.EOM));
    }

    /** Says whether the command met this on the tape. If it did not, it must have succeeded. */
    private static boolean meets(Answer answer, Sense.Flag flag) throws IOException {
        if (answer.isNotice(flag)) {
            return true;
        }
        answer.requireSuccess();
        return false;
    }

    @Override
    public String toString() {
        return unit.name();
    }
}
