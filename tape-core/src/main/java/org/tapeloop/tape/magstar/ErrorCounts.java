package org.tapeloop.tape.magstar;

import java.util.List;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.tape.drive.DriveCounter;
import org.tapeloop.tape.drive.Tally;

/** Where an error counts in the log pages. Of the causes and remedies that a page tells apart, each has its turn. */
final class ErrorCounts {
    private static final int EQUIPMENT_CHECKS = 0x3B;
    private static final int OPERATOR_PANEL = 1;
    private static final int CIRCUITS = 8;
    private static final int TOTAL = 2;
    private static final int CORRECTED = 3;
    private static final int RECOVERED_BY_RETRY = 6;
    private static final int BLOCKS_CORRECTED = 0;
    private static final int VCR_WRITE_ERRORS = 0x0C;
    private static final int VCR_READ_ERRORS = 0x17;
    private static final int INITIALIZATION_ERRORS = 0x18;

    private static final List<Integer> READ_REMEDIES =
            List.of(0x09, 0x0A, 0x0B, 0x0C, 0x0D, 0x0E, 0x0F, 0x10, 0x11, 0x12, 0x16, 0x19, 0x1B);
    private static final Direction WRITING = new Direction(0x02, 0x32, 7, List.of(0x0A, 0x0B, 0x0E, 0x0F), 0x08);
    private static final Direction FORWARD = new Direction(0x03, 0x34, 8, READ_REMEDIES, 0x15);
    private static final Direction REVERSE = new Direction(0x03, 0x36, 8, READ_REMEDIES, 0x15);

    /**
     * Two pages, and parameter codes.
     *
     * @param causes of the detailed page, from 1 to this
     */
    private record Direction(int summary, int detail, int causes, List<Integer> remedies, int retries) {}

    private final Logs logs;
    private final Tally ofCommand;
    private int retries;
    private int checks;

    ErrorCounts(Logs logs, Tally ofCommand) {
        this.logs = logs;
        this.ofCommand = ofCommand;
    }

    /** Hears of the start of each command that may meet a fault. */
    void begin() {
        ofCommand.reset();
    }

    void recovered(Cdb cdb, boolean retried) {
        Direction direction = directionOf(cdb);
        logs.add(direction.summary, TOTAL, retried ? RECOVERED_BY_RETRY : CORRECTED);
        if (retried) {
            int turn = retries++ & Integer.MAX_VALUE;
            logs.add(
                    direction.detail,
                    1 + turn % direction.causes,
                    direction.remedies.get(turn % direction.remedies.size()),
                    direction.retries);
            boolean writing = direction.equals(WRITING);
            long bytes = ofCommand.get(writing ? DriveCounter.BYTES_WRITTEN : DriveCounter.BYTES_READ);
            long blocks = ofCommand.get(writing ? DriveCounter.BLOCKS_WRITTEN : DriveCounter.BLOCKS_READ);
            logs.retried(writing, bytes / Math.max(1, blocks));
        } else {
            logs.add(direction.detail, BLOCKS_CORRECTED);
        }
    }

    void permanent(Cdb cdb, Fault fault) {
        if (fault == Fault.EQUIPMENT_CHECK) {
            logs.add(EQUIPMENT_CHECKS, OPERATOR_PANEL + 1 + checks);
            checks = (checks + 1) % CIRCUITS;
        } else if (fault.sense().key() == SenseKey.MEDIUM_ERROR) {
            logs.add(directionOf(cdb).detail, directionOf(cdb).retries);
        }
    }

    void panelError() {
        logs.add(EQUIPMENT_CHECKS, OPERATOR_PANEL);
    }

    void vcrReadError() {
        logs.add(FORWARD.detail, VCR_READ_ERRORS);
    }

    void vcrWriteError() {
        logs.add(WRITING.detail, VCR_WRITE_ERRORS);
    }

    void loadError() {
        logs.add(FORWARD.detail, INITIALIZATION_ERRORS);
    }

    private static Direction directionOf(Cdb cdb) {
        return switch (Work.of(cdb)) {
            case WRITE, ERASE -> WRITING;
            default -> cdb.opcode() == Work.READ_REVERSE ? REVERSE : FORWARD;
        };
    }
}
