package org.tapeloop.changer.scalar;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.AddressMap;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.plan.Opening;
import org.tapeloop.changer.robot.Usage;
import org.tapeloop.changer.scalar.ScalarCounts.Count;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.log.LogPage;
import org.tapeloop.scsi.log.LogPages;
import org.tapeloop.scsi.log.LogParameter;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.unit.Command;

/** LOG SENSE (chapter 6). */
final class ScalarLogs {
    static final int PARAMETER_POINTER = 5;
    /** The control byte of a counter: DS. */
    private static final int COUNTER = 0x40;
    /** DS and LP. */
    static final int LIST = 0x41;

    private static final int SYSTEM_STATISTICS = 0x30;
    private static final int STATE = 0x31;
    private static final int HISTORY = 0x32;
    private static final int ELEMENT_STATISTICS = 0x33;
    private static final int SCAN_RETRIES = 0x34;
    private static final int ELEMENT_POSITION = 0x35;
    private static final int SUPPORTED_MEDIA = 0x3E;

    private final Changer changer;
    private final TapeLibrary library;
    private final Usage usage;
    private final ScalarCounts counts;
    private final LogPages pages = new LogPages();

    ScalarLogs(
            Changer changer,
            ScalarFrames frames,
            ScalarAccessor accessor,
            ScalarScanner scanner,
            ScalarHistory history,
            ScalarCounts counts) {
        this.counts = counts;
        this.changer = changer;
        library = changer.library();
        usage = library.inventory().usage();
        pages.page(SYSTEM_STATISTICS, command -> statistics())
                .page(STATE, command -> sensors(accessor))
                .page(HISTORY, history)
                .page(ELEMENT_STATISTICS, byElement(this::putsAndRetries))
                .page(SCAN_RETRIES, byElement(element -> word(scanner.retriesAt(element))))
                .page(ELEMENT_POSITION, byElement(element -> position(frames.spotOf(element))))
                .page(SUPPORTED_MEDIA, command -> supportedMedia());
    }

    void sense(Command command) {
        if (LogPages.pageControl(command.cdb()) != LogPages.CURRENT_CUMULATIVE) {
            throw CheckCondition.invalidCdbField(2, 7);
        }
        pages.sense(command);
    }

    /** Table 6-2: moves, pick retries, put retries, scans, scan retries, reserved, insert cycles, reserved. */
    private List<LogParameter> statistics() {
        long[] values = {
            usage.moves(),
            counts.get(Count.PICK_RETRIES),
            counts.get(Count.PUT_RETRIES),
            counts.get(Count.SCANS),
            counts.get(Count.SCAN_RETRIES),
            0,
            counts.get(Count.INSERT_CYCLES),
            0
        };
        return IntStream.range(0, values.length)
                .mapToObj(code -> LogParameter.counter(code, COUNTER, Integer.BYTES, values[code]))
                .toList();
    }

    /** Table 6-3. No command is answered during a move, so the picker is retracted unless one has failed with a cartridge in it. */
    private List<LogParameter> sensors(ScalarAccessor accessor) {
        Opening station = ScalarModel.station(library);
        boolean[] on = {
            library.operator().isOpen(ScalarModel.door(library)),
            false,
            !accessor.isHolding(), // retract complete
            accessor.isHolding(), // cartridge present
            false,
            accessor.isHorizontallyHome(),
            false,
            false,
            accessor.isVerticallyHome(),
            library.isLocked(station),
            library.operator().isOpen(station)
        };
        return IntStream.range(0, on.length)
                .mapToObj(code -> LogParameter.counter(code, COUNTER, 1, on[code] ? 1 : 0))
                .toList();
    }

    /** A page with a parameter for each element. Its pointer is zero or an element's address. */
    private LogPage byElement(Function<Element, byte[]> value) {
        return command -> {
            AddressMap addresses = changer.addresses();
            int pointer = command.cdb().u16(PARAMETER_POINTER);
            if (pointer != 0 && addresses.elementAt(pointer).isEmpty()) {
                throw CheckCondition.invalidCdbField(PARAMETER_POINTER);
            }
            return addresses
                    .elements()
                    .map(element -> LogParameter.of(addresses.addressOf(element), COUNTER, value.apply(element)))
                    .toList();
        };
    }

    private byte[] putsAndRetries(Element element) {
        return Bytes.concat(
                Bytes.number(usage.puts(element) + counts.get(Count.RETURNS, element), Integer.BYTES),
                word(counts.get(Count.PUT_RETRIES, element)),
                word(counts.get(Count.PICK_RETRIES, element)));
    }

    /** A count that stops at its maximum. */
    private static byte[] word(long count) {
        return Bytes.number(Math.min(count, 0xFFFF), Short.BYTES);
    }

    private static byte[] position(ScalarFrames.Spot spot) {
        int picker = spot.equals(ScalarFrames.Spot.HOME) ? 0 : 1;
        return Bytes.concat(
                Bytes.number(spot.row(), Short.BYTES),
                Bytes.number(picker, Short.BYTES),
                Bytes.number(spot.column(), Short.BYTES));
    }

    private static List<LogParameter> supportedMedia() {
        return Arrays.stream(ScalarDrive.values())
                .map(drive -> LogParameter.of(
                        drive.domain() << Byte.SIZE | drive.type(),
                        LIST,
                        Bytes.ascii(drive.letters(), drive.letters().length())))
                .toList();
    }
}
