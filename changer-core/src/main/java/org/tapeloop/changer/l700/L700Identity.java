package org.tapeloop.changer.l700;

import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.inquiry.Designators;
import org.tapeloop.scsi.inquiry.Inquiry;
import org.tapeloop.scsi.unit.Command;

/** INQUIRY data (tables 6-13 to 6-16). */
final class L700Identity {
    static final String VENDOR = "STK";

    static final int COMPANY_ID = 0x00104F;

    private static final String REVISION = "0318";
    private static final int SERIAL_NUMBER_BYTES = 11;
    private static final int VENDOR_BYTES = 12;

    /** Where the number starts in a serial number, after the name and the site. */
    private static final int SEQUENCE_NUMBER = 5;

    private L700Identity() {}

    static Inquiry library(Changer changer, L700Conditions conditions) {
        return of(
                Inquiry.MEDIUM_CHANGER,
                VENDOR,
                changer.plan().product(),
                changer.serialNumber(),
                () -> neighbours(changer, conditions));
    }

    static Inquiry absent(Changer changer) {
        return of(Inquiry.NO_DEVICE, "", "", changer.serialNumber(), () -> new byte[2 * Integer.BYTES]);
    }

    /** The PTP and Partner fields. The port has no serial number of its own here, and takes the first frame's. */
    private static byte[] neighbours(Changer changer, L700Conditions conditions) {
        List<String> frames = changer.library().setup().serialNumbers();
        Element first =
                changer.addresses().range(ElementType.IMPORT_EXPORT).elements().get(0);
        boolean port = L700Frames.isPassThru(changer.library().blueprint(), first)
                && !conditions.holds(conditions.ptpOffline, first);
        boolean partner = port && frames.size() > 1 && !conditions.holds(conditions.partnerOffline, changer.hand());
        return Bytes.concat(
                Bytes.number(port ? numberOf(frames.get(0)) : 0, Integer.BYTES),
                Bytes.number(partner ? numberOf(frames.get(1 - changer.plan().frame())) : 0, Integer.BYTES));
    }

    private static int numberOf(String serialNumber) {
        return Integer.parseInt(serialNumber.substring(SEQUENCE_NUMBER));
    }

    private static Inquiry of(
            int peripheral, String vendor, String product, String serialNumber, Supplier<byte[]> neighbours) {
        Function<Command, byte[]> standard = command -> Bytes.concat(
                Bytes.hex("08 80 03 02 33 00 00 00"),
                Inquiry.identity(vendor, product, REVISION),
                neighbours.get(),
                new byte[VENDOR_BYTES]);
        return new Inquiry(peripheral, standard)
                .page(Inquiry.UNIT_SERIAL_NUMBER, command -> Bytes.ascii(serialNumber, SERIAL_NUMBER_BYTES))
                .page(
                        Inquiry.DEVICE_IDENTIFICATION,
                        command -> Bytes.concat(
                                Designators.nodeName(command.port()),
                                Designators.portName(command.port()),
                                Designators.relativePort(command.port())));
    }
}
