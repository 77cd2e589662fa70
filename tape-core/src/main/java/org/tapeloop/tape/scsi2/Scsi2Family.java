package org.tapeloop.tape.scsi2;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.inquiry.Designators;
import org.tapeloop.scsi.inquiry.Inquiry;
import org.tapeloop.scsi.sense.SenseFormat;
import org.tapeloop.scsi.unit.CommandSpec;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.TargetPort;
import org.tapeloop.scsi.unit.Trait;
import org.tapeloop.tape.drive.Cleaning;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.DriveFamily;
import org.tapeloop.tape.drive.DriveModel;
import org.tapeloop.tape.drive.Firmware;

/** The identity of a SCSI-2 drive. The protected methods are where a maker's drive may differ. */
public abstract class Scsi2Family implements DriveFamily {
    /** WBus16 and Sync in INQUIRY, which describe the drive's own side of the bridge. */
    public static final int WIDE = 0x30;

    /** Sync alone. */
    public static final int NARROW = 0x10;

    private static final int SERIAL_NUMBER_BYTES = 10;
    private static final int VENDOR_AND_PRODUCT_BYTES = 24;
    private static final int CLEANINGS_PER_CARTRIDGE = 20;

    private final int bus;
    private final int algorithm;

    /**
     * Describes a drive.
     *
     * @param bus {@link #WIDE} or {@link #NARROW}
     * @param algorithm what the data compression page calls its compression
     */
    protected Scsi2Family(int bus, int algorithm) {
        this.bus = bus;
        this.algorithm = algorithm;
    }

    @Override
    public byte[] identifier(DriveModel model, String serialNumber) {
        return Bytes.concat(
                Arrays.copyOf(names(model), VENDOR_AND_PRODUCT_BYTES), Bytes.ascii(serialNumber, SERIAL_NUMBER_BYTES));
    }

    @Override
    public LogicalUnit absentUnit(DriveModel model, String name) {
        LogicalUnit unit = LogicalUnit.absent(name, senseFormat());
        discovery(standard(Inquiry.NO_DEVICE, model)).forEach(unit::add);
        return unit;
    }

    @Override
    public Cleaning.Rules cleaning() {
        return new Cleaning.Rules(CLEANINGS_PER_CARTRIDGE, 0);
    }

    @Override
    public Set<Quirk> quirks() {
        return Set.of(Quirk.SPACES_SEQUENTIAL_FILEMARKS, Quirk.SYNCS_PAST_EARLY_WARNING);
    }

    @Override
    public Firmware newFirmware(DriveCore drive) {
        return new Scsi2Firmware(drive, inquiry(drive), algorithm);
    }

    protected SenseFormat senseFormat() {
        return SenseFormat.SHORTEST;
    }

    /** Standard INQUIRY data from byte 36 on. */
    protected byte[] vendorUnique(DriveModel model) {
        return new byte[0];
    }

    /** Standard data, and VPD pages 80h and 83h. */
    protected final Inquiry inquiry(DriveCore drive) {
        DriveModel model = drive.config().model();
        String serialNumber = drive.config().serialNumber();
        return standard(Inquiry.SEQUENTIAL_ACCESS, model)
                .page(Inquiry.UNIT_SERIAL_NUMBER, command -> Bytes.ascii(serialNumber, SERIAL_NUMBER_BYTES))
                .page(Inquiry.DEVICE_IDENTIFICATION, command -> Designators.vendorId(identifier(model, serialNumber)));
    }

    /** The two commands that every LUN answers. */
    static List<CommandSpec> discovery(Inquiry inquiry) {
        return Stream.of(
                        new CommandSpec("INQUIRY", "12 E1 FF 00 FF 00", inquiry::handle),
                        new CommandSpec("REPORT LUNS", "A0 00 00 00 00 00 FFFFFFFF 00 00", TargetPort::reportLuns))
                .map(row -> row.alwaysAllowed().with(Trait.PASSES_QUEUE))
                .toList();
    }

    /** Removable, and SCSI-2. */
    private Inquiry standard(int peripheral, DriveModel model) {
        byte[] data = Bytes.concat(
                Bytes.hex("00 80 02 02 00 00 00"), Bytes.number(bus, 1), names(model), vendorUnique(model));
        return new Inquiry(peripheral, command -> data);
    }

    private static byte[] names(DriveModel model) {
        return Inquiry.identity(model.vendor(), model.product(), model.revision());
    }
}
