package org.tapeloop.scsi.sam;

/**
 * What identifies a target port: its protocol, its name and its relative target port identifier. The name is needed as
 * well as the number, since a changer behind two drives is reached through relative port 1 of each.
 */
public sealed interface TargetPortId {
    Protocol protocol();

    /** The port's number within its device, from 1 to 65535. */
    int relativeId();

    /** A Fibre Channel port, by its N_Port_Name. */
    record Fcp(long portName, int relativeId) implements TargetPortId {
        public Fcp {
            checkRelativeId(relativeId);
        }

        /** The port of a device that has no other. */
        public static Fcp only(long portName) {
            return new Fcp(portName, 1);
        }

        @Override
        public Protocol protocol() {
            return Protocol.FIBRE_CHANNEL;
        }
    }

    /** An iSCSI port. Its SCSI port name is the target's name, {@code ,t,0x} and the portal group tag. */
    record Iscsi(String portName, int relativeId) implements TargetPortId {
        public Iscsi {
            checkRelativeId(relativeId);
        }

        @Override
        public Protocol protocol() {
            return Protocol.ISCSI;
        }
    }

    private static void checkRelativeId(int relativeId) {
        if (relativeId < 1 || relativeId > 0xFFFF) {
            throw new IllegalArgumentException("relative target port " + relativeId + " is not from 1 to 65535");
        }
    }
}
