package org.tapeloop.changer.ibm3570;

import java.util.Optional;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.robot.ChangerDrive;
import org.tapeloop.changer.smc.DescriptorFormat;
import org.tapeloop.changer.smc.DescriptorHead;
import org.tapeloop.scsi.automation.MagstarDrive;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.inquiry.Designators;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.Asc;

/** The element descriptors (pages 204 to 211). */
record Ibm3570Descriptors(Changer changer, Origins origins) implements DescriptorFormat {
    private static final int BUS_FLAGS = 6;
    private static final int BUS_ADDRESS = 7;
    private static final int ID_AND_LU_VALID = 0x30;
    private static final int TAG_BYTES = 36;
    private static final int IDENTIFIER_BYTES = 36;
    private static final int RESERVED_BYTES = 4;

    @Override
    public byte[] describe(ElementStatus status, Cdb cdb) {
        if (DescriptorFormat.wantsDeviceId(cdb)) {
            return identify(status);
        }
        Placement cartridge = status.cartridge();
        DescriptorHead head = new DescriptorHead(status);
        head.imported(false);
        if (cartridge != null && cartridge.exported()) {
            head.access(false);
        }
        head.source(Optional.ofNullable(cartridge).flatMap(origins::of).filter(changer.addresses()::has).stream()
                .mapToInt(changer.addresses()::addressOf)
                .findFirst());
        boolean labelRead = cartridge != null && Ibm3570Conditions.readsLabel(changer, cartridge);
        if (Magazines.isOutOfReach(changer, status.element())) {
            head.access(false);
            head.exception(Asc.MEDIUM_MAGAZINE_NOT_ACCESSIBLE);
        } else if (isSilent(status)) {
            head.exception(Ibm3570Asc.DRIVE_NOT_PRESENT);
        } else if (changer.library().operator().isOpen(Ibm3570Model.DOOR)) {
            head.exception(Ibm3570Asc.STATUS_IS_QUESTIONABLE);
        } else if (cartridge != null && !labelRead) {
            head.exception(
                    status.is(ElementStatus.Mount.LOADED)
                            ? Ibm3570Asc.MEDIUM_IN_DRIVE
                            : Ibm3570Asc.UNABLE_TO_READ_LABEL);
        } else if (cartridge != null && status.element().type() == ElementType.TRANSPORT) {
            head.exception(Asc.NO_ADDITIONAL_SENSE_INFORMATION);
        }
        byte[] bytes = head.toByteArray();
        if (status.element().isDrive() && !isSilent(status)) {
            bytes[BUS_FLAGS] = ID_AND_LU_VALID;
            bytes[BUS_ADDRESS] = (byte) LibraryStatus.currentScsiId(changer, status.element());
        }
        byte[] tag = Bytes.ascii(
                cartridge != null && labelRead ? cartridge.barcode() : "",
                DescriptorFormat.wantsVolumeTag(cdb) ? TAG_BYTES : 0);
        return Bytes.concat(bytes, tag, new byte[RESERVED_BYTES]);
    }

    private boolean isSilent(ElementStatus status) {
        return changer.library().conditions().holds(Ibm3570Conditions.DRIVE_SILENT, status.element());
    }

    /** It says nothing else of the drive: Except is set, with 81/00 or 82/00. */
    private byte[] identify(ElementStatus status) {
        if (isSilent(status)) {
            return Bytes.concat(
                    Bytes.number(status.address(), 2),
                    Bytes.hex("04 00 8200 00 00 00 00 0000 00000000"),
                    new byte[IDENTIFIER_BYTES]);
        }
        ChangerDrive drive = changer.library().drive(status.element());
        String identifier = drive.unit()
                .automation()
                .find(MagstarDrive.class)
                .map(MagstarDrive::identifier)
                .orElse(drive.identity().identifier());
        return Bytes.concat(
                Bytes.number(status.address(), 2),
                Bytes.hex("04 00 8100 00 00 00 00 0000"),
                Designators.vendorId(Bytes.ascii(identifier, IDENTIFIER_BYTES)));
    }
}
