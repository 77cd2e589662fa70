package org.tapeloop.changer.l700;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.operator.Condition;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.robot.MoveOutcome;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.log.LogPage;
import org.tapeloop.scsi.log.LogPages;
import org.tapeloop.scsi.log.LogParameter;
import org.tapeloop.scsi.log.TapeAlert;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.unit.Command;

/** LOG SENSE: the last error events and TapeAlert (tables 6-18 to 6-22). */
final class L700Logs {
    static final Set<Integer> SUPPORTED_FLAGS =
            Set.of(0x01, 0x02, 0x04, 0x06, 0x0D, 0x0E, 0x0F, 0x10, 0x11, 0x15, 0x17, 0x19);

    private static final int LIBRARY_DOOR = 0x10;
    private static final int LIBRARY_OFFLINE = 0x15;
    private static final int ILLEGAL_OPERATION = 0x19;
    private static final int DISABLE_SAVE = 0x40;
    private static final int ERROR_EVENTS = 0x07;
    private static final int ALLOCATION_LENGTH = 7;
    private static final int MAX_EVENTS = 20;
    private static final int MAX_COUNT = 9999;
    private static final int EVENT_BYTES = 48;
    private static final DateTimeFormatter STAMP =
            DateTimeFormatter.ofPattern("uuuuMMddHHmmss", Locale.ROOT).withZone(ZoneOffset.UTC);

    /** The manual lists no fault symptom codes, so these are ours. */
    enum Fault {
        LOAD("F001"),
        UNLOAD("F002"),
        INVENTORY_WRITE("F003"),
        INVENTORY_AUDIT("F004");

        private final String code;

        Fault(String code) {
            this.code = code;
        }
    }

    private record Event(String symptom, String mechanism, int count, Instant time) {
        byte[] encode() {
            return Bytes.ascii(
                    String.format(Locale.ROOT, "%s%-16s%04d%s", symptom, mechanism, count, STAMP.format(time)),
                    EVENT_BYTES);
        }
    }

    private final Changer changer;
    private final L700Conditions conditions;
    private final TapeAlert alerts = new TapeAlert(DISABLE_SAVE);
    private final LogPages pages = new LogPages()
            .page(ERROR_EVENTS, command -> events())
            .page(TapeAlert.PAGE_CODE, new LogPage() {
                @Override
                public List<LogParameter> parameters(Command command) {
                    return alerts.parameters(command);
                }

                /** Reading any flag clears them all. */
                @Override
                public void sent(Command command, LogParameter parameter) {
                    alerts.clear();
                }
            });
    private final List<Event> newestFirst = new ArrayList<>();

    L700Logs(Changer changer, L700Conditions conditions) {
        this.conditions = conditions;
        changer.onTrouble(trouble -> {
            trouble.condition().alertFlags().forEach(this::alert);
            note(trouble.condition(), trouble.place());
        });
        this.changer = changer;
        changer.unit().onReset(kind -> alerts.clear());
        changer.unit().addListener((command, status, sense) -> {
            if (sense != null && sense.is(Asc.INVALID_COMMAND_OPERATION_CODE)) {
                alert(ILLEGAL_OPERATION);
            }
        });
        changer.library().operator().addListener(action -> {
            if (action instanceof OperatorAction.Open open
                    && open.opening().isDoor()
                    && open.opening().leadsTo(changer.addresses())) {
                alert(LIBRARY_DOOR);
            } else if (action instanceof OperatorAction.Online change && !change.online()) {
                alert(LIBRARY_OFFLINE);
            } else if (action instanceof OperatorAction.Cause cause
                    && cause.trouble().concerns(changer.addresses())
                    && cause.trouble().condition().exception().isPresent()) {
                // What shows in a descriptor the library has noticed without a move.
                cause.trouble().condition().alertFlags().forEach(this::alert);
            }
        });
        changer.library().robot().addListener((move, barcode, outcome) -> {
            if (!changer.addresses().has(move.from()) || !changer.addresses().has(move.to())) {
                return; // the other frame's
            }
            boolean rejected = outcome == MoveOutcome.MOVED && L700Drives.hasRejected(changer, move.to());
            switch (rejected ? MoveOutcome.LOAD_FAILED : outcome) {
                case LOAD_FAILED -> note(Fault.LOAD, mechanism(move.to()));
                case UNLOAD_FAILED -> note(Fault.UNLOAD, mechanism(move.from()));
                case NOT_RECORDED -> note(Fault.INVENTORY_WRITE, "");
                default -> {} // done, or the host's mistake
            }
        });
    }

    void sense(Command command) {
        Cdb cdb = command.cdb();
        int control = LogPages.pageControl(cdb);
        boolean alertThreshold = control == LogPages.CURRENT_THRESHOLD && LogPages.pageCode(cdb) == TapeAlert.PAGE_CODE;
        if ((control & LogPages.CURRENT_CUMULATIVE) == 0 && !alertThreshold) {
            throw CheckCondition.invalidCdbField(2, 7);
        }
        if (cdb.u16(ALLOCATION_LENGTH) == 0) {
            throw CheckCondition.invalidCdbField(ALLOCATION_LENGTH);
        }
        pages.sense(command);
    }

    void alert(int flag) {
        alerts.raise(flag);
    }

    void note(Fault fault, String mechanism) {
        note(fault.code, mechanism);
    }

    void note(Condition condition, Element place) {
        conditions.symptomOf(condition).ifPresent(symptom -> note(symptom, mechanism(place)));
    }

    /** Logs an event. One that happens again is counted, and becomes the newest. */
    private void note(String symptom, String mechanism) {
        Predicate<Event> same = event -> event.symptom.equals(symptom) && event.mechanism.equals(mechanism);
        int count = 1 + newestFirst.stream().filter(same).mapToInt(Event::count).sum();
        newestFirst.removeIf(same);
        newestFirst.add(
                0,
                new Event(
                        symptom,
                        mechanism,
                        Math.min(count, MAX_COUNT),
                        changer.library().setup().calendar().instant()));
        if (newestFirst.size() > MAX_EVENTS) {
            newestFirst.remove(MAX_EVENTS);
        }
    }

    private String mechanism(Element element) {
        int number = changer.addresses().range(element.type()).elements().indexOf(element);
        return switch (element.type()) {
            case DATA_TRANSFER -> "DRIVE " + number;
            case STORAGE -> "CELL " + number;
            case IMPORT_EXPORT -> L700Frames.isPassThru(changer.library().blueprint(), element) ? "PTP" : "CAP";
            default -> "";
        };
    }

    private List<LogParameter> events() {
        return IntStream.range(0, newestFirst.size())
                .mapToObj(age -> new LogParameter(age, newestFirst.get(age).encode()))
                .toList();
    }
}
