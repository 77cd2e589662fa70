package org.tapeloop.host;

import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Opcode;

/**
 * A command that a client sends.
 *
 * @param name as in its standard, for messages
 * @param dataInBytes the most that it may return
 */
public record Operation(String name, Cdb cdb, int dataInBytes) {
    /** A command without data in. The format gives the CDB's bytes after the opcode, in hexadecimal. */
    @SuppressWarnings("AnnotateFormatMethod") // the annotation is not on the class path
    static Operation of(Opcode opcode, String format, Object... fields) {
        return new Operation(nameOf(opcode), Cdb.parse("%02X".formatted(opcode.code()) + format.formatted(fields)), 0);
    }

    /** A six-byte command with no flags. It parses no text, so it is cheap enough to make for each block. */
    static Operation withCount(Opcode opcode, int count) {
        return new Operation(nameOf(opcode), Cdb.withCount(opcode.code(), count), 0);
    }

    private static String nameOf(Opcode opcode) {
        return opcode.name().replace('_', ' ');
    }

    Operation named(String other) {
        return new Operation(other, cdb, dataInBytes);
    }

    Operation returning(int bytes) {
        return new Operation(name, cdb, bytes);
    }
}
