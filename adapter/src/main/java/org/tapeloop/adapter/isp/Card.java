package org.tapeloop.adapter.isp;

import java.util.OptionalInt;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.port.PortIdentity;

/**
 * What the NVRAM says of one adapter.
 *
 * @param hardLoopId empty for a soft address
 * @param fcTape whether it asks for FC-Tape's recovery
 */
public record Card(Wwn portName, OptionalInt hardLoopId, boolean fcTape) {
    private static final long IEEE_EXTENDED = 2;
    private static final long COMPANY_AND_SERIAL = 0xFFFF_FFFF_FFFFL;

    /** As on real cards, port 21:00:… belongs to node 20:00:…. Any other name gets its last bit turned over. */
    public Wwn nodeName() {
        long node = IEEE_EXTENDED << 60 | (portName.bits() & COMPANY_AND_SERIAL);
        boolean extended = portName.bits() >>> 60 == IEEE_EXTENDED && node != portName.bits();
        return new Wwn(extended ? node : portName.bits() ^ 1);
    }

    public PortIdentity identity() {
        return new PortIdentity("adapter", portName, nodeName(), "TAPELOOP", "Tapeloop adapter");
    }
}
