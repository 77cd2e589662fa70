package org.tapeloop.changer.ibm3570;

import org.tapeloop.changer.Changer;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.robot.Move;
import org.tapeloop.changer.robot.MoveOutcome;
import org.tapeloop.changer.smc.AutoClean;
import org.tapeloop.changer.smc.ElementFields;
import org.tapeloop.changer.smc.Motion;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.FieldPointer;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.Command;

/** The moves of mode page 1Fh, the export position, and appendix B's codes for a move that fails. */
record Ibm3570Moves(Changer changer, AutoClean autoClean) implements Motion.Rules {
    private static final int TRANSPORT = 2;
    private static final int SOURCE = 4;
    private static final int DESTINATION = 6;
    private static final int POSITION = 4;

    @Override
    public Move plan(Cdb cdb, Element from, Element to) {
        boolean betweenDrives = from.isDrive() && to.isDrive();
        if (isUnassigned(from)) {
            throw ElementFields.invalidAddress(SOURCE);
        }
        if (to.type() == ElementType.TRANSPORT || isUnassigned(to) || (betweenDrives && !from.equals(to))) {
            throw ElementFields.invalidAddress(DESTINATION);
        }
        if (autoClean.isCleaning(from) || autoClean.isCleaning(to)) {
            throw new CheckCondition(SenseKey.NOT_READY.with(Asc.NOT_READY_CAUSE_NOT_REPORTABLE));
        }
        if (changer.library().inventory().at(from).filter(Placement::exported).isPresent()
                || Magazines.isOutOfReach(changer, from)) {
            throw new CheckCondition(illegal(Asc.MEDIUM_MAGAZINE_NOT_ACCESSIBLE, SOURCE));
        }
        if (Magazines.isOutOfReach(changer, to)) {
            throw new CheckCondition(illegal(Asc.MEDIUM_MAGAZINE_NOT_ACCESSIBLE, DESTINATION));
        }
        if (betweenDrives && changer.status(from).is(ElementStatus.Mount.LOADED)) {
            throw new CheckCondition(illegal(Asc.MEDIUM_SOURCE_ELEMENT_EMPTY, SOURCE));
        }
        boolean export = to.equals(Ibm3570Model.PRIORITY_CELL);
        return new Move(from, to)
                .with(Move.Option.IN_PLACE, betweenDrives || export)
                .with(Move.Option.EXPORT, export);
    }

    @Override
    public Sense senseOf(Command command, MoveOutcome outcome) {
        return switch (outcome) {
            case SOURCE_EMPTY, NOT_EJECTED -> illegal(Asc.MEDIUM_SOURCE_ELEMENT_EMPTY, SOURCE);
            case DESTINATION_FULL -> illegal(Asc.MEDIUM_DESTINATION_ELEMENT_FULL, DESTINATION);
            case STATION_OPEN ->
                illegal(
                        Asc.MEDIUM_MAGAZINE_NOT_ACCESSIBLE,
                        changer.addresses()
                                        .elementAt(command.cdb().u16(SOURCE))
                                        .filter(from -> changer.status(from).open())
                                        .isPresent()
                                ? SOURCE
                                : DESTINATION);
            case HAND_FULL -> illegal(Ibm3570Asc.TRANSPORT_FULL, TRANSPORT);
            case INCOMPATIBLE_MEDIUM, LOAD_FAILED, UNLOAD_FAILED ->
                SenseKey.NOT_READY.with(Asc.MECHANICAL_POSITIONING_ERROR);
            default -> outcome.sense();
        };
    }

    @Override
    public boolean isDefaultTransport(int address) {
        return address <= 1;
    }

    @Override
    public void position(Element destination) {
        if (destination.type() == ElementType.TRANSPORT) {
            throw ElementFields.invalidAddress(POSITION);
        }
    }

    /** Neither half of a split library has the cleaner cell (page 199), although the operator and the library reach it. */
    private boolean isUnassigned(Element element) {
        return element.equals(Ibm3570Model.CLEANER_CELL)
                && changer.library().changers().size() > 1;
    }

    private static Sense illegal(AdditionalSense code, int field) {
        return Sense.illegalRequest(code).at(FieldPointer.cdb(field));
    }
}
