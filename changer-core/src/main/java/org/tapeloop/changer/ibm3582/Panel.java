package org.tapeloop.changer.ibm3582;

import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.operator.OperatorRefusal;
import org.tapeloop.changer.plan.ModelOption;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.field.FieldMask;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.log.LogPages;
import org.tapeloop.scsi.log.LogParameter;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.unit.Command;

/** The operator panel as hosts reach it: its five buttons (tables 17 to 23), its display and its security. */
final class Panel {
    static final int BUTTON_PAGE = 0x38;

    private static final Set<ModelOption> LOCKS = Set.of(Options.LCD_SECURITY, Options.DOOR_LOCK);
    private static final List<Display.Button> BUTTONS = List.of(Display.Button.values());
    private static final int LIST_LENGTH = 7;
    private static final int BUTTON_NUMBER = 4;
    private static final int CONTROL = 6;
    private static final int PARAMETER_LENGTH = 7;
    private static final int PRESSED = 8;
    private static final int PAGE_CODE_MASK = 0x3F;
    private static final int TMC_MASK = 0x0C;
    private static final byte[] BUTTON_LIST = Bytes.hex("38 00 0005 0000 41 01 00");
    private static final FieldMask MAY_DIFFER = new FieldMask("00 00 0000 FFFF 00 00 01");

    private final TapeLibrary library;
    private final Display display;
    private final BitSet pressed = new BitSet();

    Panel(TapeLibrary library, EventLog events) {
        this.library = library;
        display = new Display(library, events);
        library.changers().forEach(changer -> changer.unit().onReset(kind -> pressed.clear()));
        lockWhile(() -> library.settings().isOn(Options.LCD_SECURITY), "lcd-security is on");
        library.operator().addGuard(action -> {
            if (action instanceof OperatorAction.Open open
                    && !open.opening().equals(Layout.ioDoor(library.settings()))
                    && library.settings().isOn(Options.DOOR_LOCK)) {
                throw new OperatorRefusal(open.opening() + " is locked: door-lock is on");
            }
        });
    }

    /** LCD security keeps the operator from the setup, the state and the commands that move cartridges; not from the doors and the key. */
    void lockWhile(BooleanSupplier secured, String why) {
        library.operator().addGuard(action -> {
            boolean atPanel = (action instanceof OperatorAction.Change change && !LOCKS.contains(change.option()))
                    || action instanceof OperatorAction.Online
                    || action instanceof OperatorAction.Press;
            if (atPanel && secured.getAsBoolean()) {
                throw new OperatorRefusal("the panel is locked: " + why);
            }
        });
    }

    /** The handler for LOG SELECT. */
    void select(Command command) {
        int length = command.cdb().u16(LIST_LENGTH);
        if (LogPages.pageControl(command.cdb()) != LogPages.CURRENT_CUMULATIVE) {
            throw CheckCondition.invalidCdbField(2, 7);
        } else if (length == 0) {
            command.good();
        } else if (length != BUTTON_LIST.length) {
            throw CheckCondition.invalidListLength(LIST_LENGTH);
        } else {
            command.receiveParameters(length, list -> {
                checkFixedFields(list);
                int button = list.u16(BUTTON_NUMBER);
                if (button < 1 || button > BUTTONS.size()) {
                    throw list.invalid(Asc.PARAMETER_VALUE_INVALID, BUTTON_NUMBER);
                }
                pressed.set(button, list.bit(PRESSED, 0));
                if (pressed.get(button)) {
                    display.press(BUTTONS.get(button - 1));
                }
                command.good();
            });
        }
    }

    /** Fields of several bits come first: the mask would point at the bit that differs, and not at their highest. */
    private static void checkFixedFields(ParameterList list) {
        if ((list.u8(0) & PAGE_CODE_MASK) != BUTTON_PAGE) {
            throw list.invalid(0, 5);
        } else if ((list.u8(CONTROL) & TMC_MASK) != 0) {
            throw list.invalid(CONTROL, 3);
        } else if (list.u8(PARAMETER_LENGTH) != BUTTON_LIST[PARAMETER_LENGTH]) {
            throw list.invalid(PARAMETER_LENGTH);
        }
        list.requireWithin(MAY_DIFFER, 0, offset -> list.u8(offset) ^ BUTTON_LIST[offset]);
    }

    List<LogParameter> buttons() {
        return IntStream.rangeClosed(1, BUTTONS.size())
                .mapToObj(button -> LogParameter.counter(button, Logs.LIST, 1, pressed.get(button) ? 1 : 0))
                .toList();
    }

    byte[] display() {
        return display.bytes();
    }
}
