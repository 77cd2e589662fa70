package org.tapeloop.changer.scalar;

import org.tapeloop.changer.Changer;
import org.tapeloop.changer.scalar.ScalarConditions.Part;
import org.tapeloop.changer.smc.DataBuffers;
import org.tapeloop.changer.smc.Microcode;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.unit.Command;

/** READ BUFFER and WRITE BUFFER (chapters 12 and 23). The manual gives no sizes. */
final class ScalarBuffers {
    private static final int DUMP = 0;
    private static final int MICROCODE = 1;
    private static final int ENGINEERING = 2;
    private static final int LAST_RESERVED = 5;
    private static final int MICROCODE_BYTES = 4 << 20;
    private static final int ENGINEERING_BYTES = 4096;
    private static final int DOWNLOAD_AND_SAVE = 0b101;
    private static final int BUFFER_ID = 2;
    private static final int OFFSET = 3;
    private static final int LENGTH = 6;

    private final DataBuffers buffers = new DataBuffers(ScalarSense.READ_ONLY_BUFFER);
    private final Microcode microcode;
    private final ScalarHistory history;
    private final ScalarConditions conditions;
    private byte[] dump = {};
    private byte[] image;

    ScalarBuffers(Changer changer, ScalarHistory history, ScalarConditions conditions) {
        this.conditions = conditions;
        this.history = history;
        image = Microcode.storedImage(changer.library());
        microcode = new Microcode(changer, cdb -> cdb.u8(BUFFER_ID) == MICROCODE).keep(whole -> image = whole);
        buffers.padded(DUMP, ScalarHistory.BYTES, () -> dump)
                .padded(MICROCODE, MICROCODE_BYTES, () -> image)
                .scratch(ENGINEERING, ENGINEERING_BYTES);
        for (int id = ENGINEERING + 1; id <= LAST_RESERVED; id++) {
            buffers.report(id, 0, () -> new byte[0]);
        }
    }

    /** The sum of the image's bytes, in 16 bits. */
    int checksum() {
        int sum = 0;
        for (byte each : image) {
            sum += Byte.toUnsignedInt(each);
        }
        return sum & 0xFFFF;
    }

    void takeDump() {
        dump = history.dump();
    }

    void read(Command command) {
        switch (modeOf(command.cdb())) {
            case DataBuffers.DATA_MODE -> buffers.read(command);
            case DataBuffers.DESCRIPTOR_MODE -> buffers.describe(command);
            default -> throw invalidMode();
        }
    }

    void write(Command command) {
        int mode = modeOf(command.cdb());
        int id = command.cdb().u8(BUFFER_ID);
        if (mode == DOWNLOAD_AND_SAVE && id == MICROCODE) {
            download(command);
        } else if ((mode == DataBuffers.DATA_MODE && id != MICROCODE)
                || (mode == DOWNLOAD_AND_SAVE && id != ENGINEERING)) {
            buffers.write(command); // which refuses all but the engineering buffer
        } else {
            throw invalidMode();
        }
    }

    /** The sections come in order, from offset 0. */
    private void download(Command command) {
        int offset = command.cdb().u24(OFFSET);
        int length = command.cdb().u24(LENGTH);
        if (offset != 0 && offset != microcode.received(command.nexus())) {
            throw CheckCondition.invalidCdbField(OFFSET);
        }
        if (offset + length == 0 || offset + length > MICROCODE_BYTES) {
            throw CheckCondition.invalidCdbField(LENGTH);
        }
        conditions.use(Part.FLASH);
        microcode.receive(command, length, offset == 0, Microcode.Piece.UNMARKED);
    }

    private static int modeOf(Cdb cdb) {
        return cdb.u8(1) & 0b111;
    }

    private static CheckCondition invalidMode() {
        return CheckCondition.invalidCdbField(1, 2);
    }
}
