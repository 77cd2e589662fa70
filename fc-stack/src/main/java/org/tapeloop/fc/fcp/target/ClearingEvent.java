package org.tapeloop.fc.fcp.target;

/** The events that clear a port's state, in the order of the columns of {@link Cleared}. */
enum ClearingEvent {
    POWER_ON_RESET,
    LIP_RESET,
    LOGO_PLOGI,
    ABTS,
    PRLI_PRLO,
    TPRLO,
    TARGET_RESET,
    CLEAR_TASK_SET,
    ABORT_TASK_SET,
    LOGICAL_UNIT_RESET
}
