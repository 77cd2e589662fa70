package org.tapeloop.changer.l700;

import org.tapeloop.changer.Changer;
import org.tapeloop.changer.operator.Condition;
import org.tapeloop.changer.smc.Microcode;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.unit.Command;

/** WRITE BUFFER (table 6-91). */
final class L700Microcode {
    private static final int DOWNLOAD = 0b100;
    private static final int DOWNLOAD_AND_SAVE = 0b101;
    private static final int WITH_OFFSETS = 0b110;
    private static final int WITH_OFFSETS_AND_SAVE = 0b111;
    private static final int OFFSET = 3;
    private static final int LENGTH = 6;
    private static final int MIN_FIRST_PIECE = 32;

    private final Microcode microcode;
    private final Changer changer;
    private final L700Conditions conditions;
    private final L700Logs logs;
    private int lastMode;
    private int firstLength;

    L700Microcode(Changer changer, L700Conditions conditions, L700Logs logs) {
        this.changer = changer;
        this.conditions = conditions;
        this.logs = logs;
        microcode = new Microcode(changer, cdb -> true);
    }

    void write(Command command) {
        Cdb cdb = command.cdb();
        int mode = cdb.u8(1);
        int length = cdb.u24(LENGTH);
        if (mode < DOWNLOAD) {
            throw CheckCondition.invalidCdbField(1, 2);
        }
        if (mode <= DOWNLOAD_AND_SAVE && cdb.u24(OFFSET) != 0) {
            throw CheckCondition.invalidCdbField(OFFSET);
        }
        boolean first = microcode.received(command.nexus()) == 0
                || lastMode != (mode == WITH_OFFSETS_AND_SAVE ? WITH_OFFSETS : mode);
        int shortest = first ? MIN_FIRST_PIECE : mode == WITH_OFFSETS_AND_SAVE ? 0 : 1;
        if (length % 2 != 0 || length < shortest) {
            throw CheckCondition.invalidCdbField(LENGTH);
        }
        lastMode = mode;
        firstLength = first ? length : firstLength;
        boolean last = mode == DOWNLOAD ? length < firstLength : mode != WITH_OFFSETS;
        boolean corrupt = conditions.holds(conditions.badImageCrc, changer.hand());
        if (first && conditions.holds(conditions.badImageHeader, changer.hand())) {
            reject(command, length, conditions.badImageHeader);
        } else if (last && corrupt) {
            reject(command, length, conditions.badImageCrc);
        } else {
            // A pause must not pass a corrupt image for a whole one.
            Microcode.Piece unfinished =
                    mode == DOWNLOAD && !corrupt ? Microcode.Piece.UNMARKED : Microcode.Piece.MORE_FOLLOW;
            microcode.receive(command, length, first, last ? Microcode.Piece.LAST : unfinished);
        }
    }

    /** The image has failed a check, which ends the download. */
    private void reject(Command command, int length, Condition why) {
        microcode.abandon();
        command.receive(length, image -> {
            logs.note(why, changer.hand());
            throw CheckCondition.invalidCdbField(LENGTH);
        });
    }
}
