package org.tapeloop.tape.magstar;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.Command;

/** READ BUFFER and WRITE BUFFER (table 35). The sizes and the contents are ours. */
final class Buffers {
    static final int OFFSET = 3;
    private static final int BUFFER_ID = 2;
    private static final int LENGTH = 6;
    private static final int MODE_MASK = 0x07;
    private static final int DATA_MODE = 1;
    private static final int DESCRIPTOR_MODE = 3;

    private static final int DUMP = 0x00;
    private static final int MICROCODE = 0x01;
    private static final int VPD_IN_DRAM = 0x07;
    private static final int VPD_IN_EEPROM = 0x08;
    private static final int EARLIER_DUMP = 0x09;
    private static final int TEST = 0x0A;
    private static final int SERIAL_NUMBER = 0x0F;

    private static final int BOUNDARY_EXPONENT = 4;
    private static final int DUMP_BYTES = 1024;
    private static final int VPD_BYTES = 256;
    private static final int TEST_BYTES = 64 << 10;
    private static final Pattern SERIAL = Pattern.compile("[0-9A-Z]+");

    private final Identity identity;
    private final Download download;
    private final byte[] test = new byte[TEST_BYTES];
    private byte[] dump = new byte[DUMP_BYTES];
    private byte[] earlierDump = new byte[DUMP_BYTES];
    private boolean unread;

    Buffers(Identity identity, Download download) {
        this.identity = identity;
        this.download = download;
    }

    boolean hasDump() {
        return dump[0] != 0;
    }

    /** Whether the drive has made a dump by itself that no host has read. */
    boolean hasUnreadDump() {
        return unread;
    }

    byte[] dump() {
        return dump.clone();
    }

    void dump(String text, boolean automatic) {
        unread = automatic;
        earlierDump = dump;
        dump = Bytes.ascii(text, DUMP_BYTES);
    }

    void forgetDumps() {
        unread = false;
        dump = new byte[DUMP_BYTES];
        earlierDump = new byte[DUMP_BYTES];
    }

    void read(Command command) {
        Cdb cdb = command.cdb();
        int mode = cdb.u8(1) & MODE_MASK;
        if (mode != DATA_MODE && mode != DESCRIPTOR_MODE) {
            throw CheckCondition.invalidCdbField(1, 2);
        }
        byte[] buffer = switch (cdb.u8(BUFFER_ID)) {
            case DUMP -> dump;
            case EARLIER_DUMP -> earlierDump;
            case VPD_IN_DRAM, VPD_IN_EEPROM -> Arrays.copyOf(identity.identifier(), VPD_BYTES);
            case TEST -> test;
            default -> throw CheckCondition.invalidCdbField(BUFFER_ID);
        };
        int offset = offset(cdb, mode == DATA_MODE ? buffer.length : 0);
        unread &= mode != DATA_MODE || cdb.u8(BUFFER_ID) != DUMP;
        command.reply(
                mode == DATA_MODE
                        ? Arrays.copyOfRange(buffer, offset, buffer.length)
                        : Bytes.concat(Bytes.number(BOUNDARY_EXPONENT, 1), Bytes.number(buffer.length, 3)),
                cdb.u24(LENGTH));
    }

    void write(Command command) {
        Cdb cdb = command.cdb();
        int mode = cdb.u8(1) & MODE_MASK;
        int id = cdb.u8(BUFFER_ID);
        if (mode != DATA_MODE && mode < Download.WHOLE_AND_SAVE) {
            throw CheckCondition.invalidCdbField(1, 2);
        } else if (mode != DATA_MODE && id > MICROCODE) {
            download.refuse(command, BUFFER_ID);
        } else if (mode != DATA_MODE && !isOnBoundary(cdb.u24(OFFSET))) {
            download.refuse(command, OFFSET);
        } else if (mode != DATA_MODE) {
            download.receive(command, mode, cdb.u24(OFFSET), cdb.u24(LENGTH));
        } else if (id == TEST) {
            writeTest(command, offset(cdb, TEST_BYTES), cdb.u24(LENGTH));
        } else if (id == SERIAL_NUMBER) {
            writeSerialNumber(command);
        } else {
            throw CheckCondition.invalidCdbField(BUFFER_ID);
        }
    }

    private static boolean isOnBoundary(int offset) {
        return offset % (1 << BOUNDARY_EXPONENT) == 0;
    }

    private static int offset(Cdb cdb, int highest) {
        int offset = cdb.u24(OFFSET);
        if (offset > highest || !isOnBoundary(offset)) {
            throw CheckCondition.invalidCdbField(OFFSET);
        }
        return offset;
    }

    private void writeTest(Command command, int offset, int length) {
        if (offset + length > TEST_BYTES) {
            throw CheckCondition.invalidCdbField(LENGTH);
        }
        command.receive(length, data -> {
            data.getBytes(data.readerIndex(), test, offset, length);
            command.good();
        });
    }

    /** The rule for the checksum that follows it is not published, so any will do. */
    private void writeSerialNumber(Command command) {
        int length = command.cdb().u24(LENGTH);
        if (offset(command.cdb(), 0) + length != Identity.SERIAL_BYTES + 1) {
            throw CheckCondition.invalidCdbField(LENGTH);
        }
        command.receiveParameters(length, list -> {
            byte[] serial = list.part(0, Identity.SERIAL_BYTES).toByteArray();
            if (!SERIAL.matcher(new String(serial, StandardCharsets.ISO_8859_1)).matches()) {
                throw list.invalid(0);
            }
            identity.setSerialNumber(command, serial, () -> {
                command.port().unitAt(Lun.ZERO).raise(Sense.unitAttention(MagstarAsc.INQUIRY_DATA_HAS_CHANGED));
                command.good();
            });
        });
    }
}
