package org.tapeloop.changer.ibm3582;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.scsi.field.FieldMask;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.Command;

/** SEND DIAGNOSTIC (tables 98 to 102). As on the real library, a test is checked and not run; the selection of a drive takes effect. */
final class Diagnostics {
    private static final int LIST_LENGTH = 3;
    private static final int LIST_BYTES = 10;
    private static final int PAGE_LENGTH = 2;
    private static final int ADDRESS = 4;
    private static final int PARAMETER = 6;
    private static final int BUFFER_SIZE = 7;
    private static final int MAX_CYCLES = 255;

    private static final int HOME = 0x81;
    private static final int GET_AND_PUT = 0x82;
    private static final int GRIPPER = 0x83;
    private static final int HORIZONTAL_AXIS = 0x85;
    private static final int REACH_AXIS = 0x86;
    private static final int MOVE_CARTRIDGE = 0x87;
    private static final int DRIVE_SELECTION = 0x8C;

    private static final FieldMask TEST = new FieldMask("FF 00 FFFF 0000 FFFFFFFF");
    private static final FieldMask TEST_OF_A_SLOT = new FieldMask("FF 00 FFFF FFFF FFFFFFFF");
    private static final FieldMask SELECTION = new FieldMask("FF 00 FFFF FFFF 03 FFFFFF");

    /** A drive that is selected, and how much of its firmware image has come. The image itself is thrown away. */
    static final class Selection {
        private final boolean forWriting;
        private final int imageBytes;
        private int received;

        private Selection(boolean forWriting, int imageBytes) {
            this.forWriting = forWriting;
            this.imageBytes = imageBytes;
        }

        int imageBytes() {
            return imageBytes;
        }

        int received() {
            return received;
        }

        void receivedUpTo(int offset) {
            received = offset;
        }
    }

    private final Changer changer;
    private final Map<Element, Selection> selected = new LinkedHashMap<>();

    Diagnostics(Changer changer) {
        this.changer = changer;
        changer.unit().onReset(kind -> selected.clear());
    }

    void send(Command command) {
        int length = command.cdb().u16(LIST_LENGTH);
        boolean selfTest = command.cdb().bit(1, 2);
        if (length == 0) {
            command.good();
        } else if (selfTest || length != LIST_BYTES) {
            throw CheckCondition.invalidListLength(LIST_LENGTH);
        } else {
            command.receiveParameters(length, page -> {
                perform(page);
                command.good();
            });
        }
    }

    /** Throws CheckCondition if one of them has stopped answering. */
    List<Selection> selectedForWriting() {
        List<Selection> drives = new ArrayList<>();
        selected.forEach((drive, selection) -> {
            if (selection.forWriting) {
                requireAnswer(drive);
                drives.add(selection);
            }
        });
        return drives;
    }

    private void requireAnswer(Element drive) {
        changer.library().conditions().meet(Hardware.DRIVE_MISSING, drive);
    }

    private void perform(ParameterList page) {
        if (page.u16(PAGE_LENGTH) != LIST_BYTES - ADDRESS) {
            throw page.invalid(PAGE_LENGTH);
        }
        switch (page.u8(0)) {
            case HOME -> checkTest(page, TEST, 1);
            case GRIPPER, HORIZONTAL_AXIS, REACH_AXIS, MOVE_CARTRIDGE -> checkTest(page, TEST, MAX_CYCLES);
            case GET_AND_PUT -> {
                checkTest(page, TEST_OF_A_SLOT, MAX_CYCLES);
                element(page, ElementType.STORAGE);
            }
            case DRIVE_SELECTION -> select(page);
            default -> throw page.invalid(0);
        }
    }

    private static void checkTest(ParameterList page, FieldMask fields, int mostCycles) {
        page.requireWithin(fields);
        if (page.u32(PARAMETER) < 1 || page.u32(PARAMETER) > mostCycles) {
            throw page.invalid(Asc.PARAMETER_VALUE_INVALID, PARAMETER);
        }
    }

    private void select(ParameterList page) {
        page.requireWithin(SELECTION);
        Element drive = element(page, ElementType.DATA_TRANSFER);
        boolean select = page.bit(PARAMETER, 0);
        boolean forWriting = page.bit(PARAMETER, 1);
        Selection earlier = selected.get(drive);
        if (earlier != null && earlier.forWriting != forWriting) {
            throw page.invalid(PARAMETER, 1);
        }
        if (select) {
            requireAnswer(drive);
            selected.put(drive, new Selection(forWriting, page.u24(BUFFER_SIZE)));
        } else if (earlier != null) {
            selected.remove(drive);
            if (earlier.received > 0 && earlier.received == earlier.imageBytes) {
                changer.library().drive(drive).unit().raise(Sense.unitAttention(Asc.MICROCODE_HAS_BEEN_CHANGED));
            }
        }
    }

    private Element element(ParameterList page, ElementType type) {
        return changer.addresses()
                .elementAt(page.u16(ADDRESS))
                .filter(element -> element.type() == type)
                .orElseThrow(() -> page.invalid(Asc.PARAMETER_VALUE_INVALID, ADDRESS));
    }
}
