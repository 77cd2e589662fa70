package org.tapeloop.tape.dlt;

import static org.tapeloop.tape.scsi2.Scsi2Pages.count;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.log.LogPage;
import org.tapeloop.scsi.log.LogPages;
import org.tapeloop.scsi.log.LogParameter;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.DriveCounter;
import org.tapeloop.tape.drive.DriveListener;
import org.tapeloop.tape.drive.LoadedTape;
import org.tapeloop.tape.drive.Tally;
import org.tapeloop.tape.drive.TapeSense;
import org.tapeloop.tape.scsi2.Scsi2Pages;

/** Quantum's own log pages. */
final class DltLogs implements DriveListener {
    private static final Logger LOG = LoggerFactory.getLogger(DltLogs.class);

    /** The loads in the drive's life, in eight bytes. */
    private static final String SAVED_LOADS = "loads.v1";

    private static final int LAST_ERROR_EVENTS = 0x07;
    private static final int COMPRESSION_RATIO = 0x32;
    private static final int DEVICE_WELLNESS = 0x33;
    private static final int DEVICE_STATUS = 0x3E;
    private static final int VENDOR_UNIQUE_ERRORS = 0x8000;

    /** The control byte with DS alone. */
    private static final int KEPT_BY_DRIVE = 0x40;

    private static final int WELLNESS_ENTRIES = 16;
    private static final int SEQUENTIAL_DEVICE = 0x0001_0000;
    private static final int CLEANING_REQUESTED = 0x0200_0000;
    private static final int CLEANING_TAPE_EXPIRED = 0x0100_0000;
    private static final int MEGABYTE = 1 << 20;
    private static final int PERCENT = 100;

    private final DriveCore drive;
    private final LongSupplier powerOnHours;
    private final List<byte[]> errors = new ArrayList<>();
    private long loads;

    DltLogs(DriveCore drive, LogicalUnit unit, LongSupplier powerOnHours) {
        this.drive = drive;
        this.powerOnHours = powerOnHours;
        loads = drive.services()
                .memory()
                .load(SAVED_LOADS)
                .filter(saved -> saved.length == Long.BYTES)
                .map(saved -> ByteBuffer.wrap(saved).getLong())
                .orElse(0L);
        unit.addListener((command, status, sense) -> {
            if (sense != null && (sense.key() == SenseKey.MEDIUM_ERROR || sense.key() == SenseKey.HARDWARE_ERROR)) {
                note(sense);
            }
        });
    }

    /** The event page holds the firmware's own bug checks and self-test failures, and so nothing. */
    LogPages addTo(Scsi2Pages standard) {
        drive.addListener(this);
        return standard.logs(List.of(count(VENDOR_UNIQUE_ERRORS, 0)))
                .page(LAST_ERROR_EVENTS, command -> List.of())
                .page(COMPRESSION_RATIO, compression(drive.newTally()))
                .page(DEVICE_WELLNESS, command -> wellness())
                .page(DEVICE_STATUS, command -> status());
    }

    @Override
    public void loaded(LoadedTape tape) {
        drive.services()
                .memory()
                .store(
                        SAVED_LOADS,
                        Bytes.number(++loads, Long.BYTES),
                        () -> {},
                        e -> LOG.warn("{}: could not save its load count: {}", drive, e.toString()));
    }

    /** The hour, a media ID that says unknown, the key, the code, and no further information. */
    private void note(Sense error) {
        if (errors.size() == WELLNESS_ENTRIES) {
            errors.remove(0);
        }
        errors.add(Bytes.concat(
                Bytes.number(powerOnHours.getAsLong(), Integer.BYTES),
                new byte[Integer.BYTES],
                Bytes.number(error.key().code(), 1),
                Bytes.number(error.additional().code(), Short.BYTES),
                new byte[1]));
    }

    private List<LogParameter> wellness() {
        return IntStream.range(0, errors.size())
                .mapToObj(code -> LogParameter.of(code, KEPT_BY_DRIVE, errors.get(code)))
                .toList();
    }

    private List<LogParameter> status() {
        boolean expired =
                drive.obstacle().filter(TapeSense.CLEANING_FAILURE::equals).isPresent();
        long[] values = {
            SEQUENTIAL_DEVICE,
            (drive.cleaning().isDue() ? CLEANING_REQUESTED : 0) | (expired ? CLEANING_TAPE_EXPIRED : 0),
            loads,
            drive.cleaning().count()
        };
        return IntStream.range(0, values.length)
                .mapToObj(code -> LogParameter.counter(code, KEPT_BY_DRIVE, Integer.BYTES, values[code]))
                .toList();
    }

    /** The read and write ratios; then to the host, from tape, from the host and to tape, in megabytes and bytes. */
    private static LogPage compression(Tally tally) {
        return LogPage.resettable(
                command -> {
                    List<LogParameter> page = new ArrayList<>();
                    addRatio(
                            page,
                            tally.get(DriveCounter.BYTES_AFTER_DECODING),
                            tally.get(DriveCounter.BYTES_FROM_MEDIUM));
                    addRatio(
                            page,
                            tally.get(DriveCounter.BYTES_BEFORE_ENCODING),
                            tally.get(DriveCounter.BYTES_TO_MEDIUM));
                    addAmount(page, tally.get(DriveCounter.BYTES_READ));
                    addAmount(page, tally.get(DriveCounter.BYTES_FROM_MEDIUM));
                    addAmount(page, tally.get(DriveCounter.BYTES_WRITTEN));
                    addAmount(page, tally.get(DriveCounter.BYTES_TO_MEDIUM));
                    return page;
                },
                tally::reset);
    }

    private static void addRatio(List<LogParameter> page, long logical, long stored) {
        page.add(LogParameter.counter(
                page.size(), Scsi2Pages.NOT_SAVED, Short.BYTES, stored == 0 ? 0 : PERCENT * logical / stored));
    }

    private static void addAmount(List<LogParameter> page, long bytes) {
        page.add(count(page.size(), bytes / MEGABYTE));
        page.add(count(page.size(), bytes % MEGABYTE));
    }
}
