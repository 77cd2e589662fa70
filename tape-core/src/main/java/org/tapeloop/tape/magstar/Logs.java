package org.tapeloop.tape.magstar;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.log.LogPages;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.DriveCounter;
import org.tapeloop.tape.drive.DriveListener;
import org.tapeloop.tape.drive.LoadedTape;
import org.tapeloop.tape.drive.Tally;
import org.tapeloop.tape.drive.TapeSense;

/** LOG SENSE and LOG SELECT. */
final class Logs implements DriveListener {
    static final int KILOBYTE = 1024;
    private static final int PAGE_CONTROL = 2;
    private static final int LIST_LENGTH = 7;
    private static final int DEFAULT_CUMULATIVE = 3;
    private static final int TRANSFERRED = 0x38;
    private static final int BLOCKS_WITH_RETRIES = 0x08;
    private static final int RESERVED_PAGE = 0x3A;
    private static final int STATISTICS = 0x3D;
    private static final int CLEANING_MOUNTS = 0x0F;
    private static final int WHOLE = 255;

    private final DriveCore drive;
    private final Tally mount;
    private final LogPages pages = new LogPages();

    /** The pages that a load resets and LOG SELECT sets. */
    private final Map<Integer, CounterPage> selectable = new TreeMap<>();

    private long hardwareErrors;
    private long aborts;
    private long busResets;
    private long rewrittenBytes;
    private long rereadBytes;

    Logs(DriveCore drive, LibraryLink library, Messages messages, Lifetime lifetime) {
        this.drive = drive;
        mount = drive.newTally();
        selectable.put(0x02, errors(DriveCounter.BYTES_WRITTEN));
        selectable.put(0x03, errors(DriveCounter.BYTES_READ));
        selectable.put(0x06, new CounterPage(true).counter(0, 4, () -> hardwareErrors));
        selectable.put(0x0C, sequentialAccess());
        selectable.put(
                0x32,
                new CounterPage(true)
                        .events(0x00, 0x07)
                        .counter(0x08, 2, count(DriveCounter.WRITE_ERRORS))
                        .events(0x0A, 0x0C)
                        .events(0x0E, 0x0F));
        selectable.put(0x34, readErrors().counter(0x15, 2, count(DriveCounter.READ_ERRORS)));
        selectable.put(0x36, readErrors().events(0x15, 0x15));
        selectable.put(TRANSFERRED, transferred());
        selectable.put(
                0x39,
                new CounterPage(true)
                        .events(0x00, 0x00)
                        .counter(0x07, 2, () -> aborts)
                        .counter(0x08, 2, () -> busResets)
                        .events(0x09, 0x0A));
        selectable.put(0x3B, new CounterPage(true).events(0x01, 0x09));
        selectable.forEach(pages::page);
        pages.page(Messages.PAGE_CODE, messages)
                .page(RESERVED_PAGE, command -> List.of())
                .page(STATISTICS, statistics(library, lifetime));
    }

    @Override
    public void loaded(LoadedTape tape) {
        resetCounts();
    }

    @Override
    public void loadFailed(Sense why) {
        if (why.equals(TapeSense.FORMAT_CORRUPTED)) {
            resetCounts();
        }
    }

    private void resetCounts() {
        selectable.values().forEach(page -> page.restore(false, true));
    }

    void add(int page, int... codes) {
        requireNonNull(selectable.get(page)).add(codes);
    }

    /** A block has passed the head once more. */
    void retried(boolean writing, long bytes) {
        if (writing) {
            add(TRANSFERRED, BLOCKS_WITH_RETRIES);
            rewrittenBytes += bytes;
        } else {
            add(TRANSFERRED, BLOCKS_WITH_RETRIES + 2);
            rereadBytes += bytes;
        }
    }

    void noteReset(Reset kind) {
        busResets += kind == Reset.LINK ? 1 : 0;
    }

    /** Counts what a command did, and says whether that filled a counter. */
    boolean count(boolean aborted, @Nullable Sense sense) {
        hardwareErrors += sense != null && sense.key() == SenseKey.HARDWARE_ERROR ? 1 : 0;
        aborts += aborted ? 1 : 0;
        return update();
    }

    /** Takes up what the drive has done by itself, and says whether that filled a counter. */
    boolean update() {
        boolean filled = false;
        for (CounterPage page : selectable.values()) {
            filled |= page.update();
        }
        return filled;
    }

    void sense(Command command) {
        int control = LogPages.pageControl(command.cdb());
        int code = LogPages.pageCode(command.cdb());
        boolean hasThresholds = code != 0 && code != Messages.PAGE_CODE;
        if (control == DEFAULT_CUMULATIVE || (control != LogPages.CURRENT_CUMULATIVE && !hasThresholds)) {
            throw CheckCondition.invalidCdbField(PAGE_CONTROL, 7);
        }
        pages.sense(command);
    }

