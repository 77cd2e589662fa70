package org.tapeloop.changer.scalar;

import java.util.Set;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.Halt;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.operator.OperatorRefusal;
import org.tapeloop.changer.scalar.ScalarConditions.Part;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.unit.Command;

/** SEND DIAGNOSTIC and RECEIVE DIAGNOSTIC RESULTS (chapters 20 and 14). All initiators share the last result. */
final class ScalarDiagnostics {
    private static final int LENGTH = 3;
    private static final int HEADER_BYTES = 4;
    private static final int TEST_BYTES = 6;
    private static final int PAGE_LENGTH = 2;
    private static final int PARAMETER = 4;
    private static final int COUNT = 5;

    private static final int SUPPORTED_PAGES = 0x00;
    private static final int HOME = 0x81;
    private static final int GET_PUT = 0x82;
    private static final int GRIPPER = 0x83;
    private static final int VERTICAL_AXIS = 0x85;
    private static final int HORIZONTAL_AXIS = 0x86;
    private static final int DOOR_LOCK = 0x87;
    private static final int STATION_LOCK = 0x88;
    private static final int TEACH_NEW = 0x89;
    private static final int TEACH_CURRENT = 0x8A;
    private static final int DUMP = 0x8B;
    private static final Set<Integer> ONCE = Set.of(HOME, TEACH_NEW, TEACH_CURRENT, DUMP);
    private static final Set<Integer> CYCLES =
            Set.of(GET_PUT, GRIPPER, VERTICAL_AXIS, HORIZONTAL_AXIS, DOOR_LOCK, STATION_LOCK);

    /** As figure 14-2 prints it, without the door lock test of table 20-2. */
    private static final String LISTED = "00 81 82 83 85 86 88 89 8A 8B";

    private final Changer changer;
    private final ScalarAccessor accessor;
    private final ScalarScanner scanner;
    private final ScalarBuffers buffers;
    private final ScalarConditions conditions;

    private byte[] result = {};

    ScalarDiagnostics(
            Changer changer,
            ScalarAccessor accessor,
            ScalarScanner scanner,
            ScalarBuffers buffers,
            ScalarConditions conditions) {
        this.conditions = conditions;
        this.changer = changer;
        this.accessor = accessor;
        this.scanner = scanner;
        this.buffers = buffers;
        changer.unit().onReset(kind -> result = new byte[0]);
        changer.library().operator().addButton("teach", this::teachFromPanel);
    }

    void receive(Command command) {
        command.reply(result, command.cdb().u16(LENGTH));
    }

    void send(Command command) {
        Cdb cdb = command.cdb();
        boolean pageFormat = cdb.bit(1, 4);
        boolean selfTest = cdb.bit(1, 2);
        int length = cdb.u16(LENGTH);
        if (!pageFormat) {
            throw CheckCondition.invalidCdbField(1, 4);
        }
        if (length != 0 && (selfTest || (length != HEADER_BYTES && length != TEST_BYTES))) {
            throw CheckCondition.invalidListLength(LENGTH);
        }
        command.receiveParameters(length, list -> {
            if (length != 0) {
                run(command, list);
            } else {
                result = new byte[0];
                if (selfTest) {
                    selfTest();
                }
            }
            command.good();
        });
    }

    private void run(Command command, ParameterList list) {
        int page = list.u8(0);
        if (list.length() == HEADER_BYTES ? page != SUPPORTED_PAGES : !ONCE.contains(page) && !CYCLES.contains(page)) {
            throw list.invalid(0);
        }
        if (list.u8(1) != 0) {
            throw list.invalid(1);
        }
        if (list.u16(PAGE_LENGTH) != list.length() - HEADER_BYTES) {
            throw list.invalid(PAGE_LENGTH);
        }
        if (page == SUPPORTED_PAGES) {
            result = Bytes.page(page, 0, Bytes.hex(LISTED));
            return;
        }
        if (page != GET_PUT && list.u8(PARAMETER) != 0) {
            throw list.invalid(Asc.PARAMETER_VALUE_INVALID, PARAMETER);
        }
        int count = list.u8(COUNT);
        if (count == 0 || (count > 1 && ONCE.contains(page))) {
            throw list.invalid(Asc.PARAMETER_VALUE_INVALID, COUNT);
        }
        Element cell = page == GET_PUT ? cellOf(command, list) : changer.hand();
        // A test that fails has completed none of its cycles.
        result = Bytes.page(page, 0, new byte[] {(byte) count, 0});
        test(page, cell, count);
        result[COUNT] = (byte) count;
    }

    private void test(int page, Element cell, int count) {
        if (page != DOOR_LOCK && page != STATION_LOCK && page != DUMP) {
            requireEmptyGripper();
        }
        switch (page) {
            case HOME -> accessor.home();
            case GET_PUT -> getAndPut(cell, count);
            case GRIPPER -> conditions.use(Part.GRIPPER);
            case VERTICAL_AXIS -> accessor.homeVertically();
            case HORIZONTAL_AXIS -> accessor.homeHorizontally();
            case DOOR_LOCK -> requireUnlocked();
            case STATION_LOCK -> cycleStationLock();
            case DUMP -> buffers.takeDump();
            default -> teach();
        }
    }

    private void selfTest() {
        cycleStationLock();
        requireEmptyGripper();
        conditions.use(Part.GRIPPER);
        accessor.home();
    }

    private void cycleStationLock() {
        requireUnlocked();
        conditions.use(Part.LOCKING, Part.UNLOCKING);
    }

    private void teach() {
        scanner.scanEverything();
        conditions.taught();
    }

    private void teachFromPanel() {
        if (changer.library().operator().isOpen(ScalarModel.door(changer.library()))) {
            throw new OperatorRefusal(Halt.DOOR_OPEN.reason());
        }
        try {
            requireEmptyGripper();
            teach();
        } catch (CheckCondition e) {
            throw new OperatorRefusal("teaching failed with " + e.sense().code());
        }
    }

    private Element cellOf(Command command, ParameterList list) {
        Element cell = changer.addresses()
                .elementAt(list.u8(PARAMETER))
                .filter(element -> !element.isDrive() && !element.equals(changer.hand()))
                .orElseThrow(() -> list.invalid(Asc.PARAMETER_VALUE_INVALID, PARAMETER));
        changer.reservations().requireAccess(command.nexus(), changer.hand().id());
        changer.reservations().requireAccess(command.nexus(), cell.id());
        return cell;
    }

    private void getAndPut(Element cell, int count) {
        if (!changer.status(cell).isFull()) {
            throw CheckCondition.illegalRequest(Asc.MEDIUM_SOURCE_ELEMENT_EMPTY);
        }
        accessor.position(cell);
        conditions.getAndPut(cell, count);
    }

    private void requireEmptyGripper() {
        if (accessor.isHolding()) {
            throw CheckCondition.illegalRequest(ScalarSense.ACCESSOR_HOLDS_CARTRIDGE);
        }
    }

    private void requireUnlocked() {
        if (changer.library().isLocked(ScalarModel.station(changer.library()))) {
            throw CheckCondition.illegalRequest(Asc.MEDIUM_REMOVAL_PREVENTED);
        }
    }
}
