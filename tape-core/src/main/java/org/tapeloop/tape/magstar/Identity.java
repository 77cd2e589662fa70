package org.tapeloop.tape.magstar;

import java.nio.charset.StandardCharsets;
import java.util.List;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.inquiry.Designators;
import org.tapeloop.scsi.inquiry.Inquiry;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.SavedState;
import org.tapeloop.tape.drive.DriveCore;

/** INQUIRY data, and the serial number, which WRITE BUFFER can replace. */
final class Identity {
    static final String PLANT = "13";
    static final int SERIAL_BYTES = 12;
    static final Lun CHANGER = Lun.of(1);
    private static final String SAVED_SERIAL = "serial-number.v1";
    private static final int ASCII_INFORMATION = 0x03;
    private static final List<Integer> UNPUBLISHED_PAGES = List.of(0xC7, 0xD0, 0xD1);
    private static final int CHANGER_INSTALLED = 0x08;
    private static final int LIBRARY_WITH_DISPLAY = 0x03;

    private final SavedState memory;
    private final LibraryLink library;
    private String serialNumber;

    Identity(DriveCore drive, LibraryLink library) {
        this.library = library;
        memory = drive.services().memory();
        serialNumber = memory.load(SAVED_SERIAL)
                .map(saved -> new String(saved, StandardCharsets.US_ASCII))
                .orElse(drive.config().serialNumber());
    }

    static byte[] identifier(String product, String serialNumber) {
        return Bytes.concat(Bytes.ascii(Magstar.VENDOR, 8), Bytes.ascii(product, 16), padded(serialNumber));
    }

    static Inquiry absent() {
        return new Inquiry(
                Inquiry.NO_DEVICE,
                command -> Bytes.concat(
                        Bytes.hex("00 00 03 02 00 00"),
                        capabilities(
                                new LibraryLink(command.port().unitAt(Lun.ZERO).automation())),
                        Inquiry.identity(Magstar.VENDOR, "", "")));
    }

    Inquiry inquiry() {
        Inquiry inquiry = new Inquiry(Inquiry.SEQUENTIAL_ACCESS, this::standard)
                .page(ASCII_INFORMATION, command -> microcodeLevel())
                .page(Inquiry.UNIT_SERIAL_NUMBER, command -> serialNumber())
                .page(Inquiry.DEVICE_IDENTIFICATION, command -> Designators.vendorId(identifier()));
        UNPUBLISHED_PAGES.forEach(code -> inquiry.page(code, command -> new byte[0]));
        return inquiry;
    }

    byte[] identifier() {
        return identifier(library.product(), serialNumber);
    }

    byte[] serialNumber() {
        return padded(serialNumber);
    }

    void setSerialNumber(Command command, byte[] changed, Runnable then) {
        command.save(memory, SAVED_SERIAL, changed, () -> {
            serialNumber = new String(changed, StandardCharsets.US_ASCII);
            then.run();
        });
    }

    private static byte[] padded(String serialNumber) {
        return Bytes.ascii("0".repeat(Math.max(0, SERIAL_BYTES - serialNumber.length())) + serialNumber, SERIAL_BYTES);
    }

    /** Bytes 6 and 7. Only a library has a bar code reader. */
    private static byte[] capabilities(LibraryLink library) {
        return Bytes.hex(library.isPresent() ? "21 38" : "01 38");
    }

    /** The load ID, the revision, and the RU name, which is the load ID in EBCDIC. */
    private static byte[] microcodeLevel() {
        return Bytes.concat(
                Bytes.hex("00 000000 A0357000"),
                Bytes.ascii(Magstar.REVISION, 4),
                new byte[8],
                Bytes.hex("C1F0F3F5F7F0F0F0"),
                new byte[5]);
    }

    private byte[] standard(Command command) {
        int equipment = (library.isPresent() ? LIBRARY_WITH_DISPLAY : 0)
                | (command.port().hasLogicalUnit(CHANGER) ? CHANGER_INSTALLED : 0);
        return Bytes.concat(
                Bytes.hex("00 80 03 02 00 00"),
                capabilities(library),
                Inquiry.identity(Magstar.VENDOR, library.product(), Magstar.REVISION),
                Bytes.ascii(PLANT, 2),
                serialNumber(),
                Bytes.ascii(" 0", 2),
                Bytes.number(equipment, 1),
                Bytes.hex(library.isPresent() ? "00 00 82" : "00 00 00"));
    }
}
