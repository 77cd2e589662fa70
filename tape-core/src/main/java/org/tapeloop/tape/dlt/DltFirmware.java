package org.tapeloop.tape.dlt;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.tapeloop.scsi.inquiry.Inquiry;
import org.tapeloop.scsi.log.LogPages;
import org.tapeloop.scsi.mode.ModeHeader;
import org.tapeloop.scsi.mode.ModePage;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.CommandSpec;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.tape.drive.CoreCommands;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.DriveCounter;
import org.tapeloop.tape.scsi2.Scsi2Firmware;
import org.tapeloop.tape.scsi2.Scsi2Pages;

/** What one DLT drive has beyond SCSI-2. */
final class DltFirmware extends Scsi2Firmware {
    private static final int INTERNAL_STATUS = 18;
    private static final int IN_BIT_FLAGS_FORMAT = 0x80;
    private static final int CLEANING_LIGHT = 0x01;
    private static final int REMAINING_UNIT_BYTES = 4096;
    private static final long BYTES_PER_MOTION_HOUR = 5_000_000L * 3600;

    private final DriveCore drive;
    private final DltDensity density;
    private final long poweredOn;

    DltFirmware(DriveCore drive, Inquiry inquiry, DltFormat newest) {
        super(drive, inquiry, DltFamily.DLZ);
        this.drive = drive;
        density = new DltDensity(drive, newest);
        drive.addListener(density);
        poweredOn = drive.services().scheduler().nanoTime();
    }

    /** From byte 18: the internal status, tape motion hours, power-on hours, and the tape that remains. */
    @Override
    protected byte[] encode(Sense sense) {
        long moved = drive.counters().get(DriveCounter.BYTES_TO_MEDIUM)
                + drive.counters().get(DriveCounter.BYTES_FROM_MEDIUM);
        long remaining = drive.tape()
                .map(tape -> Math.max(0, tape.capacityBytes() - tape.position().offset()))
                .orElse(0L);
        return ByteBuffer.wrap(DltFamily.SENSE.encode(sense))
                .position(INTERNAL_STATUS)
                .put((byte) (IN_BIT_FLAGS_FORMAT | (drive.cleaning().isDue() ? CLEANING_LIGHT : 0)))
                .putShort((short) (moved / BYTES_PER_MOTION_HOUR))
                .putInt((int) powerOnHours())
                .putInt((int) (remaining / REMAINING_UNIT_BYTES))
                .array();
    }

    @Override
    protected Consumer<Command> reading(Consumer<Command> handler) {
        return density.reading(handler);
    }

    @Override
    protected Consumer<Command> writing(Consumer<Command> handler) {
        return density.writing(handler);
    }

    @Override
    protected ModeHeader modeHeader(LogicalUnit unit, CoreCommands core) {
        return new DltModeHeader(unit, core.modeHeader(), drive.settings(), density);
    }

    /** PER, the maximum burst size, DTDC and RLEC are kept. No error is recovered, and the bus ends at the bridge. */
    @Override
    protected List<ModePage> modePages(Scsi2Pages standard) {
        return List.of(
                Scsi2Pages.errorRecovery().changeable("00 00 04 00 00000000 00 000000"),
                new ModePage("02 0E 00 00 0000 0000 0000 0080 00 000000")
                        .changeable("00 00 00 00 0000 0000 0000 FFFF 03 000000"),
                Scsi2Pages.control().changeable("00 00 01 00 00 00 0000"),
                standard.compression(),
                standard.configuration(),
                Scsi2Pages.onePartition(),
                Scsi2Pages.tapeAlert());
    }

    @Override
    protected LogPages logPages(LogicalUnit unit, Scsi2Pages standard) {
        return new DltLogs(drive, unit, this::powerOnHours).addTo(standard);
    }

    @Override
    protected Stream<CommandSpec> maintenance(LogicalUnit unit, CoreCommands core) {
        return new DltMaintenance(unit, core).commands();
    }

    private long powerOnHours() {
        return TimeUnit.NANOSECONDS.toHours(drive.services().scheduler().nanoTime() - poweredOn);
    }
}
