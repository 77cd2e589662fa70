package org.tapeloop.tape.drive;

import java.nio.ByteBuffer;
import java.util.OptionalInt;
import java.util.function.Function;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.tape.cartridge.Position;

/** LOCATE, SPACE and READ POSITION. Motion takes no time, so with Immed too the status follows it. */
final class PositionCommands {
    private static final int SPACE_CODE_MASK = 0x0F;
    private static final int BLOCKS = 0;
    private static final int FILEMARKS = 1;
    private static final int SEQUENTIAL_FILEMARKS = 2;
    private static final int END_OF_DATA = 3;

    private static final int OBJECT_IDENTIFIER = 3;
    private static final int PARTITION = 8;
    private static final int PARTITION_16 = 3;
    private static final int NUMBER_16 = 4;
    private static final int DEST_TYPE_SHIFT = 3;

    private static final int SERVICE_ACTION_MASK = 0x1F;
    private static final int SHORT_FORM = 0;
    private static final int SHORT_FORM_VENDOR = 1;
    private static final int LONG_FORM = 6;
    private static final int EXTENDED_FORM = 8;
    private static final int ALLOCATION_LENGTH = 7;
    private static final int SHORT_FORM_BYTES = 20;
    private static final int LONG_FORM_BYTES = 32;
    private static final int BOP = 0x80;
    private static final int EOP = 0x40;
    private static final int LOCU = 0x20;
    private static final int BYCU = 0x10;
    private static final int PERR = 0x02;
    private static final int BPEW = 0x01;
    private static final int MAX_BUFFERED_OBJECTS = 0xFF_FFFF;

    private final DriveCore drive;

    PositionCommands(DriveCore drive) {
        this.drive = drive;
    }

    /** The BT bit changes nothing: our own block addresses are the logical ones. */
    void locate10(Command command) {
        long objects = command.cdb().u32(OBJECT_IDENTIFIER);
        locate(command, PARTITION, (tape, from) -> Motion.locate(tape, objects));
    }

    void locate16(Command command) {
        long unsigned = number16(command.cdb());
        long number = unsigned < 0 ? Long.MAX_VALUE : unsigned;
        LoadedTape.Seek seek = switch (command.cdb().u8(1) >> DEST_TYPE_SHIFT) {
            case BLOCKS -> (tape, from) -> Motion.locate(tape, number);
            case FILEMARKS -> (tape, from) -> Motion.locateFile(tape, number);
            case END_OF_DATA -> (tape, from) -> Motion.to(tape.end());
            default -> throw CheckCondition.invalidCdbField(1, 5);
        };
        locate(command, PARTITION_16, seek);
    }

    void space6(Command command) {
        space(command, command.cdb().u24(Transfer.LENGTH) << Byte.SIZE >> Byte.SIZE); // two's complement
    }

    void space16(Command command) {
        space(command, Math.max(number16(command.cdb()), -Long.MAX_VALUE));
    }

    void readPosition(Command command) {
        int form = command.cdb().u8(1) & SERVICE_ACTION_MASK;
        int allocationLength = command.cdb().u16(ALLOCATION_LENGTH);
        Function<LoadedTape, byte[]> layout = switch (form) {
            case SHORT_FORM, SHORT_FORM_VENDOR -> PositionCommands::shortForm;
            case LONG_FORM -> PositionCommands::longForm;
            case EXTENDED_FORM -> PositionCommands::extendedForm;
            default -> throw CheckCondition.invalidCdbField(1, 4);
        };
        if (form != EXTENDED_FORM && allocationLength != 0) {
            throw CheckCondition.invalidCdbField(ALLOCATION_LENGTH);
        }
        byte[] data = layout.apply(drive.requireReady());
        command.reply(data, form == EXTENDED_FORM ? allocationLength : data.length);
    }

    private void locate(Command command, int partitionField, LoadedTape.Seek seek) {
        LoadedTape tape = drive.requireReady();
        boolean changePartition = command.cdb().bit(1, 1);
        int partition = changePartition ? command.cdb().u8(partitionField) : tape.partition();
        if (partition >= tape.partitions().size()) {
            throw CheckCondition.invalidCdbField(partitionField);
        }
        drive.wear().beforeMotion(command);
        tape.move(command, partition, seek, command::good);
    }

