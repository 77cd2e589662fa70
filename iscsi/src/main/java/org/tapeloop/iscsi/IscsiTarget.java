package org.tapeloop.iscsi;

import org.tapeloop.scsi.sam.TargetDevice;

/**
 * One target, with one target port.
 *
 * @param name its iSCSI name, in lower case
 * @param port what the library calls it, such as {@code drive0}
 */
public record IscsiTarget(String name, String port, TargetDevice device) {
    static final int PORTAL_GROUP_TAG = 1;

    /** The SCSI port name of the target with that iSCSI name. */
    public static String portName(String targetName) {
        return "%s,t,0x%04x".formatted(targetName, PORTAL_GROUP_TAG);
    }
}
