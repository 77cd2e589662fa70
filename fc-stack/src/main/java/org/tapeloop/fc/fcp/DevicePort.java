package org.tapeloop.fc.fcp;

import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.scsi.sam.TargetDevice;

/**
 * A port of the library, and the logical units behind it.
 *
 * @param streams it is a drive's, and carries bulk data
 */
public record DevicePort(PortIdentity identity, TargetDevice device, boolean streams) {
    /** A changer's own port follows the L700 manual. No manual says which link services a drive's port has. */
    public DevicePort {
        if (streams) {
            identity = identity.answeringDiagnostics();
        }
    }
}
