package org.tapeloop.changer.scalar;

import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.log.LogPage;
import org.tapeloop.scsi.log.LogParameter;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.unit.Command;

/** The history of events log (figure 6-5): the latest commands, moves, retries, faults, resets and operator actions. */
final class ScalarHistory implements LogPage {
    private static final int ENTRIES = 128;
    private static final int ENTRY_BYTES = 80;

    static final int BYTES = ENTRIES * ENTRY_BYTES;

    private static final int LOWEST_INDEX = -299;
    /** Index 0, as a code that sorts after the negative ones and is sent as 0000h. */
    private static final int NEWEST = 0x10000;

    private static final DateTimeFormatter STAMP =
            DateTimeFormatter.ofPattern(" HH:mm:ss MM/dd/yy", Locale.ROOT).withZone(ZoneOffset.UTC);

    private final Changer changer;
    private final Deque<byte[]> events = new ArrayDeque<>();

    ScalarHistory(Changer changer) {
        this.changer = changer;
        TapeLibrary library = changer.library();
        library.onStart(() -> note("Power on"));
        library.operator().addListener(action -> note("Operator " + action.describe()));
        library.robot()
                .addListener((move, barcode, outcome) -> note("Move %d to %d: %s"
                        .formatted(
                                changer.addresses().addressOf(move.from()),
                                changer.addresses().addressOf(move.to()),
                                outcome)));
        changer.onTrouble(trouble -> note("Hardware: " + trouble));
        changer.unit().onReset(kind -> note("Reset: " + kind));
        changer.unit()
                .addListener((command, status, sense) ->
                        note(command.name() + ": " + (sense == null ? status.name() : sense.code())));
    }

    @Override
    public List<LogParameter> parameters(Command command) {
        int pointer = command.cdb().u16(ScalarLogs.PARAMETER_POINTER);
        if (pointer != 0 && pointer < NEWEST + LOWEST_INDEX) {
            throw CheckCondition.invalidCdbField(ScalarLogs.PARAMETER_POINTER);
        }
        List<LogParameter> parameters = new ArrayList<>();
        int code = NEWEST - events.size();
        for (byte[] event : events) {
            parameters.add(LogParameter.of(++code, ScalarLogs.LIST, event));
        }
        return parameters;
    }

    /** Every entry, the oldest first. */
    byte[] dump() {
        return Bytes.concat(List.copyOf(events));
    }

    private void note(String description) {
        if (events.size() == ENTRIES) {
            events.removeFirst();
        }
        String stamp = STAMP.format(changer.library().setup().calendar().instant());
        events.addLast(Bytes.concat(
                Bytes.ascii(description, ENTRY_BYTES - stamp.length()), Bytes.ascii(stamp, stamp.length())));
    }
}
