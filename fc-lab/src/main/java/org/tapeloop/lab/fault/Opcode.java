package org.tapeloop.lab.fault;

import java.util.List;
import java.util.stream.Stream;
import org.tapeloop.scsi.sam.Cdb;

/** The operation codes that rules may give by name. */
public enum Opcode {
    TEST_UNIT_READY(0x00),
    REWIND(0x01),
    REQUEST_SENSE(0x03),
    READ(0x08),
    WRITE(0x0A),
    WRITE_FILEMARKS(0x10),
    SPACE(0x11),
    INQUIRY(0x12),
    ERASE(0x19),
    LOAD_UNLOAD(0x1B),
    LOCATE(0x2B),
    READ_POSITION(0x34),
    LOG_SENSE(0x4D),
    SPACE_16(0x91),
    LOCATE_16(0x92),
    REPORT_LUNS(0xA0),
    MOVE_MEDIUM(0xA5),
    EXCHANGE_MEDIUM(0xA6),
    READ_ELEMENT_STATUS(0xB8);

    private final int code;

    Opcode(int code) {
        this.code = code;
    }

    public static boolean isAny(Cdb cdb, Opcode... opcodes) {
        return Stream.of(opcodes).anyMatch(opcode -> opcode.code == cdb.opcode());
    }

    static int parse(String text) {
        return Values.namedBytes(text, values(), opcode -> List.of(opcode.code), "1A")
                .get(0);
    }
}
