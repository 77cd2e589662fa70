package org.tapeloop.scsi.sam;

/** A transport event that clears {@link DeviceState}. Each logical unit's rules say which state. */
public enum ClearingCause {
    POWER_ON,
    /** A reset of the link, the target or a logical unit. */
    RESET,
    /** One initiator's login has ended or was replaced: LOGO or PLOGI on Fibre Channel, a session's end on iSCSI. */
    LOGOUT,
    /** FCP's PRLI or PRLO, which replaces or ends one initiator's process login. */
    PROCESS_LOGOUT,
    /** FCP's TPRLO, which ends the process login of every initiator at one target port. */
    THIRD_PARTY_LOGOUT
}
