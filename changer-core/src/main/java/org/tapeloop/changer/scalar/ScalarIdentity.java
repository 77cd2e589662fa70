package org.tapeloop.changer.scalar;

import org.tapeloop.changer.Changer;
import org.tapeloop.changer.plan.ChangerPlan;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.inquiry.Inquiry;

/** INQUIRY data (chapter 5). */
final class ScalarIdentity {
    private static final String REVISION = "1.00";
    private static final String FULL_REVISION = REVISION + ".0144";
    private static final int FULL_REVISION_BYTES = 19;
    private static final int SERIAL_NUMBER_BYTES = 16;
    private static final int FIRMWARE_REVISION = 0xC0;
    private static final int STANDARD_COMMANDS = 0xE0;
    private static final int VENDOR_COMMANDS = 0xE1;
    private static final String FIRMWARE = "FIRMWARE REVISION=" + REVISION + "Build Date=12/17/98Checksum=%04Xh";
    private static final int FIRMWARE_BYTES = 55;
    private static final String UNREAD_SERIAL_NUMBER = "0000000000";

    private ScalarIdentity() {}

    /** The other LUNs have the same data, under another first byte. */
    static Inquiry of(Changer changer, int peripheral, ScalarConditions conditions, ScalarBuffers buffers) {
        ChangerPlan plan = changer.plan();
        byte[] standard = Bytes.concat(
                Bytes.hex("00 80 02 02 00 00 00 10"),
                Inquiry.identity(plan.vendor(), plan.product(), REVISION),
                Bytes.ascii(FULL_REVISION, FULL_REVISION_BYTES),
                Bytes.hex("01")); // BarC
        return new Inquiry(peripheral, command -> standard)
                .page(
                        Inquiry.UNIT_SERIAL_NUMBER,
                        command -> Bytes.ascii(
                                plan.vendor()
                                        + (conditions.readsSerialNumber()
                                                ? changer.serialNumber()
                                                : UNREAD_SERIAL_NUMBER),
                                SERIAL_NUMBER_BYTES))
                .page(FIRMWARE_REVISION, command -> Bytes.ascii(FIRMWARE.formatted(buffers.checksum()), FIRMWARE_BYTES))
                .page(
                        STANDARD_COMMANDS,
                        command -> Bytes.hex("00 01 03 07 12 1A 15 16 17 1C 1D 1E 2B 3B 3C 4D A5 B5 B6 B8"))
                .page(VENDOR_COMMANDS, command -> Bytes.hex("E7"));
    }
}
