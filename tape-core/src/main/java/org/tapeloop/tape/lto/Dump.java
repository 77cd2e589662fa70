package org.tapeloop.tape.lto;

import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.DriveCounter;
import org.tapeloop.tape.drive.DriveSnapshot;

/** The drive dump: a text with the drive's state and its last errors, which a host forces and READ BUFFER returns. */
final class Dump {
    private static final int MODE = 1;
    private static final int DATA = 2;
    private static final int DESCRIPTOR = 3;
    private static final int BUFFER_ID = 2;
    private static final int DUMP_BUFFER = 1;
    private static final int OFFSET = 3;
    private static final int ALLOCATION_LENGTH = 6;
    private static final int ERRORS_KEPT = 32;

    private final DriveCore drive;
    private final Deque<Failure> errors = new ArrayDeque<>();
    private byte[] text = {};

    private record Failure(String command, Cdb cdb, Sense sense) {}

    Dump(DriveCore drive, LogicalUnit unit) {
        this.drive = drive;
        unit.addListener((command, status, sense) -> {
            if (sense != null && sense.key() != SenseKey.NO_SENSE) {
                errors.addLast(new Failure(command.name(), command.cdb(), sense));
                if (errors.size() > ERRORS_KEPT) {
                    errors.removeFirst();
                }
            }
        });
    }

    /** Replaces the dump. It holds no data of any command, and so no block and no key. */
    void take() {
        DriveSnapshot now = drive.snapshot();
        List<String> lines = new ArrayList<>();
        lines.add("Tapeloop " + drive.config().model().product() + " "
                + drive.config().serialNumber());
        lines.add("state " + now.state());
        drive.tape()
                .ifPresent(tape -> lines.add(
                        "cartridge " + tape.label() + " " + tape.medium().name() + ", partition " + tape.partition()
                                + ", object " + tape.position().objects()));
        for (DriveCounter counter : DriveCounter.values()) {
            lines.add(counter + " " + drive.counters().get(counter));
        }
        errors.forEach(error -> lines.add(error.sense().code() + " " + error.command() + " (" + error.cdb() + ")"));
        text = (String.join("\n", lines) + "\n").getBytes(StandardCharsets.US_ASCII);
    }

    /** The handler for READ BUFFER. As SPC says, a buffer that does not exist has a descriptor of zeros. */
    void read(Command command) {
        Cdb cdb = command.cdb();
        boolean exists = cdb.u8(BUFFER_ID) == DUMP_BUFFER;
        byte[] data = switch (cdb.u8(MODE)) {
            // The first byte, 0, says that any offset will do.
            case DESCRIPTOR -> Bytes.number(exists ? text.length : 0, Integer.BYTES);
            case DATA -> {
                if (!exists || cdb.u24(OFFSET) > text.length) {
                    throw CheckCondition.invalidCdbField(exists ? OFFSET : BUFFER_ID);
                }
                yield Arrays.copyOfRange(text, cdb.u24(OFFSET), text.length);
            }
            default -> throw CheckCondition.invalidCdbField(MODE, 4);
        };
        command.reply(data, cdb.u24(ALLOCATION_LENGTH));
    }
}
