package org.tapeloop.iscsi;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;

/** The basic header segment that begins every PDU (RFC 7143, 11.2.1), with the fields of each kind by their names. */
final class Header {
    static final int BYTES = 48;

    /** The value of a task tag or transfer tag that names nothing. */
    static final int NO_TAG = -1;

    // An initiator's opcodes.
    static final int NOP_OUT = 0x00;
    static final int SCSI_COMMAND = 0x01;
    static final int TASK_MANAGEMENT = 0x02;
    static final int LOGIN = 0x03;
    static final int TEXT = 0x04;
    static final int DATA_OUT = 0x05;
    static final int LOGOUT = 0x06;
    static final int SNACK = 0x10;

    // A target's opcodes.
    static final int NOP_IN = 0x20;
    static final int SCSI_RESPONSE = 0x21;
    static final int TASK_MANAGEMENT_RESPONSE = 0x22;
    static final int LOGIN_RESPONSE = 0x23;
    static final int TEXT_RESPONSE = 0x24;
    static final int DATA_IN = 0x25;
    static final int LOGOUT_RESPONSE = 0x26;
    static final int R2T = 0x31;
    static final int REJECT = 0x3F;

    // Flags in byte 1. In a login, FINAL is called Transit.
    static final int FINAL = 0x80;
    static final int CONTINUE = 0x40;

    /** A field of up to four bytes. Those that share an offset belong to different kinds of PDU. */
    enum Field {
        FLAGS(1, 1),
        RESPONSE(2, 1),
        REASON(2, 1),
        STATUS(3, 1),
        VERSION_MIN(3, 1),
        AHS_WORDS(4, 1),
        DATA_LENGTH(5, 3),
        TSIH(14, 2),
        TASK_TAG(16, 4),
        TRANSFER_TAG(20, 4),
        EXPECTED_LENGTH(20, 4),
        REFERENCED_TAG(20, 4),
        CID(20, 2),
        CMD_SN(24, 4),
        STAT_SN(24, 4),
        EXP_STAT_SN(28, 4),
        EXP_CMD_SN(28, 4),
        MAX_CMD_SN(32, 4),
        REF_CMD_SN(32, 4),
        /** Also R2TSN, and a response's ExpDataSN. */
        DATA_SN(36, 4),
        LOGIN_STATUS(36, 2),
        BUFFER_OFFSET(40, 4),
        RESIDUAL(44, 4),
        DESIRED_LENGTH(44, 4);

        private final int offset;
        private final int length;

        Field(int offset, int length) {
            this.offset = offset;
            this.length = length;
        }
    }

    private static final int IMMEDIATE = 0x40;
    private static final int OPCODE_MASK = 0x3F;
    private static final int LUN = 8;
    private static final int CDB = 32;

    final byte[] bytes;

    Header(byte[] bytes) {
        this.bytes = bytes;
    }

    static Header of(int opcode, int flags, int taskTag) {
        Header header = new Header(new byte[BYTES]);
        header.bytes[0] = (byte) opcode;
        return header.set(Field.FLAGS, flags).set(Field.TASK_TAG, taskTag);
    }

    /** A data segment is padded to a whole number of words. */
    static int padding(int dataLength) {
        return -dataLength & 3;
    }

    int opcode() {
        return bytes[0] & OPCODE_MASK;
    }

    boolean isImmediate() {
        return (bytes[0] & IMMEDIATE) != 0;
    }

    boolean has(int flag) {
        return (bytes[1] & flag) != 0;
    }

    /** The function of a task management request, or the reason for a logout. */
    int function() {
        return get(Field.FLAGS) & ~FINAL;
    }

    int taskTag() {
        return get(Field.TASK_TAG);
    }

    int get(Field field) {
        int value = 0;
        for (int i = 0; i < field.length; i++) {
            value = value << Byte.SIZE | (bytes[field.offset + i] & 0xFF);
        }
        return value;
    }

    Header set(Field field, int value) {
        for (int i = 0; i < field.length; i++) {
            bytes[field.offset + i] = (byte) (value >> (Byte.SIZE * (field.length - 1 - i)));
        }
        return this;
    }

    Lun lun() {
        return new Lun(ByteBuffer.wrap(bytes).getLong(LUN));
    }

    Header lun(Lun lun) {
        ByteBuffer.wrap(bytes).putLong(LUN, lun.bits());
        return this;
    }

    /** A login has its ISID and TSIH where other PDUs have a LUN. */
    long isid() {
        return lun().bits() >>> Short.SIZE;
    }

    Header session(long isid, int tsih) {
        return lun(new Lun(isid << Short.SIZE | tsih));
    }

    Cdb cdb() {
        return new Cdb(Arrays.copyOfRange(bytes, CDB, BYTES));
    }
}
