package org.tapeloop.fc.loop;

import org.tapeloop.fc.frame.Wwn;

/**
 * The settings of a loop port.
 *
 * @param name for logs and the hub's snapshot
 * @param flPort the port of a fabric: it takes AL_PA 00, is the loop master and is not bound by fairness
 * @param hardAlpa the address to ask for in LIHA, or 0 for none
 * @param credit the R_RDYs that it grants in each circuit
 * @param fullDuplex whether it opens with OPNyx, and sends frames back when it is opened so
 */
public record PortSettings(String name, Wwn portName, boolean flPort, int hardAlpa, int credit, boolean fullDuplex) {
    public static final int MAX_CREDIT = 255;

    /** Enough for a block of 256 KiB and its status to cross a socket without waiting for an R_RDY. */
    public static final int STREAMING_CREDIT = 192;

    public PortSettings {
        if (hardAlpa != 0) {
            Alpa.requireNlPort(hardAlpa);
        }
        if (credit < 1 || credit > MAX_CREDIT) {
            throw new IllegalArgumentException("a credit of " + credit + " is not between 1 and " + MAX_CREDIT);
        }
    }

    /** A full-duplex NL_Port with a soft address and {@link #STREAMING_CREDIT}. */
    public static PortSettings nlPort(String name, Wwn portName) {
        return new PortSettings(name, portName, false, 0, STREAMING_CREDIT, true);
    }

    public static PortSettings flPort(String name, Wwn portName) {
        return new PortSettings(name, portName, true, 0, STREAMING_CREDIT, true);
    }

    public PortSettings withHardAlpa(int alpa) {
        return new PortSettings(name, portName, flPort, alpa, credit, fullDuplex);
    }

    public PortSettings withCredit(int readies) {
        return new PortSettings(name, portName, flPort, hardAlpa, readies, fullDuplex);
    }

    public PortSettings halfDuplex() {
        return new PortSettings(name, portName, flPort, hardAlpa, credit, false);
    }
}
