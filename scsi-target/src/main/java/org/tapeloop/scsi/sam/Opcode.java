package org.tapeloop.scsi.sam;

import java.util.Arrays;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The operation codes of SPC, SSC and SMC, and a few that hosts send to any device, with the standards' names. Where a
 * tape drive and a changer give a code different meanings, the constant has the drive's. Each model lists the commands
 * that it takes in its own command table.
 */
public enum Opcode {
    TEST_UNIT_READY(0x00),
    REWIND(0x01, "REWIND", "REZERO UNIT"),
    REQUEST_SENSE(0x03),
    FORMAT_MEDIUM(0x04),
    READ_BLOCK_LIMITS(0x05),
    INITIALIZE_ELEMENT_STATUS(0x07),
    READ(0x08, "READ(6)"),
    WRITE(0x0A, "WRITE(6)"),
    SET_CAPACITY(0x0B),
    READ_REVERSE(0x0F),
    WRITE_FILEMARKS(0x10),
    SPACE(0x11),
    INQUIRY(0x12),
    VERIFY(0x13),
    RECOVER_BUFFERED_DATA(0x14),
    MODE_SELECT(0x15, "MODE SELECT(6)"),
    RESERVE(0x16, "RESERVE(6)"),
    RELEASE(0x17, "RELEASE(6)"),
    ERASE(0x19),
    MODE_SENSE(0x1A, "MODE SENSE(6)"),
    LOAD_UNLOAD(0x1B, "LOAD UNLOAD", "OPEN/CLOSE IMPORT/EXPORT ELEMENT"),
    RECEIVE_DIAGNOSTIC_RESULTS(0x1C),
    SEND_DIAGNOSTIC(0x1D),
    PREVENT_ALLOW_MEDIUM_REMOVAL(0x1E),
    READ_CAPACITY(0x25, "READ CAPACITY(10)"),
    READ_10(0x28, "READ(10)"),
    WRITE_10(0x2A, "WRITE(10)"),
    LOCATE(0x2B, "LOCATE(10)", "POSITION TO ELEMENT"),
    READ_POSITION(0x34),
    INITIALIZE_ELEMENT_STATUS_WITH_RANGE(0x37),
    WRITE_BUFFER(0x3B),
    READ_BUFFER(0x3C),
    REPORT_DENSITY_SUPPORT(0x44),
    LOG_SELECT(0x4C),
    LOG_SENSE(0x4D),
    MODE_SELECT_10(0x55, "MODE SELECT(10)"),
    RESERVE_10(0x56, "RESERVE(10)"),
    RELEASE_10(0x57, "RELEASE(10)"),
    MODE_SENSE_10(0x5A, "MODE SENSE(10)"),
    PERSISTENT_RESERVE_IN(0x5E),
    PERSISTENT_RESERVE_OUT(0x5F),
    ALLOW_OVERWRITE(0x82),
    READ_ATTRIBUTE(0x8C),
    WRITE_ATTRIBUTE(0x8D),
    SPACE_16(0x91, "SPACE(16)"),
    LOCATE_16(0x92, "LOCATE(16)"),
    REPORT_LUNS(0xA0),
    SECURITY_PROTOCOL_IN(0xA2),
    MAINTENANCE_IN(0xA3),
    MAINTENANCE_OUT(0xA4),
    MOVE_MEDIUM(0xA5),
    EXCHANGE_MEDIUM(0xA6),
    SECURITY_PROTOCOL_OUT(0xB5, "SECURITY PROTOCOL OUT", "REQUEST VOLUME ELEMENT ADDRESS"),
    SEND_VOLUME_TAG(0xB6),
    READ_ELEMENT_STATUS(0xB8),
    VENDOR_INITIALIZE_WITH_RANGE(0xE7, "INITIALIZE ELEMENT STATUS WITH RANGE");

    private static final Map<Integer, Opcode> BY_CODE =
            Arrays.stream(values()).collect(Collectors.toMap(Opcode::code, Function.identity()));

    private final int code;
    private final String title;
    private final String changerTitle;

    Opcode(int code) {
        this.code = code;
        title = name().replace('_', ' ');
        changerTitle = title;
    }

    Opcode(int code, String title) {
        this(code, title, title);
    }

    Opcode(int code, String title, String changerTitle) {
        this.code = code;
        this.title = title;
        this.changerTitle = changerTitle;
    }

    public int code() {
        return code;
    }

    public static boolean isAny(Cdb cdb, Opcode... opcodes) {
        return isAny(cdb.opcode(), opcodes);
    }

    public static boolean isAny(int code, Opcode... opcodes) {
        for (Opcode opcode : opcodes) {
            if (opcode.code == code) {
                return true;
            }
        }
        return false;
    }

    /** The command's name, such as {@code WRITE(6)}, or {@code C2h} for a code that is not listed. */
    public static String titleOf(int code, boolean atChanger) {
        Opcode opcode = BY_CODE.get(code);
        if (opcode == null) {
            return "%02Xh".formatted(code);
        }
        return atChanger ? opcode.changerTitle : opcode.title;
    }
}
