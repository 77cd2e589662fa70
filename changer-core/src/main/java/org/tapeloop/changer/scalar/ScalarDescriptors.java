package org.tapeloop.changer.scalar;

import java.util.Arrays;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.smc.DescriptorFormat;
import org.tapeloop.changer.smc.DescriptorHead;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.Cdb;

/** Element descriptors (figures 13-4 to 13-7). */
final class ScalarDescriptors implements DescriptorFormat {
    private static final int VOLUME_TAG_BYTES = 36;
    private static final int IDENTIFIER_HEADER_BYTES = 4;
    private static final int IDENTIFIER_BYTES = 10;
    private static final int ASCII_CODE_SET = 2;
    private static final int VENDOR_SPECIFIC_TYPE = 0;
    private static final int HEAD_BYTES = 12;
    private static final int BUS_FLAGS = 6;
    private static final int BUS_ADDRESS = 7;
    private static final int ID_VALID = 0x20;
    private static final int BUS_ADDRESSES = 16;

    /** No medium is determined, and every domain is supported. */
    private static final String ACCESSOR_EXTENSION = "FF FF 80 00";

    private final TapeLibrary library;
    private final ScalarMedia media;
    private final ScalarScanner scanner;

    ScalarDescriptors(TapeLibrary library, ScalarMedia media, ScalarScanner scanner) {
        this.library = library;
        this.media = media;
        this.scanner = scanner;
    }

    /** The accessor's never changes, even while it holds a cartridge. */
    @Override
    public byte[] describe(ElementStatus status, Cdb cdb) {
        boolean accessor = status.element().type() == ElementType.TRANSPORT;
        byte[] head = accessor ? Arrays.copyOf(Bytes.number(status.address(), Short.BYTES), HEAD_BYTES) : head(status);
        if (!DescriptorFormat.wantsVolumeTag(cdb)) {
            return Bytes.concat(head, identifier(status, cdb));
        }
        byte[] volumeTag = accessor ? new byte[VOLUME_TAG_BYTES] : volumeTag(status);
        byte[] extension = accessor
                ? Bytes.hex(ACCESSOR_EXTENSION)
                : Bytes.concat(media.ofCartridge(status), media.ofElement(status));
        return Bytes.concat(head, volumeTag, identifier(status, cdb), media.extendsStatus() ? extension : new byte[0]);
    }

    private byte[] head(ElementStatus status) {
        DescriptorHead head = new DescriptorHead(status);
        if (status.is(ElementStatus.Mount.LOAD_FAILED)
                || (status.element().isDrive()
                        && library.drive(status.element()).hasRejected())) {
            head.exception(ScalarSense.DRIVE_STATUS_ERROR);
        } else if (status.exception() == null) {
            scanner.doubtAbout(status).ifPresent(head::exception);
        }
        byte[] bytes = head.toByteArray();
        if (status.element().isDrive() && library.settings().isOn(ScalarPanel.DRIVE_IDS)) {
            bytes[BUS_FLAGS] = ID_VALID;
            bytes[BUS_ADDRESS] = (byte) (status.element().index() % BUS_ADDRESSES);
        }
        return bytes;
    }

    private byte[] volumeTag(ElementStatus status) {
        Placement cartridge = status.cartridge();
        String volumeId = cartridge != null && cartridge.hasReadableLabel() ? media.volumeId(cartridge) : "";
        return Arrays.copyOf(Bytes.ascii(volumeId, ScalarMedia.VOLUME_ID_BYTES), VOLUME_TAG_BYTES);
    }

    private static byte[] identifier(ElementStatus status, Cdb cdb) {
        ElementStatus.DriveStatus drive = status.drive();
        return drive != null && DescriptorFormat.wantsDeviceId(cdb)
                ? Bytes.page(
                        ASCII_CODE_SET,
                        VENDOR_SPECIFIC_TYPE,
                        Bytes.ascii(drive.identity().serialNumber(), IDENTIFIER_BYTES))
                : new byte[IDENTIFIER_HEADER_BYTES];
    }
}
