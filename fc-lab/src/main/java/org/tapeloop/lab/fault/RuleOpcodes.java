package org.tapeloop.lab.fault;

import java.util.List;
import org.tapeloop.scsi.sam.Opcode;

/** The commands that a rule may give by name. It gives any other in hexadecimal. */
final class RuleOpcodes {
    static final Opcode[] NAMED = {
        Opcode.TEST_UNIT_READY,
        Opcode.REWIND,
        Opcode.REQUEST_SENSE,
        Opcode.READ,
        Opcode.WRITE,
        Opcode.WRITE_FILEMARKS,
        Opcode.SPACE,
        Opcode.INQUIRY,
        Opcode.ERASE,
        Opcode.LOAD_UNLOAD,
        Opcode.LOCATE,
        Opcode.READ_POSITION,
        Opcode.LOG_SENSE,
        Opcode.SPACE_16,
        Opcode.LOCATE_16,
        Opcode.REPORT_LUNS,
        Opcode.MOVE_MEDIUM,
        Opcode.EXCHANGE_MEDIUM,
        Opcode.READ_ELEMENT_STATUS
    };

    private RuleOpcodes() {}

    static int parse(String text) {
        return ValueParsers.namedBytes(text, NAMED, opcode -> List.of(opcode.code()), "1A")
                .get(0);
    }
}
