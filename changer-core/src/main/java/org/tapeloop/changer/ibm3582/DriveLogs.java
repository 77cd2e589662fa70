package org.tapeloop.changer.ibm3582;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.DriveIdentity;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.robot.ChangerDrive;
import org.tapeloop.scsi.automation.CleanableDrive;
import org.tapeloop.scsi.automation.DriveFigures;
import org.tapeloop.scsi.automation.DriveFigures.Figure;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.log.LogPage;
import org.tapeloop.scsi.log.LogPages;
import org.tapeloop.scsi.log.LogParameter;

/** The log pages about the drives (tables 37 to 42). What only a drive knows comes over its automation link. */
final class DriveLogs {
    private static final int DRIVE_STATUS = 0x3A;
    private static final int DRIVE_ERROR_DATA = 0x3B;
    private static final int CLEANING_SUPPORT = 0x3C;
    private static final int DRIVE_INFORMATION = 0x3D;
    private static final int SUPPORTED_MEDIA = 0x3E;

    private static final int CLEANING_POSSIBLE = 0x40;
    private static final int CLEANING_NEEDED = 0x20;
    private static final int CLEANING_ACTIVE = 0x10;
    private static final int CLEANING_SUPPORTED = 0x08;
    private static final int TAPE_PRESENT = 0x04;
    private static final int READY = 0x02;
    private static final int COMMUNICATING = 0x01;

    /** Firmware level, serial number, product and vendor; no alternates, and on Fibre Channel no SCSI ID. */
    private static final byte VALID_NAMES = 0x6A;

    private static final DriveIdentity NO_NAMES = new DriveIdentity("", "", "", "", "", 0, 0);
    private static final int VENDOR_BYTES = 8;
    private static final int NAME_BYTES = 16;
    private static final int KB = 1024;
    private static final String HOURS = "power-on-hours";

    private final Changer changer;
    private final TapeLibrary library;
    private final ModePages mode;

    DriveLogs(Changer changer, ModePages mode) {
        this.changer = changer;
        this.library = changer.library();
        this.mode = mode;
    }

    /** Counts the library's whole hours of running, which are also its drives'. */
    static void countHours(TapeLibrary library) {
        library.setup().scheduler().schedule(Duration.ofHours(1), () -> {
            library.inventory().usage().add(HOURS, 1);
            countHours(library);
        });
    }

    void addTo(LogPages pages) {
        pages.page(DRIVE_STATUS, byDrive(Logs.COUNTER, this::status))
                .page(DRIVE_ERROR_DATA, byDrive(Logs.COUNTER, this::errorData))
                .page(CLEANING_SUPPORT, command -> cleaningSupport())
                .page(DRIVE_INFORMATION, byDrive(Logs.LIST, this::information))
                .page(SUPPORTED_MEDIA, command -> supportedMedia());
    }

    /** The library cleans whatever drive it has a cleaning cartridge for. */
    private static List<LogParameter> cleaningSupport() {
        return Stream.concat(Domains.MEDIA.keySet().stream().sorted(), Stream.of(Domains.UNKNOWN))
                .map(domain -> LogParameter.counter(domain, Logs.LIST, 1, 1))
                .toList();
    }

    private static List<LogParameter> supportedMedia() {
        return Domains.MEDIA.entrySet().stream()
                .sorted(Map.Entry.comparingByKey())
                .map(media -> LogParameter.of(
                        media.getKey(),
                        Logs.LIST,
                        Bytes.ascii(media.getValue(), media.getValue().length())))
                .toList();
    }

    private LogPage byDrive(int control, Function<Element, byte[]> afterDomain) {
        return command -> changer.addresses()
                .elements(ElementType.DATA_TRANSFER)
                .map(drive -> LogParameter.of(
                        changer.addresses().addressOf(drive),
                        control,
                        Bytes.concat(
                                Bytes.number(Domains.of(library.drive(drive).identity()), Short.BYTES),
                                afterDomain.apply(drive))))
                .toList();
    }

