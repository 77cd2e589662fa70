package org.tapeloop.changer.scalar;

import org.tapeloop.changer.Changer;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.robot.Move;
import org.tapeloop.changer.robot.MoveOutcome;
import org.tapeloop.changer.scalar.ScalarConditions.Part;
import org.tapeloop.changer.smc.Motion;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.Command;

/** The accessor: which moves it makes, the sense of those that fail (table 9-5), and whether each axis is at home. */
final class ScalarAccessor implements Motion.Rules {
    private final Changer changer;
    private final ScalarMedia media;
    private final ScalarScanner scanner;
    private final ScalarConditions conditions;
    private boolean heldAtPowerOn;
    private boolean verticalHome = true;
    private boolean horizontalHome = true;

    ScalarAccessor(Changer changer, ScalarMedia media, ScalarScanner scanner, ScalarConditions conditions) {
        this.conditions = conditions;
        this.changer = changer;
        this.media = media;
        this.scanner = scanner;
        changer.library().robot().addListener((move, barcode, outcome) -> {
            boolean stayed = move.from().equals(move.to()) && !move.to().isDrive();
            if ((outcome == MoveOutcome.MOVED || outcome == MoveOutcome.LOAD_FAILED || outcome == MoveOutcome.FAULT)
                    && !stayed) {
                leaveHome();
            }
        });
        changer.library().onStart(() -> heldAtPowerOn = isHolding());
        changer.library().operator().addListener(action -> heldAtPowerOn &= isHolding());
        changer.unit().onReset(kind -> homeAfterReset());
    }

    @Override
    public Move plan(Cdb cdb, Element from, Element to) {
        if (from.equals(changer.hand())) {
            throw CheckCondition.illegalRequest(ScalarSense.SOURCE_IS_ACCESSOR);
        }
        if (to.equals(changer.hand())) {
            throw CheckCondition.illegalRequest(ScalarSense.DESTINATION_IS_ACCESSOR);
        }
        if (scanner.isUnseen(from) || scanner.isUnseen(to)) {
            throw CheckCondition.illegalRequest(ScalarSense.LABEL_AND_FULL_STATUS_QUESTIONABLE);
        }
        if (from.equals(to) && changer.status(from).is(ElementStatus.Mount.LOADED)) {
            throw CheckCondition.illegalRequest(ScalarSense.SOURCE_STILL_LOADED);
        }
        // What leaves a drive must be able to go somewhere, even if the library was given the wrong drives.
        Placement cartridge = changer.status(from).cartridge();
        if (cartridge != null && !from.isDrive() && !to.isDrive() && !from.equals(to) && !media.fitsCells(cartridge)) {
            throw CheckCondition.illegalRequest(media.mismatch());
        }
        return new Move(from, to).with(Move.Option.IN_PLACE).with(Move.Option.RENEWS_SOURCE);
    }

    @Override
    public Sense senseOf(Command command, MoveOutcome outcome) {
        return switch (outcome) {
            case STATION_OPEN -> Sense.illegalRequest(ScalarSense.STATION_OPEN);
            case NOT_EJECTED -> Sense.illegalRequest(ScalarSense.SOURCE_STILL_LOADED);
            case UNLOAD_FAILED -> Sense.illegalRequest(ScalarSense.CARTRIDGE_STUCK_IN_DRIVE);
            case INCOMPATIBLE_MEDIUM -> Sense.illegalRequest(media.mismatch());
            case HAND_FULL -> holding();
            default -> outcome.sense();
        };
    }

    @Override
    public void position(Element destination) {
        if (changer.status(destination).open()) {
            throw CheckCondition.illegalRequest(ScalarSense.STATION_OPEN);
        }
        if (destination.equals(changer.hand())) {
            home();
        } else {
            conditions.use(Part.VERTICAL_AXIS, Part.HORIZONTAL_AXIS);
            leaveHome();
        }
    }

    /** The handler for RE-ZERO. */
    void rezero(Command command) {
        home();
        command.good();
    }

    void home() {
        homeVertically();
        homeHorizontally();
    }

    void homeVertically() {
        conditions.use(Part.VERTICAL_AXIS, Part.VERTICAL_HOME);
        verticalHome = true;
    }

    void homeHorizontally() {
        conditions.use(Part.HORIZONTAL_AXIS, Part.HORIZONTAL_HOME);
        horizontalHome = true;
    }

    /** The handler for TEST UNIT READY. */
    void testReady(Command command) {
        if (isHolding()) {
            command.fail(holding());
        } else {
            command.good();
        }
    }

    /** Whether a failed move has left a cartridge in the gripper. */
    boolean isHolding() {
        return changer.status(changer.hand()).isFull();
    }

    boolean isVerticallyHome() {
        return verticalHome;
    }

    boolean isHorizontallyHome() {
        return horizontalHome;
    }

    /** The self test of page 2-12. An axis that fails it stays where it was, and no command is there to say so. */
    private void homeAfterReset() {
        verticalHome |= conditions.work(Part.VERTICAL_AXIS, Part.VERTICAL_HOME);
        horizontalHome |= conditions.work(Part.HORIZONTAL_AXIS, Part.HORIZONTAL_HOME);
    }

    private Sense holding() {
        return heldAtPowerOn
                ? SenseKey.HARDWARE_ERROR.with(ScalarSense.CARTRIDGE_IN_GRIPPER_AT_POWER_ON)
                : MoveOutcome.HAND_FULL.sense();
    }

    private void leaveHome() {
        verticalHome = false;
        horizontalHome = false;
    }
}
