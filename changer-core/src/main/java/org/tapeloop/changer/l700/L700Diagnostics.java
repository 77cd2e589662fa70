package org.tapeloop.changer.l700;

import org.tapeloop.changer.Changer;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.field.FieldMask;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.unit.Command;

/** SEND DIAGNOSTIC (tables 6-86 and 6-87). The self-test holds the stored inventory against the one that hosts see. */
final class L700Diagnostics {
    private static final int LIST_LENGTH = 3;
    private static final byte[] UNCALIBRATE = Bytes.hex("90 00 0004 00000000");
    private static final FieldMask PAGE = new FieldMask("00 00 0000 00000000");

    private final Changer changer;
    private final L700Logs logs;
    private final L700Audit audit;

    L700Diagnostics(Changer changer, L700Logs logs, L700Audit audit) {
        this.audit = audit;
        this.changer = changer;
        this.logs = logs;
    }

    void send(Command command) {
        Cdb cdb = command.cdb();
        boolean pageFormat = cdb.bit(1, 4);
        boolean selfTest = cdb.bit(1, 2);
        if (!selfTest && !pageFormat) {
            throw CheckCondition.invalidCdbField(1, 4);
        }
        if (cdb.u16(LIST_LENGTH) != (selfTest ? 0 : UNCALIBRATE.length)) {
            throw CheckCondition.invalidListLength(LIST_LENGTH);
        }
        if (selfTest) {
            audit.run(() -> command.resume(() ->
                    changer.library().inventory().audit(agrees -> command.resume(() -> finish(command, agrees)))));
        } else {
            command.receiveParameters(UNCALIBRATE.length, list -> {
                list.requireWithin(PAGE, 0, offset -> list.u8(offset) ^ UNCALIBRATE[offset]);
                audit.run(() -> command.resume(() -> finish(command, true)));
            });
        }
    }

    private void finish(Command command, boolean passed) {
        changer.unit().tellOthers(command, Asc.NOT_READY_TO_READY_CHANGE);
        if (passed) {
            command.good();
        } else {
            logs.note(L700Logs.Fault.INVENTORY_AUDIT, "");
            command.fail(L700Sense.GENERAL_HARDWARE_ERROR.hardwareError());
        }
    }
}
