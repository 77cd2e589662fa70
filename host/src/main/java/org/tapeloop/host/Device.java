package org.tapeloop.host;

import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.lab.trace.SenseCodes;
import org.tapeloop.scsi.sam.Lun;

/**
 * A logical unit that has been found, and what INQUIRY says of it.
 *
 * @param type the peripheral device type
 * @param serial empty if it has no VPD page 80h
 */
public record Device(Target target, int lun, int type, String vendor, String product, String revision, String serial) {
    private static final int SEQUENTIAL_ACCESS = 0x01;
    private static final int MEDIUM_CHANGER = 0x08;

    /** A target port, and the address that it had when it was found. */
    public record Target(ScsiPort port, Delays delays, Wwn portName, int portId) {
        public UnitClient client(int lun, String name) {
            return new UnitClient(port, delays, Lun.of(lun), name);
        }

        /** Whether the text is this port's name or address. */
        public boolean isCalled(String text) {
            String digits = text.replaceFirst("^0[xX]", "").replaceAll("[:.]", "");
            return digits.equalsIgnoreCase("%016x".formatted(portName.bits()))
                    || digits.equalsIgnoreCase("%06x".formatted(portId));
        }
    }

    public boolean isDrive() {
        return type == SEQUENTIAL_ACCESS;
    }

    public boolean isChanger() {
        return type == MEDIUM_CHANGER;
    }

    public String typeName() {
        return isDrive() ? "tape" : isChanger() ? "changer" : "type %02Xh".formatted(type);
    }

    /** Whether the text is this device's serial number, or its port's name or address. */
    public boolean isCalled(String text) {
        return (!serial.isEmpty() && serial.equalsIgnoreCase(text)) || target.isCalled(text);
    }

    public UnitClient client(String name) {
        return target.client(lun, name).withCodes(() -> SenseCodes.of(isChanger(), vendor, product));
    }

    @Override
    public String toString() {
        return (serial + " (" + vendor + " " + product + " at " + target.portName() + ")").strip();
    }
}
