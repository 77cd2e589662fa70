package org.tapeloop.changer.ibm3582;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.element.DriveIdentity;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.operator.Condition;
import org.tapeloop.changer.smc.DescriptorFormat;
import org.tapeloop.changer.smc.DescriptorHead;
import org.tapeloop.changer.smc.StatusReport;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.Command;

/** READ ELEMENT STATUS (tables 81 to 90). */
final class Descriptors implements DescriptorFormat {
    private static final int VOLUME_ID_BYTES = 32;
    private static final int VOLUME_TAG_BYTES = 36;
    private static final int IDENTIFIER_HEADER_BYTES = 4;
    private static final int IDENTIFIER_BYTES = 64;
    private static final int ASCII_CODE_SET = 2;
    private static final int T10_VENDOR_ID = 1;

    private final Changer changer;
    private final ModePages mode;
    private final BarCodeScanner scanner;

    Descriptors(Changer changer, ModePages mode, BarCodeScanner scanner) {
        this.changer = changer;
        this.mode = mode;
        this.scanner = scanner;
    }

    /** The handler. Unlike the commands that move, this one has no hardware error among its statuses. */
    void report(Command command) {
        Stream<Sense> stops = changer.library().conditions().present().stream()
                .flatMap(trouble -> trouble.condition().sense(Condition.Effect.STOP).stream());
        Optional<Sense> refusal = Stream.concat(changer.notReady().stream(), stops)
                .filter(sense -> sense.key() != SenseKey.HARDWARE_ERROR)
                .findFirst();
        if (refusal.isPresent()) {
            throw new CheckCondition(refusal.get());
        }
        if (DescriptorFormat.wantsVolumeTag(command.cdb()) && !scanner.isEnabled()) {
            throw CheckCondition.invalidCdbField(1, 4);
        }
        new StatusReport(changer, this, command).addSelected(element -> true).send(0);
    }

    @Override
    public byte[] describe(ElementStatus status, Cdb cdb) {
        Element element = status.element();
        // What is in a magazine that is out, or behind the open I/O door, cannot be seen.
        Optional<Placement> cartridge = Optional.ofNullable(status.open() ? null : status.cartridge());
        Optional<DriveIdentity> drive = Optional.ofNullable(status.drive()).map(ElementStatus.DriveStatus::identity);
        List<byte[]> parts = new ArrayList<>();
        parts.add(status.open() ? unseen(status) : head(status, cartridge));
        if (DescriptorFormat.wantsVolumeTag(cdb)) {
            parts.add(element.equals(Element.HAND) ? new byte[VOLUME_TAG_BYTES] : volumeTag(cartridge));
        }
        parts.add(drive.filter(any -> DescriptorFormat.wantsDeviceId(cdb))
                .map(names -> Hardware.answers(changer.library(), element) ? identifier(names) : noIdentifier())
                .orElseGet(() -> new byte[IDENTIFIER_HEADER_BYTES]));
        if (mode.extendsDescriptors()) {
            parts.add(Bytes.number(cartridge.map(this::mediaDomain).orElse(0), Short.BYTES));
            parts.add(Bytes.number(drive.map(Domains::of).orElse(Domains.IBM_LTO), Short.BYTES));
        }
        return Bytes.concat(parts);
    }

    private byte[] head(ElementStatus status, Optional<Placement> cartridge) {
        DescriptorHead head = new DescriptorHead(status);
        cartridge
                .filter(any -> status.exception() == null)
                .flatMap(scanner::fault)
                .ifPresent(head::exception);
        return head.toByteArray();
    }

    private static byte[] unseen(ElementStatus status) {
        Element element = status.element();
        DescriptorHead head =
                new DescriptorHead(new ElementStatus(element, status.address(), null, OptionalInt.empty(), null, true));
        head.exception(Layout.isInMagazine(element) ? VendorAsc.MAGAZINE_NOT_INSTALLED : VendorAsc.STATUS_QUESTIONABLE);
        return head.toByteArray();
    }

    private byte[] volumeTag(Optional<Placement> cartridge) {
        String volumeId = cartridge.flatMap(scanner::read).orElse("");
        return Arrays.copyOf(Bytes.ascii(volumeId, VOLUME_ID_BYTES), VOLUME_TAG_BYTES);
    }

    /** Only a media identifier tells the library what a cartridge is. */
    private int mediaDomain(Placement cartridge) {
        boolean identified = scanner.isEnabled()
                && mode.readsMediaId()
                && scanner.fault(cartridge).isEmpty();
        return identified ? Domains.of(cartridge.kind()) : Domains.UNKNOWN;
    }

    private static byte[] noIdentifier() {
        return Bytes.concat(new byte[IDENTIFIER_HEADER_BYTES], Bytes.ascii("", IDENTIFIER_BYTES));
    }

    private static byte[] identifier(DriveIdentity drive) {
        byte[] header = {
            ASCII_CODE_SET, T10_VENDOR_ID, 0, (byte) Math.min(drive.identifier().length(), IDENTIFIER_BYTES)
        };
        return Bytes.concat(header, Bytes.ascii(drive.identifier(), IDENTIFIER_BYTES));
    }
}
