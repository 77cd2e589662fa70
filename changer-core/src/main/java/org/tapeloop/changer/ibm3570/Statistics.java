package org.tapeloop.changer.ibm3570;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.operator.Condition;
import org.tapeloop.changer.robot.Move;
import org.tapeloop.changer.robot.MoveOutcome;
import org.tapeloop.changer.robot.Usage;
import org.tapeloop.scsi.automation.MagstarDrive;

/** The library's lifetime counts, which its drives show in log page 3Dh. Each is stored under its parameter code. */
final class Statistics {
    private static final String STORED_PREFIX = "3570.statistic.";
    private static final int ERRORS = 0x00;
    private static final int PUT_TO_DRIVE_FAILURES = 0x01;
    private static final int GET_FROM_DRIVE_FAILURES = 0x02;
    private static final int PUT_TO_MAGAZINE_FAILURES = 0x03;
    private static final int PUT_TO_PRIORITY_CELL_FAILURES = 0x05;
    private static final int MOVES = 0x0A;
    private static final int DRIVE_MOUNTS = 0x0C;
    private static final int PRIORITY_CELL_MOUNTS = 0x0D;
    private static final int MAGAZINE_CELL_MOUNTS = 0x0E;

    private static final Map<Condition, Integer> COUNTED_CONDITIONS = Map.of(
            Ibm3570Conditions.PINCH_MOTOR,
            0x07,
            Ibm3570Conditions.FEED_MOTOR,
            0x08,
            Ibm3570Conditions.ELEVATOR_MOTOR,
            0x09,
            Ibm3570Conditions.RECALIBRATION,
            0x0B);

    private final TapeLibrary library;

    /** Where the move that is ending has jammed. */
    private @Nullable Element jammed;

    Statistics(TapeLibrary library) {
        this.library = library;
        library.conditions().onArising(trouble -> {
            if (Ibm3570Conditions.TABLE.contains(trouble.condition())) {
                count(ERRORS);
            }
            Optional.ofNullable(COUNTED_CONDITIONS.get(trouble.condition())).ifPresent(this::count);
            if (trouble.condition().equals(Ibm3570Conditions.JAM)) {
                jammed = trouble.place();
            }
        });
        library.robot().addListener((move, barcode, outcome) -> {
            if (jammed != null) {
                count(failureAt(jammed, jammed.equals(move.from())));
                jammed = null;
            }
            countedAs(move, outcome).forEach(this::count);
            boolean arrived = outcome == MoveOutcome.MOVED || outcome == MoveOutcome.LOAD_FAILED;
            if (arrived && !move.from().equals(move.to())) {
                count(MOVES);
            }
        });
    }

    /** A count stops at the most that its two bytes hold. */
    int get(int code) {
        return (int) Math.min(Character.MAX_VALUE, library.inventory().usage().get(STORED_PREFIX + code));
    }

    private void count(int code) {
        Usage usage = library.inventory().usage();
        usage.add(STORED_PREFIX + code, 1);
        if (usage.get(STORED_PREFIX + code) == Character.MAX_VALUE) {
            library.setup()
                    .drives()
                    .forEach(drive -> drive.unit()
                            .automation()
                            .find(MagstarDrive.class)
                            .ifPresent(MagstarDrive::onFullStatistic));
        }
    }

    private static List<Integer> countedAs(Move move, MoveOutcome outcome) {
        return switch (outcome) {
            case LOAD_FAILED -> List.of(ERRORS, PUT_TO_DRIVE_FAILURES);
            case UNLOAD_FAILED -> List.of(ERRORS, GET_FROM_DRIVE_FAILURES);
            case NOT_RECORDED -> List.of(ERRORS);
            case MOVED -> move.to().isDrive() ? mountFrom(move.from()) : List.of();
            default -> List.of();
        };
    }

    /** The count of failed gets follows that of failed puts. */
    private static int failureAt(Element place, boolean getting) {
        int puts = switch (place.type()) {
            case DATA_TRANSFER -> PUT_TO_DRIVE_FAILURES;
            case IMPORT_EXPORT -> PUT_TO_PRIORITY_CELL_FAILURES;
            default -> PUT_TO_MAGAZINE_FAILURES;
        };
        return getting ? puts + 1 : puts;
    }

    private static List<Integer> mountFrom(Element source) {
        return switch (source.type()) {
            case IMPORT_EXPORT -> List.of(DRIVE_MOUNTS, PRIORITY_CELL_MOUNTS);
            case STORAGE -> List.of(DRIVE_MOUNTS, MAGAZINE_CELL_MOUNTS);
            default -> List.of(DRIVE_MOUNTS);
        };
    }
}