    private byte[] status(Element element) {
        ChangerDrive drive = library.drive(element);
        boolean ready = answers(element) && !library.conditions().holds(Hardware.DRIVE_NOT_READY, element);
        boolean hasCleaner = library.inventory().all().stream()
                .anyMatch(
                        each -> each.kind().cleaning() && Layout.isStored(changer, each) && drive.accepts(each.kind()));
        return Bytes.number(
                (ready && hasCleaner ? CLEANING_POSSIBLE : 0)
                        | (answers(element) && drive.needsCleaning() ? CLEANING_NEEDED : 0)
                        | (mode.cleansAutomatically() ? CLEANING_ACTIVE : 0)
                        | CLEANING_SUPPORTED
                        | (ready && changer.status(element).isFull() ? TAPE_PRESENT : 0)
                        | (ready ? READY : 0)
                        | (answers(element) ? COMMUNICATING : 0),
                1);
    }

    /** The TapeAlert revision, the flags from 1 on, and a length of zero for the raw error bytes. */
    private byte[] errorData(Element drive) {
        Optional<Long> flags = fact(drive, Figure.TAPE_ALERTS);
        return Bytes.concat(
                Bytes.hex(flags.isPresent() ? "03 00" : "00 00"),
                Bytes.number(Long.reverseBytes(flags.orElse(0L)), Long.BYTES),
                new byte[1]);
    }

    private byte[] information(Element drive) {
        DriveIdentity names = answers(drive) ? library.drive(drive).identity() : NO_NAMES;
        List<Optional<Long>> counts = counts(drive);
        int valid = IntStream.range(0, counts.size())
                .filter(i -> counts.get(i).isPresent())
                .map(i -> 1 << i)
                .sum();
        return Bytes.concat(
                new byte[] {answers(drive) ? VALID_NAMES : 0, (byte) valid, (byte) (valid >> Byte.SIZE), 0, 0},
                // The blanks that pad a name also fill the alternate field after it.
                Bytes.ascii(names.vendor(), 2 * VENDOR_BYTES),
                Bytes.ascii(names.product(), 2 * NAME_BYTES),
                Bytes.ascii(names.serialNumber(), NAME_BYTES),
                Bytes.ascii(names.revision(), 2 * NAME_BYTES),
                Bytes.concat(counts.stream()
                        .map(count -> Logs.count(count.orElse(0L)))
                        .toList()));
    }

    /** In the order of their fields, which is also that of their valid bits. */
    private List<Optional<Long>> counts(Element drive) {
        Optional<Long> readErrors = fact(drive, Figure.READ_ERRORS);
        Optional<Long> writeErrors = fact(drive, Figure.WRITE_ERRORS);
        return List.of(
                Optional.of(library.inventory().usage().puts(drive)).filter(loads -> answers(drive)),
                fact(drive, Figure.CLEANINGS),
                Optional.of(library.inventory().usage().get(HOURS)).filter(hours -> answers(drive)),
                fact(drive, Figure.READ_RATIO),
                fact(drive, Figure.WRITE_RATIO),
                fact(drive, Figure.CARTRIDGE_LOADS),
                ask(drive, CleanableDrive.class).flatMap(CleanableDrive::cleanerLoads),
                readErrors.map(permanent -> 0L), // no error is temporary here
                readErrors,
                writeErrors.map(permanent -> 0L),
                writeErrors,
                kilobytes(drive, Figure.PARTITION_0_CAPACITY_BYTES),
                kilobytes(drive, Figure.PARTITION_0_REMAINING_BYTES),
                kilobytes(drive, Figure.PARTITION_1_CAPACITY_BYTES),
                kilobytes(drive, Figure.PARTITION_1_REMAINING_BYTES));
    }

    private Optional<Long> kilobytes(Element drive, Figure figure) {
        return fact(drive, figure).map(bytes -> bytes / KB);
    }

    private Optional<Long> fact(Element drive, Figure figure) {
        return ask(drive, DriveFigures.class).flatMap(figures -> figures.get(figure));
    }

    private <T> Optional<T> ask(Element drive, Class<T> type) {
        return library.drive(drive).unit().automation().find(type).filter(found -> answers(drive));
    }

    private boolean answers(Element drive) {
        return Hardware.answers(library, drive);
    }
}