    void select(Command command) {
        Cdb cdb = command.cdb();
        boolean pcr = cdb.bit(1, 1);
        int control = LogPages.pageControl(cdb);
        if (pcr && cdb.u16(LIST_LENGTH) != 0) {
            throw CheckCondition.invalidCdbField(LIST_LENGTH);
        }
        if (!pcr && control > LogPages.CURRENT_CUMULATIVE) {
            throw CheckCondition.invalidCdbField(PAGE_CONTROL, 7);
        }
        boolean thresholds = control == LogPages.CURRENT_THRESHOLD;
        command.receiveParameters(cdb.u16(LIST_LENGTH), list -> {
            if (list.length() == 0) {
                selectable.values().forEach(page -> page.restore(pcr || thresholds, pcr || !thresholds));
            } else {
                set(list, thresholds);
            }
            command.unit().tellOthers(command, Asc.LOG_PARAMETERS_CHANGED);
            command.good();
        });
    }

    private void set(ParameterList list, boolean thresholds) {
        CheckCondition truncated = CheckCondition.invalidCdbField(LIST_LENGTH);
        int body = list.length() - CounterPage.HEADER_BYTES;
        if (body < 0 || body < list.u16(2)) {
            throw truncated;
        }
        CounterPage page = selectable.get(list.u8(0));
        if (page == null || list.u8(1) != 0) {
            throw list.invalid(page == null ? 0 : 1);
        }
        if (body > list.u16(2)) {
            throw list.invalid(CounterPage.HEADER_BYTES + list.u16(2));
        }
        page.set(list, thresholds, truncated);
    }

    /** These two pages count only blocks that were written or read in the end. */
    private CounterPage errors(DriveCounter bytes) {
        return new CounterPage(true)
                .events(0x02, 0x03)
                .scaled(0x05, count(bytes))
                .events(0x06, 0x06);
    }

    private static CounterPage readErrors() {
        return new CounterPage(true).events(0x00, 0x12).events(0x16, 0x19).events(0x1B, 0x1B);
    }

    private CounterPage sequentialAccess() {
        return new CounterPage(true)
                .counter(0, 6, count(DriveCounter.BYTES_WRITTEN))
                .counter(1, 6, count(DriveCounter.BYTES_TO_MEDIUM))
                .counter(2, 6, count(DriveCounter.BYTES_FROM_MEDIUM))
                .counter(3, 6, count(DriveCounter.BYTES_READ))
                .gauge(0x100, 1, () -> drive.cleaning().isDue() ? 1 : 0);
    }

    /** A device block is a host's block here. */
    private CounterPage transferred() {
        CounterPage page = new CounterPage(false);
        for (int first : List.of(0x00, 0x04, BLOCKS_WITH_RETRIES)) {
            boolean ofHost = first == 0;
            LongSupplier written = count(ofHost ? DriveCounter.BYTES_WRITTEN : DriveCounter.BYTES_TO_MEDIUM);
            LongSupplier read = count(ofHost ? DriveCounter.BYTES_READ : DriveCounter.BYTES_FROM_MEDIUM);
            boolean withRetries = first == BLOCKS_WITH_RETRIES;
            page.counter(first, 4, count(ofHost ? DriveCounter.BLOCKS_WRITTEN : DriveCounter.BLOCKS_TO_MEDIUM))
                    .scaled(first + 1, withRetries ? () -> written.getAsLong() + rewrittenBytes : written)
                    .counter(first + 2, 4, count(ofHost ? DriveCounter.BLOCKS_READ : DriveCounter.BLOCKS_FROM_MEDIUM))
                    .scaled(first + 3, withRetries ? () -> read.getAsLong() + rereadBytes : read);
        }
        for (int partitionOrVolume : List.of(0x0C, 0x0E)) {
            page.gauge(partitionOrVolume, 4, ofTape(tape -> tape.capacityBytes() / KILOBYTE))
                    .gauge(partitionOrVolume + 1, 1, ofTape(tape ->
                            (long) ((double) WHOLE * tape.position().offset() / tape.capacityBytes())));
        }
        return page;
    }

    private CounterPage statistics(LibraryLink library, Lifetime lifetime) {
        CounterPage page = new CounterPage(false)
                .gauge(CLEANING_MOUNTS, 2, () -> drive.cleaning().count());
        IntStream.range(0, CLEANING_MOUNTS).forEach(code -> page.gauge(code, 2, () -> library.statistic(code)));
        IntStream.range(0, Lifetime.FIGURES)
                .forEach(figure -> page.gauge(0x20 + figure, 4, () -> lifetime.ofVolume(figure))
                        .gauge(0x40 + figure, 4, () -> lifetime.ofDrive(figure)));
        return page;
    }

    private LongSupplier count(DriveCounter counter) {
        return () -> mount.get(counter);
    }

    private LongSupplier ofTape(ToLongFunction<LoadedTape> figure) {
        return () -> drive.tape().map(figure::applyAsLong).orElse(0L);
    }
}
