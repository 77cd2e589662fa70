package org.tapeloop.tape.magstar;

import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.scsi.field.FieldMask;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.DriveListener;
import org.tapeloop.tape.drive.LoadedTape;
import org.tapeloop.tape.drive.TapeSense;

/** DISPLAY MESSAGE. The log stands in for the operator panel. */
final class Display implements DriveListener {
    private static final Logger LOG = LoggerFactory.getLogger(Display.class);
    /** Checked here, since a drive without a display does not know the command at all. */
    private static final FieldMask CDB = new FieldMask("C0 E0 00 00 FF 00");

    private static final FieldMask LIST = new FieldMask("FF FC 00000000 FFFF FFFFFFFFFFFFFFFF FFFFFFFFFFFFFFFF");
    private static final Pattern NOT_SHOWN = Pattern.compile("[^A-Za-z0-9 @$#,./'()*&+\\-=%:_<>?;]");
    private static final int LIST_LENGTH = 4;
    private static final int PROCESSING = 1;
    private static final int MESSAGE_LENGTH = 6;
    private static final int MESSAGES = 8;
    private static final int MESSAGE_BYTES = 8;

    private static final int GENERAL_STATUS = 0;
    private static final int DEMOUNT = 1;
    private static final int MOUNT = 2;
    private static final int DEMOUNT_THEN_MOUNT = 7;
    private static final int ALTERNATE = 4;

    private enum Until {
        MOTION,
        UNLOAD,
        LOAD
    }

    private final DriveCore drive;
    private final LibraryLink library;
    private String shown = "";
    private String afterUnload = "";
    private Until until = Until.MOTION;

    Display(DriveCore drive, LibraryLink library) {
        this.drive = drive;
        this.library = library;
    }

    String shown() {
        return shown;
    }

    void handle(Command command) {
        if (!library.isPresent()) {
            throw CheckCondition.illegalRequest(Asc.INVALID_COMMAND_OPERATION_CODE);
        }
        CDB.firstViolation(true, 1, command.cdb()::u8).ifPresent(field -> {
            throw CheckCondition.illegalRequest(Asc.INVALID_FIELD_IN_CDB, field);
        });
        if (command.cdb().u8(LIST_LENGTH) != LIST.length()) {
            throw CheckCondition.invalidCdbField(LIST_LENGTH);
        }
        command.receiveParameters(LIST.length(), list -> {
            take(list);
            command.good();
        });
    }

    @Override
    public void repositioned() {
        moved();
    }

    void moved() {
        end(Until.MOTION);
    }

    @Override
    public void loaded(LoadedTape tape) {
        end(Until.MOTION);
        end(Until.LOAD);
    }

    @Override
    public void loadFailed(Sense why) {
        if (why.equals(TapeSense.FORMAT_CORRUPTED)) {
            end(Until.MOTION);
            end(Until.LOAD);
        }
    }

    @Override
    public void loadFailureEnded() {
        end(Until.UNLOAD);
    }

    @Override
    public void ejected() {
        end(Until.MOTION);
        end(Until.UNLOAD);
    }

    private void take(ParameterList list) {
        list.requireWithin(LIST);
        int type = list.u8(PROCESSING) >> 5;
        int control = (list.u8(PROCESSING) >> 2) & 0x07;
        if (type > MOUNT && type != DEMOUNT_THEN_MOUNT) {
            throw list.invalid(PROCESSING, 7);
        }
        if (control > ALTERNATE) {
            throw list.invalid(PROCESSING, 4);
        }
        if (list.u16(MESSAGE_LENGTH) != 2 * MESSAGE_BYTES) {
            throw list.invalid(MESSAGE_LENGTH);
        }
        String both = new String(list.part(MESSAGES, 2 * MESSAGE_BYTES).toByteArray(), StandardCharsets.ISO_8859_1);
        String first = legible(both.substring(0, MESSAGE_BYTES));
        String second = legible(both.substring(MESSAGE_BYTES));
        String text = control == ALTERNATE
                ? first + " | " + second
                : (control % 2 == 0 ? first : second) + (control >= 2 ? " (flashing)" : "");
        boolean mounted = DamagedTape.isAnyLoaded(drive);
        if (both.chars().allMatch(c -> c == ' ')) {
            show("", Until.MOTION);
        } else if (type == GENERAL_STATUS) {
            show(text, Until.MOTION);
        } else if (type == DEMOUNT && mounted) {
            show(text, Until.UNLOAD);
        } else if (type == MOUNT && !mounted) {
            show(text, Until.LOAD);
        } else if (type == DEMOUNT_THEN_MOUNT && mounted) {
            show(control == ALTERNATE ? text : first, Until.UNLOAD);
            afterUnload = second;
        } else if (type == DEMOUNT_THEN_MOUNT) {
            show(second, Until.LOAD);
        }
    }

    private static String legible(String message) {
        return NOT_SHOWN
                .matcher(message)
                .replaceAll(" ")
                .toUpperCase(Locale.ROOT)
                .stripTrailing();
    }

    private void end(Until event) {
        if (until == event) {
            show(afterUnload, Until.LOAD);
        }
    }

    private void show(String text, Until event) {
        if (!text.equals(shown)) {
            LOG.info("{}: the display shows '{}'", drive, text);
        }
        shown = text;
        until = event;
        afterUnload = "";
    }
}
