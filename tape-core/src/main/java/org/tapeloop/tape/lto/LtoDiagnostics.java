package org.tapeloop.tape.lto;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.log.LogParameter;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.tape.drive.CoreCommands;
import org.tapeloop.tape.drive.TapeSense;

/** SEND DIAGNOSTIC: the self-test with its log page, and IBM's diagnostic that forces a dump. */
final class LtoDiagnostics {
    static final int RESULTS_PAGE = 0x10;

    private static final int SELF_TEST = 2;
    private static final int CODE_SHIFT = 5;
    private static final int FOREGROUND_SHORT = 5;
    private static final int FOREGROUND_EXTENDED = 6;
    private static final int PF = 4;
    private static final int LIST_LENGTH = 3;

    private static final int RESULTS = 20;
    private static final int RESULT_BYTES = 16;
    private static final int FAILED_IN_UNKNOWN_SEGMENT = 4;

    /** Page 80h with diagnostic 0160h. */
    private static final byte[] FORCE_DUMP = Bytes.hex("80 00 0004 0160 0000");

    private final CoreCommands core;
    private final Dump dump;
    private final Scheduler scheduler;
    private final long startNanos;

    /** The latest first. An entry of zeros is unused. */
    private final Deque<byte[]> results = new ArrayDeque<>(Collections.nCopies(RESULTS, new byte[RESULT_BYTES]));

    LtoDiagnostics(CoreCommands core, Dump dump, Scheduler scheduler) {
        this.scheduler = scheduler;
        startNanos = scheduler.nanoTime();
        this.core = core;
        this.dump = dump;
    }

    void send(Command command) {
        Cdb cdb = command.cdb();
        int length = cdb.u16(LIST_LENGTH);
        int code = cdb.u8(1) >> CODE_SHIFT;
        if (code != 0 && (cdb.bit(1, SELF_TEST) || (code != FOREGROUND_SHORT && code != FOREGROUND_EXTENDED))) {
            throw CheckCondition.invalidCdbField(1, 7);
        }
        boolean tests = code != 0 || cdb.bit(1, SELF_TEST);
        if (length != 0 && (tests || length != FORCE_DUMP.length)) {
            throw CheckCondition.invalidCdbField(LIST_LENGTH);
        }
        if (tests) {
            selfTest(command, code);
        } else if (length == 0) {
            command.good();
        } else {
            forceDump(command);
        }
    }

    List<LogParameter> results() {
        List<LogParameter> parameters = new ArrayList<>();
        results.forEach(
                result -> parameters.add(LogParameter.of(parameters.size() + 1, LtoLogPages.BINARY_LIST, result)));
        return parameters;
    }

    private void selfTest(Command command, int code) {
        core.selfTest(
                command,
                () -> {
                    log(code << CODE_SHIFT, Sense.NONE);
                    command.good();
                },
                () -> {
                    log(code << CODE_SHIFT | FAILED_IN_UNKNOWN_SEGMENT, TapeSense.SELF_TEST_FAILURE);
                    command.fail(TapeSense.SELF_TEST_FAILURE);
                });
    }

    /** The hours are those since the start, and no failure has an address. */
    private void log(int codeAndResult, Sense sense) {
        long hours = TimeUnit.NANOSECONDS.toHours(scheduler.nanoTime() - startNanos);
        results.removeLast();
        results.addFirst(Bytes.concat(
                new byte[] {(byte) codeAndResult, 0},
                Bytes.number(Math.min(hours, 0xFFFF), 2),
                Bytes.number(-1, Long.BYTES),
                Bytes.number(sense.key().code(), 1),
                Bytes.number(sense.additional().code(), 2),
                new byte[1]));
    }

    private void forceDump(Command command) {
        if (!command.cdb().bit(1, PF)) {
            throw CheckCondition.invalidCdbField(1, PF);
        }
        command.receiveParameters(FORCE_DUMP.length, list -> {
            int mismatch = Arrays.mismatch(list.toByteArray(), FORCE_DUMP);
            if (mismatch >= 0) {
                throw list.invalid(mismatch);
            }
            dump.take();
            command.good();
        });
    }
}