    private void space(Command command, long count) {
        int code = command.cdb().u8(1) & SPACE_CODE_MASK;
        if (code == SEQUENTIAL_FILEMARKS && !drive.has(DriveFamily.Quirk.SPACES_SEQUENTIAL_FILEMARKS)) {
            throw CheckCondition.invalidCdbField(1, 3);
        }
        LoadedTape.Seek seek = switch (code) {
            case BLOCKS -> (tape, from) -> Motion.overBlocks(tape, from, count);
            case FILEMARKS -> (tape, from) -> Motion.overFilemarks(tape, from, count);
            case SEQUENTIAL_FILEMARKS -> (tape, from) -> Motion.overSequentialFilemarks(tape, from, count);
            case END_OF_DATA -> (tape, from) -> Motion.to(tape.end());
            default -> throw CheckCondition.invalidCdbField(1, 3);
        };
        LoadedTape tape = drive.requireReady();
        drive.wear().beforeMotion(command);
        if (count == 0 && code != END_OF_DATA) {
            tape.flush(command, command::good);
        } else {
            tape.move(command, tape.partition(), seek, command::good);
        }
    }

    private static long number16(Cdb cdb) {
        return cdb.u32(NUMBER_16) << Integer.SIZE | cdb.u32(NUMBER_16 + Integer.BYTES);
    }

    private static byte[] shortForm(LoadedTape tape) {
        Position first = tape.bufferEnd();
        Position last = tape.bufferStart();
        boolean positionFits = first.objects() >> Integer.SIZE == 0;
        long bytes = tape.bufferedBytes();
        boolean bytesFit = bytes >> Integer.SIZE == 0;
        return ByteBuffer.allocate(SHORT_FORM_BYTES)
                .put((byte) (edgesAndCount(tape) | (bytesFit ? 0 : BYCU) | (positionFits ? 0 : PERR)))
                .put((byte) tape.partition())
                .position(Integer.BYTES)
                .putInt((int) first.objects())
                .putInt((int) last.objects())
                .putInt(bufferedObjects(tape).orElse(0))
                .putInt(bytesFit ? (int) bytes : 0)
                .array();
    }

    private static byte[] longForm(LoadedTape tape) {
        return ByteBuffer.allocate(LONG_FORM_BYTES)
                .put((byte) edges(tape))
                .position(Integer.BYTES)
                .putInt(tape.partition())
                .putLong(tape.bufferEnd().objects())
                .putLong(tape.bufferEnd().filemarks())
                .array();
    }

    private static byte[] extendedForm(LoadedTape tape) {
        Position first = tape.bufferEnd();
        Position last = tape.bufferStart();
        return Bytes.page(
                edgesAndCount(tape),
                tape.partition(),
                Bytes.concat(
                        Bytes.number(bufferedObjects(tape).orElse(0), Integer.BYTES),
                        Bytes.number(first.objects(), Long.BYTES),
                        Bytes.number(last.objects(), Long.BYTES),
                        Bytes.number(tape.bufferedBytes(), Long.BYTES)));
    }

    /** Nothing if they are too many for the field. */
    private static OptionalInt bufferedObjects(LoadedTape tape) {
        long buffered = tape.bufferEnd().objects() - tape.bufferStart().objects();
        return buffered <= MAX_BUFFERED_OBJECTS ? OptionalInt.of((int) buffered) : OptionalInt.empty();
    }

    private static int edgesAndCount(LoadedTape tape) {
        return edges(tape) | (bufferedObjects(tape).isPresent() ? 0 : LOCU);
    }

    private static int edges(LoadedTape tape) {
        return (tape.bufferEnd().objects() == 0 ? BOP : 0)
                | (tape.isPastEarlyWarning() ? EOP : 0)
                | (tape.isPastProgrammableWarning() ? BPEW : 0);
    }
}
