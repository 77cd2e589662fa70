package org.tapeloop.tape.dlt;

import java.util.Arrays;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.CommandSpec;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.tape.drive.CoreCommands;
import org.tapeloop.tape.drive.TapeSense;

/** The diagnostic and buffer commands. A microcode image is thrown away unread: nothing from a host is run. */
final class DltMaintenance {
    private static final Logger LOG = LoggerFactory.getLogger(DltMaintenance.class);

    private static final int RESULTS_LENGTH = 3;
    private static final int BUFFER_ID = 2;
    private static final int OFFSET = 3;
    private static final int LENGTH = 6;

    private static final int COMBINED = 0b000;
    private static final int DATA = 0b010;
    private static final int DESCRIPTOR = 0b011;
    private static final int DOWNLOAD = 0b100;
    private static final int DOWNLOAD_AND_SAVE = 0b101;

    private static final int HEADER_BYTES = 4;
    private static final int BOUNDARY_EXPONENT = 12;
    private static final int DATA_BUFFER_BYTES = 64 << 10;
    private static final int LAST_BUFFER = 2;
    private static final int MICROCODE_BYTES = 4 << 20;

    private final LogicalUnit unit;
    private final CoreCommands core;
    private final byte[] dataBuffer = new byte[DATA_BUFFER_BYTES];
    private boolean failedSelfTest;
    private int downloaded;

    DltMaintenance(LogicalUnit unit, CoreCommands core) {
        this.unit = unit;
        this.core = core;
        unit.onReset(kind -> downloaded = 0);
        unit.addListener((command, status, sense) -> failedSelfTest |= TapeSense.SELF_TEST_FAILURE.equals(sense));
    }

    /** UnitOfl is refused: it asks for the tests that write over the tape. */
    Stream<CommandSpec> commands() {
        return Stream.of(
                new CommandSpec("RECEIVE DIAGNOSTIC RESULTS", "1C 00 00 FFFF 00", this::results),
                new CommandSpec("SEND DIAGNOSTIC", "1D 06 00 0000 00", this::selfTest),
                new CommandSpec("WRITE BUFFER", "3B 07 00 FFFFFF FFFFFF 00", this::write),
                new CommandSpec("READ BUFFER", "3C 07 FF FFFFFF FFFFFF 00", this::read));
    }

    /** Table 5-76. */
    private void selfTest(Command command) {
        if (!command.cdb().bit(1, 2)) {
            throw CheckCondition.invalidCdbField(1, 2);
        }
        failedSelfTest = false;
        core.sendDiagnostic(command);
    }

    /** Figure 5-70: a present flag and an error flag for the controller, the drive and the loader. */
    private void results(Command command) {
        command.reply(
                new byte[] {1, (byte) (failedSelfTest ? 1 : 0), 1, 0, 0, 0},
                command.cdb().u16(RESULTS_LENGTH));
    }

    /** Buffers 1 and 2 are the firmware's own memory, and empty. */
    private void read(Command command) {
        Cdb cdb = command.cdb();
        int id = cdb.u8(BUFFER_ID);
        byte[] buffer = id == 0 ? dataBuffer : new byte[0];
        if (id > LAST_BUFFER && modeOf(cdb) != DESCRIPTOR) {
            throw CheckCondition.invalidCdbField(BUFFER_ID);
        }
        byte[] data = switch (modeOf(cdb)) {
            case COMBINED -> Bytes.concat(Bytes.number(buffer.length, HEADER_BYTES), from(buffer, offset(cdb, 0)));
            case DATA -> from(buffer, offset(cdb, buffer.length));
            case DESCRIPTOR ->
                Bytes.concat(Bytes.number(id > LAST_BUFFER ? 0 : BOUNDARY_EXPONENT, 1), Bytes.number(buffer.length, 3));
            default -> throw CheckCondition.invalidCdbField(1, 2);
        };
        command.reply(data, cdb.u24(LENGTH));
    }

    private void write(Command command) {
        Cdb cdb = command.cdb();
        switch (modeOf(cdb)) {
            case COMBINED -> store(command, offset(cdb, 0), Math.min(HEADER_BYTES, cdb.u24(LENGTH)));
            case DATA -> store(command, offset(cdb, DATA_BUFFER_BYTES), 0);
            case DOWNLOAD, DOWNLOAD_AND_SAVE -> download(command);
            default -> throw CheckCondition.invalidCdbField(1, 2);
        }
    }

    private void store(Command command, int offset, int headerBytes) {
        int length = command.cdb().u24(LENGTH) - headerBytes;
        if (offset + length > DATA_BUFFER_BYTES) {
            throw CheckCondition.invalidCdbField(LENGTH);
        }
        command.receive(headerBytes + length, data -> {
            data.getBytes(data.readerIndex() + headerBytes, dataBuffer, offset, length);
            command.good();
        });
    }

    /** The pieces come in order, and the one that asks for saving is the last. */
    private void download(Command command) {
        int offset = command.cdb().u24(OFFSET);
        int length = command.cdb().u24(LENGTH);
        if (offset != 0 && offset != downloaded) {
            throw CheckCondition.invalidCdbField(OFFSET);
        }
        if (offset + length == 0 || offset + length > MICROCODE_BYTES) {
            throw CheckCondition.invalidCdbField(LENGTH);
        }
        command.receive(length, piece -> {
            downloaded = offset + length;
            command.good();
            if (modeOf(command.cdb()) == DOWNLOAD_AND_SAVE) {
                LOG.info("{}: {} sent microcode; the drive restarts without it", unit, command.nexus());
                unit.restart();
                unit.tellOthers(command, Asc.MICROCODE_HAS_BEEN_CHANGED);
            }
        });
    }

    private static int modeOf(Cdb cdb) {
        return cdb.u8(1) & 0b111;
    }

    private static int offset(Cdb cdb, int highest) {
        int offset = cdb.u24(OFFSET);
        if (offset > highest || offset % (1 << BOUNDARY_EXPONENT) != 0) {
            throw CheckCondition.invalidCdbField(OFFSET);
        }
        return offset;
    }

    private static byte[] from(byte[] buffer, int offset) {
        return Arrays.copyOfRange(buffer, offset, buffer.length);
    }
}
