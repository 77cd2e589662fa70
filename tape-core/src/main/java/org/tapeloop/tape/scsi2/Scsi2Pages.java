package org.tapeloop.tape.scsi2;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.log.LogPage;
import org.tapeloop.scsi.log.LogPages;
import org.tapeloop.scsi.log.LogParameter;
import org.tapeloop.scsi.log.TapeAlert;
import org.tapeloop.scsi.mode.ModePage;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.DriveCounter;
import org.tapeloop.tape.drive.Settings;
import org.tapeloop.tape.drive.Tally;

/** The standard mode and log pages. None is saved, and the counts start from zero at each load. */
public final class Scsi2Pages {
    /** The control byte of a log parameter: DS and TSD. */
    public static final int NOT_SAVED = 0x60;

    private static final int COMPRESSION_FLAGS = 2;
    private static final int DCE = 0x80;
    private static final int WRITE_DELAY_TIME = 6;
    private static final int SHORTEST_WRITE_DELAY = 15;
    private static final int LONGEST_WRITE_DELAY = 6500;
    private static final int SELECT_ALGORITHM = 14;
    private static final int DEFAULT_ALGORITHM = 0x01;

    private static final int WRITE_ERRORS = 0x02;
    private static final int READ_ERRORS = 0x03;
    private static final int BYTES_PROCESSED = 5;
    private static final int UNCORRECTED_ERRORS = 6;

    private final DriveCore drive;
    private final Settings settings;
    private final int algorithm;
    private int writeDelay;

    Scsi2Pages(DriveCore drive, int algorithm) {
        this.drive = drive;
        this.algorithm = algorithm;
        settings = drive.settings();
    }

    /** With early recovery enabled. */
    public static ModePage errorRecovery() {
        return new ModePage("01 0A 08 00 00000000 00 000000");
    }

    public static ModePage control() {
        return new ModePage("0A 06 00 00 00 00 0000");
    }

    public static ModePage onePartition() {
        return new ModePage("11 06 00 00 00 00 0000");
    }

    /** Hosts must poll for the flags. */
    public static ModePage tapeAlert() {
        return new ModePage("1C 0A 08 00 00000000 00000000");
    }

    /** Enabled and capable. */
    public ModePage compression() {
        ModePage page = new ModePage("0F 0E C0 80 %08X %08X 00000000".formatted(algorithm, algorithm))
                .changeable("00 00 80 00 00000000 00000000 00000000")
                .live(bytes -> showCompression(bytes, COMPRESSION_FLAGS, DCE))
                .onRestore(restored -> settings.setCompressing(true));
        return switchesCompression(page, COMPRESSION_FLAGS, DCE);
    }

    /** A write delay of 20 s, block identifiers, EOD generation, and SEW. Clearing SEW does not stop the syncs. */
    public ModePage configuration() {
        ModePage page = new ModePage("10 0E 00 00 00 00 00C8 40 00 18 000000 01 00")
                .changeable("00 00 00 00 00 00 FFFF 00 00 08 000000 01 00")
                .live(bytes -> {
                    showCompression(bytes, SELECT_ALGORITHM, DEFAULT_ALGORITHM);
                    ByteBuffer.wrap(bytes).putChar(WRITE_DELAY_TIME, (char) writeDelay);
                })
                .onSelect(this::adoptWriteDelay)
                .onRestore(this::adoptWriteDelay)
                .then((command, sent, then) -> {
                    if (sent.u16(WRITE_DELAY_TIME) == writeDelay) {
                        then.run();
                    } else {
                        command.fail(SenseKey.RECOVERED_ERROR.with(Asc.ROUNDED_PARAMETER));
                    }
                });
        return switchesCompression(page, SELECT_ALGORITHM, DEFAULT_ALGORITHM);
    }

    /** The error counter pages, each with a maker's own parameters at its end, and TapeAlert. */
    public LogPages logs(List<LogParameter> vendorUnique) {
        return new LogPages()
                .page(WRITE_ERRORS, errors(DriveCounter.BYTES_TO_MEDIUM, DriveCounter.WRITE_ERRORS, vendorUnique))
                .page(READ_ERRORS, errors(DriveCounter.BYTES_FROM_MEDIUM, DriveCounter.READ_ERRORS, vendorUnique))
                .page(TapeAlert.PAGE_CODE, drive.alerts().page());
    }

    public static LogParameter count(int code, long value) {
        return LogParameter.counter(code, NOT_SAVED, Integer.BYTES, value);
    }

    /** Zero is for ever. */
    private void adoptWriteDelay(ParameterList page) {
        int asked = page.u16(WRITE_DELAY_TIME);
        writeDelay = asked == 0 ? 0 : Math.max(SHORTEST_WRITE_DELAY, Math.min(asked, LONGEST_WRITE_DELAY));
        drive.setWriteDelay(writeDelay);
    }

    private void showCompression(byte[] page, int offset, int bit) {
        page[offset] = (byte) (settings.isCompressing() ? page[offset] | bit : page[offset] & ~bit);
    }

    /** Sent back as it was, the bit leaves the other ways to switch compression their say. */
    private ModePage switchesCompression(ModePage page, int offset, int bit) {
        return page.onChange((before, after) -> {
            if (before.u8(offset) != after.u8(offset)) {
                settings.setCompressing((after.u8(offset) & bit) != 0);
            }
        });
    }

    /** Nothing is corrected or retried, so the first five counts are zero. */
    private LogPage errors(DriveCounter bytes, DriveCounter uncorrected, List<LogParameter> vendorUnique) {
        Tally tally = drive.newTally();
        return LogPage.resettable(
                command -> Stream.of(
                                IntStream.range(0, BYTES_PROCESSED).mapToObj(code -> count(code, 0)),
                                Stream.of(
                                        LogParameter.counter(BYTES_PROCESSED, NOT_SAVED, Long.BYTES, tally.get(bytes)),
                                        count(UNCORRECTED_ERRORS, tally.get(uncorrected))),
                                vendorUnique.stream())
                        .flatMap(parameters -> parameters)
                        .toList(),
                tally::reset);
    }
}
