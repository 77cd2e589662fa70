package org.tapeloop.scsi.unit;

import org.tapeloop.scsi.sam.Initiator;
import org.tapeloop.scsi.sam.TargetPortId;

/** An I_T nexus. One initiator that reaches a logical unit through two ports has two. */
public record Nexus(Initiator initiator, TargetPortId port) {
    @Override
    public String toString() {
        return initiator.toString();
    }
}
