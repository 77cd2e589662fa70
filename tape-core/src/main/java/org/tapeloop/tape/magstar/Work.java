package org.tapeloop.tape.magstar;

import org.tapeloop.scsi.sam.Cdb;

/** What a {@link Fault} can get in the way of. */
enum Work {
    /** Whatever needs a ready drive. */
    ANY,
    READ,
    WRITE,
    ERASE,
    /** Capacity scaling. */
    FORMAT,
    REWIND,
    LOCATE,
    SPACE_BLOCKS,
    SPACE_FILEMARKS,
    SPACE_TO_END,
    LOAD,
    UNLOAD;

    private static final int READ_FORWARD = 0x08;
    static final int WRITE_BLOCKS = 0x0A;
    static final int READ_REVERSE = 0x0F;
    private static final int RECOVER_BUFFERED_DATA = 0x14;
    static final int LOAD_UNLOAD = 0x1B;

    /** A load is not among them: it may be the library's, with no command. */
    static Work of(Cdb cdb) {
        return switch (cdb.opcode()) {
            case READ_FORWARD, READ_REVERSE -> READ;
            case WRITE_BLOCKS, 0x10 -> WRITE;
            case 0x19 -> ERASE;
            case 0x01 -> REWIND;
            case 0x2B -> LOCATE;
            case 0x11 ->
                switch (cdb.u8(1) & 0x03) {
                    case 0 -> SPACE_BLOCKS;
                    case 3 -> SPACE_TO_END;
                    default -> SPACE_FILEMARKS;
                };
            case LOAD_UNLOAD -> cdb.bit(4, 0) ? ANY : UNLOAD;
            default -> ANY;
        };
    }

    /** Of the commands that may move the tape, whether this one asks for that. */
    static boolean movesTape(Cdb cdb) {
        return cdb.opcode() != RECOVER_BUFFERED_DATA && !of(cdb).isEmptyIn(cdb);
    }

    /** Whether a command of this kind has a count of zero, and so leaves the tape alone. */
    boolean isEmptyIn(Cdb cdb) {
        return switch (this) {
            case READ, WRITE, SPACE_BLOCKS, SPACE_FILEMARKS -> cdb.u24(MagstarCommands.TRANSFER_LENGTH) == 0;
            default -> false;
        };
    }
}
