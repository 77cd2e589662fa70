package org.tapeloop.tape.lto;

import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.inquiry.Designators;
import org.tapeloop.scsi.inquiry.Inquiry;
import org.tapeloop.scsi.sense.SenseFormat;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.tape.drive.Cleaning;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.DriveFamily;
import org.tapeloop.tape.drive.DriveModel;
import org.tapeloop.tape.drive.Firmware;

/** The identity of one generation. */
record LtoFamily(int generation) implements DriveFamily {
    static final SenseFormat SENSE = SenseFormat.fixed(96);
    private static final int DEVICE_CAPABILITIES = 0xB0;
    private static final int PROTECT_BYTE = 5;
    private static final int SERIAL_NUMBER_BYTES = 10;
    private static final int CLEANINGS_PER_CARTRIDGE = 50;

    boolean has(Feature feature) {
        return feature.isIn(generation);
    }

    @Override
    public byte[] identifier(DriveModel model, String serialNumber) {
        return Bytes.concat(
                Bytes.ascii(model.vendor(), 8),
                Bytes.ascii(model.product(), 16),
                Bytes.ascii(serialNumber, SERIAL_NUMBER_BYTES));
    }

    @Override
    public LogicalUnit absentUnit(DriveModel model, String name) {
        return LogicalUnit.absent(name, SENSE)
                .add(LtoFirmware.inquiry(standard(Inquiry.NO_DEVICE, model)))
                .add(LtoFirmware.reportLuns());
    }

    /** It asks for cleaning only when told to. */
    @Override
    public Cleaning.Rules cleaning() {
        return new Cleaning.Rules(CLEANINGS_PER_CARTRIDGE, 0);
    }

    @Override
    public Firmware newFirmware(DriveCore drive) {
        return new LtoFirmware(this, drive);
    }

    Inquiry inquiry(DriveModel model, String serialNumber) {
        Inquiry inquiry = standard(Inquiry.SEQUENTIAL_ACCESS, model)
                .page(Inquiry.UNIT_SERIAL_NUMBER, command -> Bytes.ascii(serialNumber, SERIAL_NUMBER_BYTES))
                .page(
                        Inquiry.DEVICE_IDENTIFICATION,
                        command -> Bytes.concat(
                                Designators.vendorId(identifier(model, serialNumber)),
                                Designators.nodeName(command.port()),
                                Designators.relativePort(command.port()),
                                Designators.portName(command.port())));
        return has(Feature.WORM) ? inquiry.page(DEVICE_CAPABILITIES, command -> Bytes.hex("01 00")) : inquiry;
    }

    /** Removable, SPC-3, response data format 2, and command queueing. */
    private Inquiry standard(int peripheral, DriveModel model) {
        byte[] data = Bytes.concat(
                Bytes.hex("00 80 05 02 00 00 00 02"),
                Inquiry.identity(model.vendor(), model.product(), model.revision()),
                new byte[2]);
        data[PROTECT_BYTE] = (byte) (has(Feature.BLOCK_PROTECTION) ? 1 : 0);
        return new Inquiry(peripheral, command -> data);
    }
}
