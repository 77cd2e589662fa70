package org.tapeloop.changer.ibm3582;

import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.robot.Move;
import org.tapeloop.changer.robot.MoveOutcome;
import org.tapeloop.changer.smc.ElementFields;
import org.tapeloop.changer.smc.Motion;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.FieldPointer;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.Command;

/** MOVE MEDIUM and POSITION TO ELEMENT: which moves exist, the repeated move, and the sense of one that fails. */
final class Moves implements Motion.Rules {
    private static final int TRANSPORT = 2;
    private static final int SOURCE = 4;
    private static final int DESTINATION = 6;

    private final Changer changer;
    private final ModePages mode;
    private final Motion motion;
    private final BarCodeScanner scanner;

    /** The three addresses of the last move that succeeded, each with the element that it meant. */
    private final Kept lastSuccess;

    Moves(Changer changer, ModePages mode, BarCodeScanner scanner) {
        this.changer = changer;
        this.mode = mode;
        this.scanner = scanner;
        motion = new Motion(changer, this);
        lastSuccess = new Kept(changer, "last-move.v1");
    }

    /** A host that missed the status of a move, as after a failover, may send it again. */
    void move(Command command) {
        if (request(command.cdb()).equals(lastSuccess.get()) && hasNothingToTake(status(command.cdb(), SOURCE))) {
            command.good();
        } else {
            motion.move(command);
        }
    }

    void positionToElement(Command command) {
        Picker.inTurnIfReady(changer, command, motion::position);
    }

    /** No later move depends on where the picker waits. */
    void rezero(Command command) {
        Picker.inTurn(changer, command, Command::good);
    }

    @Override
    public Move plan(Cdb cdb, Element from, Element to) {
        if (from.equals(changer.hand())) {
            throw CheckCondition.illegalRequest(VendorAsc.SOURCE_IS_PICKER, FieldPointer.cdb(SOURCE));
        }
        if (to.equals(changer.hand())) {
            throw CheckCondition.illegalRequest(VendorAsc.DESTINATION_IS_PICKER, FieldPointer.cdb(DESTINATION));
        }
        if (mode.readsMediaId()
                && to.isDrive()
                && !from.isDrive()
                && !changer.status(from).open()) {
            // In this mode it is the label that says whether the cartridge suits the drive.
            changer.library().inventory().at(from).flatMap(scanner::fault).ifPresent(fault -> {
                throw CheckCondition.illegalRequest(fault);
            });
        }
        return new Move(from, to).with(Move.Option.IN_PLACE).with(Move.Option.UNLOAD_FIRST, mode.unloadsDrives());
    }

    @Override
    public Sense senseOf(Command command, MoveOutcome outcome) {
        Cdb cdb = command.cdb();
        if (outcome == MoveOutcome.MOVED) {
            lastSuccess.set(request(cdb));
        }
        Sense sense = switch (outcome) {
            case STATION_OPEN -> Sense.illegalRequest(absentStation(cdb));
            case NOT_EJECTED -> Sense.illegalRequest(VendorAsc.SOURCE_STILL_LOADED);
            case INCOMPATIBLE_MEDIUM -> Sense.illegalRequest(mode.wrongMediumCode());
            case UNLOAD_FAILED -> Sense.illegalRequest(VendorAsc.DRIVE_DID_NOT_UNLOAD);
            default -> outcome.sense();
        };
        return Alert.of(outcome).map(flag -> Alert.sense(sense, flag)).orElse(sense);
    }

    private VendorAsc absentStation(Cdb cdb) {
        ElementStatus source = status(cdb, SOURCE);
        ElementStatus absent = source.open() ? source : status(cdb, DESTINATION);
        return Layout.isInMagazine(absent.element()) ? VendorAsc.MAGAZINE_NOT_INSTALLED : VendorAsc.IO_STATION_REMOVED;
    }

    /** Whether the cartridge is at the destination. */
    static boolean arrived(MoveOutcome outcome) {
        return outcome == MoveOutcome.MOVED || outcome == MoveOutcome.LOAD_FAILED;
    }

    private static boolean hasNothingToTake(ElementStatus source) {
        return !source.isFull() || source.open() || source.blocked() || source.is(ElementStatus.Mount.LOADED);
    }

    private ElementStatus status(Cdb cdb, int offset) {
        return changer.status(ElementFields.standard(changer.addresses(), cdb, offset));
    }

    private String request(Cdb cdb) {
        return IntStream.of(TRANSPORT, SOURCE, DESTINATION)
                .map(cdb::u16)
                .mapToObj(address -> address + "="
                        + changer.addresses()
                                .elementAt(address)
                                .map(Element::id)
                                .orElse(0))
                .collect(Collectors.joining(" "));
    }
}
