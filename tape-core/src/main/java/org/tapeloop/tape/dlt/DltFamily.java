package org.tapeloop.tape.dlt;

import java.util.EnumSet;
import java.util.Set;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.inquiry.Inquiry;
import org.tapeloop.scsi.sense.SenseFormat;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.DriveModel;
import org.tapeloop.tape.drive.Firmware;
import org.tapeloop.tape.scsi2.Scsi2Family;

/** The drive's identity. */
final class DltFamily extends Scsi2Family {
    static final SenseFormat SENSE = SenseFormat.fixed(30);
    static final int DLZ = 0x10;

    private static final int FIRMWARE_BUILD_INFORMATION = 0xC0;
    private static final int SUBSYSTEM_COMPONENTS_REVISION = 0xC1;
    private static final int CHECKSUMS_BYTES = 8;
    private static final int BUILD_DATE_BYTES = 24;
    private static final int RELEASED = 0x01;

    private final int productFamily;
    private final DltFormat newest;

    DltFamily(int bus, int productFamily, DltFormat newest) {
        super(bus, DLZ);
        this.productFamily = productFamily;
        this.newest = newest;
    }

    /** {@link DltModeHeader} checks the density code. */
    @Override
    public Set<Quirk> quirks() {
        Set<Quirk> quirks = EnumSet.of(Quirk.IGNORES_DENSITY);
        quirks.addAll(super.quirks());
        return quirks;
    }

    @Override
    public Firmware newFirmware(DriveCore drive) {
        Inquiry inquiry = inquiry(drive)
                .page(
                        FIRMWARE_BUILD_INFORMATION,
                        command -> Bytes.concat(
                                new byte[CHECKSUMS_BYTES], Bytes.ascii("17-Dec-1998 00:00:00", BUILD_DATE_BYTES)))
                .page(
                        SUBSYSTEM_COMPONENTS_REVISION,
                        command -> vendorUnique(drive.config().model()));
        return new DltFirmware(drive, inquiry, newest);
    }

    @Override
    protected SenseFormat senseFormat() {
        return SENSE;
    }

    /** The firmware version is the end of the revision. Then: the OEM personality, no loader, a library, the module. */
    @Override
    protected byte[] vendorUnique(DriveModel model) {
        return Bytes.concat(
                Bytes.number(productFamily << 4 | RELEASED, 1),
                Bytes.hex(model.revision().substring(2)),
                Bytes.hex("00 00 00 04 01" + "00".repeat(8) + "01"),
                Bytes.ascii("A001", 4));
    }
}
