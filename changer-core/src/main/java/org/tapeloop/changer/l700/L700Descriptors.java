package org.tapeloop.changer.l700;

import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.element.DriveIdentity;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.smc.DescriptorFormat;
import org.tapeloop.changer.smc.DescriptorHead;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.Asc;

/** Element descriptors (tables 6-64 to 6-69). */
final class L700Descriptors implements DescriptorFormat {
    private static final int VOLUME_ID_BYTES = 32;
    private static final int SEQUENCE_BYTES = 4;
    private static final int IDENTIFIER_HEADER_BYTES = 4;
    private static final int SERIAL_NUMBER_BYTES = 32;
    private static final int BINARY_CODE_SET = 1;
    private static final int ASCII_CODE_SET = 2;
    private static final int VENDOR_SPECIFIC_TYPE = 0;
    private static final int EUI_64_TYPE = 2;

    private static final int BUS_FLAGS = 6;
    private static final int BUS_ADDRESS = 7;
    private static final int NOT_BUS = 0x80;
    private static final int ID_VALID = 0x20;
    private static final int BUS_IDS = 16;

    /** A node name is four bits of format, the company ID, and these. */
    private static final int NAME_VENDOR_BITS = 36;

    private static final int EUI_VENDOR_BITS = 40;

    private final Changer changer;
    private final L700Conditions conditions;
    private final L700Drives drives;

    L700Descriptors(Changer changer, L700Conditions conditions, L700Drives drives) {
        this.changer = changer;
        this.conditions = conditions;
        this.drives = drives;
    }

    @Override
    public byte[] describe(ElementStatus actual, Cdb cdb) {
        // The library cannot see into an open CAP or a magazine that is out.
        ElementStatus status = actual.open() || actual.blocked()
                ? new ElementStatus(
                        actual.element(),
                        actual.address(),
                        null,
                        OptionalInt.empty(),
                        null,
                        actual.open(),
                        actual.exception(),
                        actual.blocked())
                : actual;
        Placement cartridge = status.cartridge();
        byte[] tag = DescriptorFormat.wantsVolumeTag(cdb) ? volumeTag(cartridge) : new byte[0];
        byte[] medium = cartridge == null ? new byte[2] : drives.medium(changer, cartridge);
        byte[] noIdentifier = new byte[IDENTIFIER_HEADER_BYTES];
        if (status.drive() == null) {
            return Bytes.concat(head(status), tag, noIdentifier, medium, new byte[2]);
        }
        boolean silent = conditions.holds(conditions.driveOffline, status.element());
        DriveIdentity drive = status.drive().identity();
        String serialNumber = silent ? "" : drive.serialNumber();
        byte[] transport = silent
                ? new byte[] {(byte) L700Labels.UNKNOWN, (byte) L700Labels.UNKNOWN}
                : drives.transport(changer, status.element());
        if (!DescriptorFormat.wantsDeviceId(cdb)) {
            return Bytes.concat(
                    driveHead(status),
                    tag,
                    noIdentifier,
                    medium,
                    transport,
                    Bytes.ascii(serialNumber, SERIAL_NUMBER_BYTES));
        }
        byte[] identifier = silent || changer.library().settings().is(L700Model.DRIVE_IDENTIFIER, "serial")
                ? asText(serialNumber)
                : asEui64(drive.nodeName());
        return Bytes.concat(driveHead(status), tag, identifier, medium, transport);
    }

    private static byte[] asText(String serialNumber) {
        byte[] header = {
            ASCII_CODE_SET, VENDOR_SPECIFIC_TYPE, 0, (byte) Math.min(serialNumber.length(), SERIAL_NUMBER_BYTES)
        };
        return Bytes.concat(header, Bytes.ascii(serialNumber, SERIAL_NUMBER_BYTES));
    }

    private static byte[] asEui64(long nodeName) {
        long eui = (nodeName >>> NAME_VENDOR_BITS << EUI_VENDOR_BITS) | (nodeName & ((1L << NAME_VENDOR_BITS) - 1));
        return Bytes.concat(
                new byte[] {BINARY_CODE_SET, EUI_64_TYPE, 0, Long.BYTES},
                Bytes.number(eui, Long.BYTES),
                new byte[SERIAL_NUMBER_BYTES - Long.BYTES]);
    }

    private byte[] driveHead(ElementStatus status) {
        byte[] head = head(status);
        String ids = changer.library().settings().get(L700Model.DRIVE_IDS);
        if (!ids.equals("none")) {
            head[BUS_FLAGS] = (byte) (ids.equals("on-bus") ? ID_VALID : ID_VALID | NOT_BUS);
            head[BUS_ADDRESS] = (byte) ((status.address()
                            - changer.addresses()
                                    .range(ElementType.DATA_TRANSFER)
                                    .first())
                    % BUS_IDS);
        }
        return head;
    }

    private byte[] head(ElementStatus status) {
        DescriptorHead head = new DescriptorHead(status);
        if (status.is(ElementStatus.Mount.LOAD_FAILED) || L700Drives.hasRejected(changer, status.element())) {
            head.exception(L700Sense.TAPE_DRIVE_ERROR);
        }
        if (status.open()) {
            head.exception(Asc.MEDIUM_NOT_PRESENT_TRAY_OPEN);
        }
        if (L700Frames.isPassThru(changer.library().blueprint(), status.element())) {
            head.connected();
            // What the partner has put there is an import, and has no source in this frame.
            head.imported(status.isFull() && status.sourceAddress().isEmpty());
        }
        if (status.element().type() == ElementType.RESERVED) {
            head.access(L700Frames.isSwapCell(status.element()) && status.isFull());
            head.source(OptionalInt.empty());
        }
        return head.toByteArray();
    }

    private static byte[] volumeTag(@Nullable Placement cartridge) {
        byte[] volumeId = cartridge == null || !cartridge.hasReadableLabel()
                ? new byte[VOLUME_ID_BYTES]
                : Bytes.ascii(L700Labels.volser(cartridge.barcode()), VOLUME_ID_BYTES);
        return Bytes.concat(volumeId, new byte[SEQUENCE_BYTES]);
    }
}
