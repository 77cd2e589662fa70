package org.tapeloop.changer.ibm3570;

import java.util.List;
import java.util.Set;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.plan.ChangerPlan;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.inquiry.Designators;
import org.tapeloop.scsi.inquiry.Inquiry;
import org.tapeloop.scsi.mode.ModeHeader;
import org.tapeloop.scsi.mode.ModePage;
import org.tapeloop.scsi.mode.ModeParameters;

/** The changer's INQUIRY data, mode pages and log pages. */
record Ibm3570Pages(Changer changer) {
    private static final int ASCII_INFORMATION = 0x03;
    private static final int UNPUBLISHED_PAGE = 0xD0;
    private static final int LOADER_MODE = 2;

    /** The microcode is that of the drive at LUN 0. */
    Inquiry inquiry() {
        ChangerPlan plan = changer.plan();
        byte[] serial = Bytes.ascii(changer.serialNumber(), 12);
        String firstCell =
                "%04X".formatted(plan.addresses().range(ElementType.STORAGE).first());
        return new Inquiry(
                        Inquiry.MEDIUM_CHANGER,
                        command -> Bytes.concat(
                                Bytes.hex("00 80 03 02 00 00 21 38"),
                                Inquiry.identity(plan.vendor(), plan.product(), LibraryStatus.revision(changer)),
                                Bytes.ascii("13", 2),
                                serial,
                                Bytes.hex("2030 0B 00 00 82")))
                .page(
                        ASCII_INFORMATION,
                        command -> Bytes.concat(
                                Bytes.hex("00 000000 A0357000"),
                                Bytes.ascii(LibraryStatus.revision(changer), 4),
                                Bytes.hex("00000000 00000000 C1F0F3F5F7F0F0F0 0000000000")))
                .page(Inquiry.UNIT_SERIAL_NUMBER, command -> serial)
                .page(
                        Inquiry.DEVICE_IDENTIFICATION,
                        command -> Designators.vendorId(Bytes.concat(
                                Bytes.ascii(plan.vendor(), 8),
                                Bytes.ascii(plan.product(), 16),
                                serial,
                                Bytes.ascii(firstCell, 4))))
                .page(UNPUBLISHED_PAGE, command -> new byte[0]);
    }

    ModeParameters modes() {
        List<ModePage> pages = List.of(
                new ModePage("0A 0A 00 01 00 00 0000 FFFF 00 00")
                        .changeable("00 00 01 00 00 00 0000 0000 00 00")
                        .perNexus(),
                addressAssignment(),
                new ModePage("1E 02 00 00"),
                new ModePage("1F 0E 0E 00 0E 0E 0E 06 00000000 00 00 00 00"),
                new ModePage("20 0A 02 00 40 00000000000000")
                        .live(page ->
                                page[LOADER_MODE] = (byte) Mode.of(changer).code()));
        return new ModeParameters(
                changer.unit(), changer.memory(), ModeHeader.EMPTY, pages, Set.of(ModeParameters.Option.IGNORE_PF));
    }

    private ModePage addressAssignment() {
        byte[] ranges = Bytes.concat(ElementType.STANDARD.stream()
                .map(changer.addresses()::range)
                .map(range -> Bytes.concat(Bytes.number(range.first(), 2), Bytes.number(range.count(), 2)))
                .toList());
        return new ModePage(Bytes.concat(Bytes.hex("1D 12"), ranges, new byte[2]))
                .changeable("00 00" + " 0000".repeat(9));
    }
}
