package org.tapeloop.changer.robot;

import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;

/** How a move ended. The cartridge is at the destination after MOVED and LOAD_FAILED, wherever the condition leaves it after FAULT, and otherwise where it was. */
public enum MoveOutcome {
    MOVED("moved", Sense.NONE),
    HALTED("a door is open or the library is offline", SenseKey.NOT_READY.with(Asc.MANUAL_INTERVENTION_REQUIRED)),
    STATION_OPEN("the import/export station is open", SenseKey.NOT_READY.with(Asc.MEDIUM_NOT_PRESENT_TRAY_OPEN)),
    SOURCE_EMPTY("the source is empty", Sense.illegalRequest(Asc.MEDIUM_SOURCE_ELEMENT_EMPTY)),
    DESTINATION_FULL("the destination is full", Sense.illegalRequest(Asc.MEDIUM_DESTINATION_ELEMENT_FULL)),
    NOT_EJECTED(
            "the drive has not ejected its cartridge; unload it first (mt offline), or set auto-eject=on",
            Sense.illegalRequest(Asc.MEDIUM_NOT_PRESENT)),
    INCOMPATIBLE_MEDIUM(
            "the drive does not take this kind of cartridge", Sense.illegalRequest(Asc.INCOMPATIBLE_MEDIUM_INSTALLED)),
    UNLOAD_FAILED(
            "the drive could not unload the cartridge", SenseKey.HARDWARE_ERROR.with(Asc.MEDIA_LOAD_OR_EJECT_FAILED)),
    LOAD_FAILED(
            "the drive could not load the cartridge, which can be moved out again",
            SenseKey.HARDWARE_ERROR.with(Asc.MEDIA_LOAD_OR_EJECT_FAILED)),
    NOT_RECORDED("the inventory could not be written", Sense.INTERNAL_FAILURE),
    FAULT(
            "the operator has caused a hardware condition",
            SenseKey.HARDWARE_ERROR.with(Asc.MECHANICAL_POSITIONING_ERROR)),
    HAND_FULL("a cartridge is left in the hand", SenseKey.NOT_READY.with(Asc.MANUAL_INTERVENTION_REQUIRED));

    private final String reason;

    @SuppressWarnings("ImmutableEnumChecker") // a Sense copies its collections
    private final Sense sense;

    MoveOutcome(String reason, Sense sense) {
        this.reason = reason;
        this.sense = sense;
    }

    public String reason() {
        return reason;
    }

    /** What a model reports unless its manual says otherwise. */
    public Sense sense() {
        return sense;
    }
}
