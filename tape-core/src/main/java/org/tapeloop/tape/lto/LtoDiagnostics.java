package org.tapeloop.tape.lto;

import java.util.Arrays;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.tape.drive.CoreCommands;

/** SEND DIAGNOSTIC: the self-test, and IBM's diagnostic that forces a dump. */
final class LtoDiagnostics {
    private static final int SELF_TEST = 2;
    private static final int PF = 4;
    private static final int LIST_LENGTH = 3;

    /** Page 80h with diagnostic 0160h. */
    private static final byte[] FORCE_DUMP = Bytes.hex("80 00 0004 0160 0000");

    private final CoreCommands core;
    private final Dump dump;

    LtoDiagnostics(CoreCommands core, Dump dump) {
        this.core = core;
        this.dump = dump;
    }

    void send(Command command) {
        Cdb cdb = command.cdb();
        int length = cdb.u16(LIST_LENGTH);
        if (length == 0) {
            core.sendDiagnostic(command);
            return;
        }
        if (length != FORCE_DUMP.length || cdb.bit(1, SELF_TEST)) {
            throw CheckCondition.invalidCdbField(LIST_LENGTH);
        }
        if (!cdb.bit(1, PF)) {
            throw CheckCondition.invalidCdbField(1, PF);
        }
        command.receiveParameters(length, list -> {
            int mismatch = Arrays.mismatch(list.toByteArray(), FORCE_DUMP);
            if (mismatch >= 0) {
                throw list.invalid(mismatch);
            }
            dump.take();
            command.good();
        });
    }
}
