package org.tapeloop.host;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.Optional;
import org.slf4j.LoggerFactory;
import org.tapeloop.host.UnitClient.Operation;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;

/**
 * A drive that this host has reserved, until {@link #close}. From then on a unit attention is a failure, because after
 * a reset or a new login neither the reservation nor the position can be trusted. Blocks are of variable length, and
 * files count from 0.
 */
public final class TapeClient implements AutoCloseable {
    /** The most that the transfer length of READ(6) and WRITE(6) holds. */
    public static final int MAX_BLOCK_BYTES = 0xFFFFFF;

    /** The most that one SPACE(6) passes. */
    public static final int MAX_FILE = 0x7FFFFF;

    private static final Operation RESERVE = Operation.of("RESERVE", "16 00 00 00 00 00");
    private static final Operation RELEASE = Operation.of("RELEASE", "17 00 00 00 00 00");
    private static final Operation LOAD = Operation.of("LOAD", "1B 00 00 00 01 00");
    private static final Operation UNLOAD = Operation.of("UNLOAD", "1B 00 00 00 00 00");
    private static final Operation REWIND = Operation.of("REWIND", "01 00 00 00 00 00");
    private static final Operation SPACE_BACK = Operation.of("SPACE", "11 00 FFFFFF 00");
    private static final Operation SPACE_TO_END = Operation.of("SPACE", "11 03 000000 00");
    private static final Operation READ_BLOCK_LIMITS =
            Operation.of("READ BLOCK LIMITS", "05 00 00 00 00 00").returning(6);
    private static final Operation READ_POSITION =
            Operation.of("READ POSITION", "34 00 00 00 00 00 00 0000 00").returning(20);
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

    private TapeClient(UnitClient unit) {
        this.unit = unit;
    }

    /** Returns nothing if another host has reserved the drive. */
    public static Optional<TapeClient> reserve(UnitClient unit) throws IOException {
        try (Answer answer = unit.pastAttentions(RESERVE)) {
            if (answer.is(Status.RESERVATION_CONFLICT)) {
                return Optional.empty();
            }
            answer.requireSuccess();
            return Optional.of(new TapeClient(unit));
        }
    }

    /** Waits out a load, and says whether there is a tape. */
    public boolean hasTape() throws IOException {
        try (Answer answer = unit.awaitReady(attention -> attention.is(Asc.NOT_READY_TO_READY_CHANGE))) {
            if (answer.sense().is(Asc.MEDIUM_NOT_PRESENT) || answer.sense().is(Asc.INITIALIZING_COMMAND_REQUIRED)) {
                return false;
            }
            answer.requireSuccess();
            return true;
        }
    }

    /** Takes in a cartridge that has been ejected but not removed. */
    public void load() throws IOException {
        unit.run(LOAD);
    }

    public void unload() throws IOException {
        unit.run(UNLOAD);
    }

    /** Refuses a length that the drive does not take. */
    void checkBlockLength(int bytes) throws IOException {
        try (Answer answer = unit.execute(READ_BLOCK_LIMITS)) {
            answer.requireSuccess();
            Fields limits = new Fields(ByteBufUtil.getBytes(answer.data()));
            int most = limits.u24(1) == 0 ? MAX_BLOCK_BYTES : limits.u24(1);
            if (bytes > most || bytes < limits.u16(4)) {
                throw new IOException(unit.name() + " takes blocks of " + limits.u16(4) + " to " + most + " bytes");
            }
        }
    }

    /** Goes to the start of a file. */
    public void seek(int file) throws IOException {
        int passed = passFilemarks(file);
        if (passed < file) {
            throw noSuchFile(file, passed);
        }
    }

    IOException noSuchFile(int file, int files) {
        return new IOException("the tape in " + unit.name() + " has no file " + file + "; it holds " + files
                + (files == 1 ? " complete file" : " complete files"));
    }

    /** Counts the files on the way by SPACE's residue, which every drive has, unlike READ POSITION's long form. */
    public End seekEnd() throws IOException {
        int files = passFilemarks(MAX_FILE);
        if (files == MAX_FILE) {
            throw new IOException("the tape in " + unit.name() + " has too many files to count");
        }
        Fields position;
        try (Answer answer = unit.execute(READ_POSITION)) {
            answer.requireSuccess();
            position = new Fields(ByteBufUtil.getBytes(answer.data()));
        }
        boolean unfinished = false;
        if (!position.has(0, BOP)) {
            try (Answer answer = unit.execute(SPACE_BACK)) {
                unfinished = !answer.isNotice(Sense.Flag.FILEMARK);
                if (unfinished) {
                    answer.requireSuccess();
                }
            }
            unit.run(SPACE_TO_END);
        }
        return new End(files, unfinished, position.has(0, EOP));
    }

    /** Rewinds and passes so many filemarks, or as many as there are, and says how many. */
    private int passFilemarks(int count) throws IOException {
        unit.run(REWIND);
        try (Answer answer = unit.execute(Operation.of("SPACE", "11 01 %06X 00", count))) {
            long left = answer.sense().information().orElse(0);
            if (answer.is(SenseKey.BLANK_CHECK) && left > 0 && left <= count) {
                return count - (int) left;
            }
            answer.requireSuccess();
            return count;
        }
    }

    void backOneBlock() throws IOException {
        unit.run(SPACE_BACK);
    }

    /** Takes the block. */
    public UnitClient.Pending startWrite(ByteBuf block) {
        return unit.start(new Operation("WRITE", Cdb.withCount(0x0A, block.readableBytes()), 0), block);
    }

    UnitClient.Pending startRead(int bytes) {
        return unit.start(new Operation("READ", Cdb.withCount(0x08, bytes), bytes), Unpooled.EMPTY_BUFFER);
    }

    /** Puts what is buffered on the tape, then so many filemarks. Says whether the drive gave early warning. */
    public boolean writeFilemarks(int count) throws IOException {
        try (Answer answer = unit.execute(Operation.of("WRITE FILEMARKS", "10 00 %06X 00", count))) {
            if (answer.isNotice(Sense.Flag.EOM)) {
                return true;
            }
            answer.requireSuccess();
            return false;
        }
    }

    /** What RELEASE answers changes nothing that was done, and a logout frees the drive too. */
    @Override
    public void close() {
        try {
            if (!unit.isLost()) {
                unit.pastAttentions(RELEASE).close();
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(TapeClient.class).debug("Could not release the drive", e);
        }
    }

    @Override
    public String toString() {
        return unit.name();
    }
}
