package org.tapeloop.changer.ibm3582;

import java.util.List;
import java.util.Set;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.smc.DataBuffers;
import org.tapeloop.changer.smc.Microcode;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.FieldPointer;
import org.tapeloop.scsi.unit.Command;

/** READ BUFFER and WRITE BUFFER (tables 77 to 80 and 104 to 106). */
final class Buffers {
    private static final int DOWNLOAD_AND_SAVE = 0b101;
    private static final int BUFFER_ID = 2;
    private static final int OFFSET = 3;
    private static final int LENGTH = 6;

    private static final int FAILURE_LOG = 0x00;
    private static final int MICROCODE = 0x01;
    private static final int ENGINEERING = 0x02;
    private static final int DISPLAY = 0x06;
    private static final int DRIVE_FIRMWARE = 0x07;
    private static final int PREVIOUS_EVENTS = 0x08;
    private static final int CURRENT_EVENTS = 0x09;
    private static final int ERROR_EVENTS = 0x0A;
    private static final Set<Integer> READ_ONLY =
            Set.of(FAILURE_LOG, DISPLAY, PREVIOUS_EVENTS, CURRENT_EVENTS, ERROR_EVENTS);

    private static final int MICROCODE_BYTES = 0xFF_FFFF;
    private static final int ENGINEERING_BYTES = 1 << 16;

    private final Changer changer;
    private final DataBuffers buffers;
    private final Microcode microcode;
    private final Diagnostics diagnostics;

    Buffers(Changer changer, Diagnostics diagnostics, Panel panel, EventLog events, Firmware firmware) {
        this.changer = changer;
        this.diagnostics = diagnostics;
        microcode = new Microcode(changer, cdb -> cdb.u8(BUFFER_ID) == MICROCODE);
        microcode.keep(firmware::replace);
        buffers = new DataBuffers(VendorAsc.READ_ONLY_BUFFER)
                .report(FAILURE_LOG, EventLog.CAPACITY, events::failureLog)
                .report(MICROCODE, MICROCODE_BYTES, firmware::image)
                .scratch(ENGINEERING, ENGINEERING_BYTES)
                .report(DISPLAY, Display.COLUMNS * Display.LINES, panel::display)
                .report(PREVIOUS_EVENTS, EventLog.CAPACITY, events::previousEvents)
                .report(CURRENT_EVENTS, EventLog.CAPACITY, events::currentEvents)
                .report(ERROR_EVENTS, EventLog.CAPACITY, events::errors);
    }

    void read(Command command) {
        switch (mode(command.cdb())) {
            case DataBuffers.DATA_MODE -> buffers.read(command);
            case DataBuffers.DESCRIPTOR_MODE -> buffers.describe(command);
            default -> throw invalidMode();
        }
    }

    void write(Command command) {
        Cdb cdb = command.cdb();
        int mode = mode(cdb);
        int id = cdb.u8(BUFFER_ID);
        if (mode != DataBuffers.DATA_MODE && mode != DOWNLOAD_AND_SAVE) {
            throw invalidMode();
        } else if (READ_ONLY.contains(id)) {
            throw CheckCondition.illegalRequest(VendorAsc.READ_ONLY_BUFFER, FieldPointer.cdb(BUFFER_ID));
        } else if (id != ENGINEERING && (mode == DOWNLOAD_AND_SAVE) != (id == MICROCODE)) {
            throw CheckCondition.invalidCdbField(BUFFER_ID);
        }
        switch (id) {
            case MICROCODE -> changer.unlessFailing(this::download).accept(command);
            case DRIVE_FIRMWARE -> passToDrives(command);
            default -> buffers.write(command);
        }
    }

    private void download(Command command) {
        int offset = command.cdb().u24(OFFSET);
        int length = command.cdb().u24(LENGTH);
        checkPiece(command.cdb(), microcode.received(command.nexus()), MICROCODE_BYTES);
        if (offset == 0 && length == 0) {
            command.good();
        } else {
            microcode.receive(command, length, offset == 0, Microcode.Piece.UNMARKED);
        }
    }

    private void passToDrives(Command command) {
        Cdb cdb = command.cdb();
        List<Diagnostics.Selection> drives = diagnostics.selectedForWriting();
        if (drives.isEmpty()) {
            throw CheckCondition.invalidCdbField(BUFFER_ID);
        }
        drives.forEach(drive -> checkPiece(cdb, drive.received(), drive.imageBytes()));
        command.receive(cdb.u24(LENGTH), piece -> {
            drives.forEach(drive -> drive.receivedUpTo(cdb.u24(OFFSET) + cdb.u24(LENGTH)));
            command.good();
        });
    }

    /** A piece begins an image or follows the last. */
    private static void checkPiece(Cdb cdb, long received, int capacity) {
        int offset = cdb.u24(OFFSET);
        if (offset != 0 && offset != received) {
            throw CheckCondition.invalidCdbField(OFFSET);
        }
        if (offset + cdb.u24(LENGTH) > capacity) {
            throw CheckCondition.invalidCdbField(LENGTH);
        }
    }

    private static int mode(Cdb cdb) {
        return cdb.u8(1) & 0b111;
    }

    private static CheckCondition invalidMode() {
        return CheckCondition.illegalRequest(Asc.PARAMETER_NOT_SUPPORTED, FieldPointer.cdb(1, 2));
    }
}
