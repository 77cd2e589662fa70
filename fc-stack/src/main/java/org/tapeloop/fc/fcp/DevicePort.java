package org.tapeloop.fc.fcp;

import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.scsi.sam.TargetDevice;

/**
 * A port of the library, and the logical units behind it.
 *
 * @param streams whether the port is a drive's, and so carries bulk data
 */
public record DevicePort(PortIdentity identity, TargetDevice device, boolean streams) {
    /**
     * A drive's port also answers ECHO and RNID, since no manual lists its link services. A changer's port follows the
     * L700 manual.
     */
    public DevicePort {
        if (streams) {
            identity = identity.answeringDiagnostics();
        }
    }
}
