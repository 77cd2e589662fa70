package org.tapeloop.changer.ibm3582;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.AddressMap;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.operator.Conditions;
import org.tapeloop.changer.operator.Operator;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.robot.Usage;
import org.tapeloop.changer.smc.ElementFields;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.log.LogPages;
import org.tapeloop.scsi.log.LogParameter;
import org.tapeloop.scsi.log.TapeAlert;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.unit.Command;

/** LOG SENSE (tables 24 to 42). */
final class Logs {
    /** The control byte of a counter (DS) and of a list parameter (DS and LP). */
    static final int COUNTER = 0x40;

    static final int LIST = 0x41;

    private static final int SYSTEM_STATISTICS = 0x30;
    private static final int SENSOR_STATE = 0x31;
    private static final int FAILURE_HISTORY = 0x32;
    private static final int ELEMENT_STATISTICS = 0x33;
    private static final int SCAN_RETRIES = 0x34;
    private static final int PARAMETER_POINTER = 5;
    private static final int MAX_SHORT_COUNT = 0xFFFF;
    private static final long MAX_COUNT = 0xFFFF_FFFFL;

    private final Changer changer;
    private final TapeLibrary library;
    private final LogPages pages = new LogPages();

    Logs(Changer changer, TapeAlert alerts, EventLog events, Panel panel, ModePages mode, BarCodeScanner scanner) {
        this.changer = changer;
        this.library = changer.library();
        pages.page(TapeAlert.PAGE_CODE, alerts)
                .page(SYSTEM_STATISTICS, command -> statistics())
                .page(SENSOR_STATE, command -> sensors())
                .page(FAILURE_HISTORY, command -> history(command, events.failures()))
                .page(ELEMENT_STATISTICS, command -> byElement(command, this::putsAndPicks))
                .page(SCAN_RETRIES, command -> byElement(command, element -> shortCount(scanner.retriesAt(element))))
                .page(Panel.BUTTON_PAGE, command -> panel.buttons());
        new DriveLogs(changer, mode).addTo(pages);

        changer.unit().onReset(kind -> alerts.clear());
        events.onFailure(alerts::raise);
        changer.onTrouble(trouble -> trouble.condition().alertFlags().forEach(alerts::raise));
        library.operator().addListener(action -> {
            if (action.equals(new OperatorAction.Open(Layout.DOOR))) {
                alerts.raise(Alert.DOOR);
            } else if (action.equals(new OperatorAction.Close(Layout.DOOR))) {
                alerts.raise(Alert.SECURITY);
            } else if (action.equals(new OperatorAction.Online(false))) {
                alerts.raise(Alert.OFFLINE);
            }
        });
    }

    /** A four-byte count, which stops at its maximum. */
    static byte[] count(long value) {
        return Bytes.number(Math.min(value, MAX_COUNT), Integer.BYTES);
    }

    void sense(Command command) {
        int control = LogPages.pageControl(command.cdb());
        int lowest = LogPages.pageCode(command.cdb()) == TapeAlert.PAGE_CODE
                ? LogPages.CURRENT_THRESHOLD
                : LogPages.CURRENT_CUMULATIVE;
        if (control < lowest || control > LogPages.CURRENT_CUMULATIVE) {
            throw CheckCondition.invalidCdbField(2, 7);
        }
        pages.sense(command);
    }

    /** Swaps, pick and put retries, scans, scan and move retries, I/O door cycles. */
    private List<LogParameter> statistics() {
        Usage usage = library.inventory().usage();
        Conditions conditions = library.conditions();
        long ioCycles = library.operator().timesOpened(Layout.ioDoor(library.settings()));
        return numbered(
                COUNTER,
                LongStream.of(
                                usage.moves(),
                                conditions.timesArisen(Hardware.PICK_RETRY),
                                conditions.timesArisen(Hardware.PUT_RETRY),
                                usage.get(BarCodeScanner.SCANS),
                                usage.get(BarCodeScanner.SCAN_RETRIES),
                                conditions.timesArisen(Hardware.MOVE_RETRY),
                                ioCycles)
                        .mapToObj(Logs::count));
    }

    private List<LogParameter> sensors() {
        Operator operator = library.operator();
        boolean ioOpen = operator.isOpen(Layout.ioDoor(library.settings()));
        Stream<Boolean> states = Stream.of(
                operator.isOpen(Layout.DOOR),
                library.settings().isOn(Options.DOOR_LOCK),
                true, // gripper retracted
                library.conditions().holds(Hardware.GRIPPER_FULL, Element.HAND),
                false, // reserved
                !operator.isOpen(Layout.MAGAZINES.get(0)),
                !operator.isOpen(Layout.MAGAZINES.get(1)),
                false, // reserved
                !ioOpen, // I/O station present
                library.conditions().holds(Hardware.IO_UNLOCK_FAILURE, Layout.IO_SLOT),
                ioOpen);
        return numbered(LIST, states.map(on -> Bytes.number(on ? 1 : 0, 1)));
    }

    /** Codes and pointer are signed here, so the records go out as one entry that has the pointer for its code. */
    private static List<LogParameter> history(Command command, List<String> newestFirst) {
        int pointer = command.cdb().u16(PARAMETER_POINTER);
        int oldest = -(short) pointer;
        if (oldest < 0 || oldest >= EventLog.MAX_FAILURES) {
            throw CheckCondition.invalidCdbField(PARAMETER_POINTER);
        }
        List<byte[]> records = new ArrayList<>();
        for (int age = Math.min(oldest, newestFirst.size() - 1); age >= 0; age--) {
            records.add(Bytes.concat(
                    Bytes.number(-age, Short.BYTES),
                    new byte[] {LIST, EventLog.FAILURE_BYTES},
                    Bytes.ascii(newestFirst.get(age), EventLog.FAILURE_BYTES)));
        }
        return List.of(new LogParameter(pointer, Bytes.concat(records)));
    }

    private List<LogParameter> byElement(Command command, Function<Element, byte[]> value) {
        AddressMap addresses = changer.addresses();
        if (command.cdb().u16(PARAMETER_POINTER) != 0) {
            ElementFields.standard(addresses, command.cdb(), PARAMETER_POINTER);
        }
        return addresses
                .elements()
                .map(element -> LogParameter.of(addresses.addressOf(element), COUNTER, value.apply(element)))
                .toList();
    }

    private byte[] putsAndPicks(Element element) {
        Usage usage = library.inventory().usage();
        return Bytes.concat(
                count(usage.puts(element)),
                shortCount(usage.get(Hardware.countOf(Hardware.PUT_RETRY, element))),
                count(usage.picks(element)),
                shortCount(usage.get(Hardware.countOf(Hardware.PICK_RETRY, element))));
    }

    private static byte[] shortCount(long value) {
        return Bytes.number(Math.min(value, MAX_SHORT_COUNT), Short.BYTES);
    }

    private static List<LogParameter> numbered(int control, Stream<byte[]> values) {
        List<LogParameter> parameters = new ArrayList<>();
        values.forEachOrdered(value -> parameters.add(LogParameter.of(parameters.size(), control, value)));
        return parameters;
    }
}
