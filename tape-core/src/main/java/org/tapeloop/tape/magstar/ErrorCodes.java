package org.tapeloop.tape.magstar;

import java.nio.ByteBuffer;
import java.util.EnumSet;
import java.util.Set;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.tape.drive.DriveListener;
import org.tapeloop.tape.drive.LoadedTape;

/**
 * The four error codes of the sense data, for the errors since the tape last moved without one. IBM's fault symptom
 * codes are not published: ours is the ASC and ASCQ, and its flag data are the sense key and the operation code.
 */
final class ErrorCodes implements DriveListener {
    private static final Set<SenseKey> ERRORS = EnumSet.of(
            SenseKey.RECOVERED_ERROR, SenseKey.MEDIUM_ERROR, SenseKey.HARDWARE_ERROR, SenseKey.ABORTED_COMMAND);
    private static final int FIRST = 16;
    private static final int FIRST_FLAGS = 31;
    private static final int SECOND = 33;
    private static final int NEXT_TO_LAST = 37;
    private static final int LAST = 41;

    // Each is a code and its flag data, or 0.
    private int first;
    private int second;
    private int nextToLast;
    private int last;

    static boolean isError(Sense sense) {
        return ERRORS.contains(sense.key());
    }

    void add(Sense error, int opcode) {
        nextToLast = last;
        last = error.additional().code() << Short.SIZE | error.key().code() << Byte.SIZE | opcode;
        if (first == 0) {
            first = last;
        } else if (second == 0) {
            second = last;
        }
    }

    @Override
    public void loaded(LoadedTape tape) {
        clear();
    }

    @Override
    public void ejected() {
        clear();
    }

    @Override
    public void repositioned() {
        clear();
    }

    void clear() {
        first = 0;
        second = 0;
        nextToLast = 0;
        last = 0;
    }

    void show(ByteBuffer sense) {
        sense.putShort(FIRST, (short) (first >> Short.SIZE))
                .putShort(FIRST_FLAGS, (short) first)
                .putInt(SECOND, second)
                .putInt(NEXT_TO_LAST, nextToLast)
                .putInt(LAST, last);
    }
}
